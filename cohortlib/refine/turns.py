"""How local search and the cohort share the budget: whichever has lately gained gets more."""

import math

from cohortlib.methods.search import Proposals
from cohortlib.refine.archive import Archive, Evaluated, Step
from cohortlib.refine.stopping import LEAST_GAIN, Stopping

LEAST_REPAIR = 1e-3  # relative, in the violation
PATIENCE = 20  # for each variable, the evaluations without a gain that add 1 to the weight
COHORT_CEILING = 4  # a cohort may gain after a long wait, so its wait counts for no more than this
FEW_VARIABLES = 12


def gained(old: Evaluated, new: Evaluated) -> bool:
    if old.excess:
        return bool(new.excess < (1 - LEAST_REPAIR) * old.excess)
    return bool(new.f < old.f - LEAST_GAIN * abs(old.f))


def staleness(idle: int, archive: Archive) -> float:
    return 1 + idle / (PATIENCE * len(archive.space))


def head_start(variables: int) -> float:
    """On a smooth model, local search is usually done before the cohort has its first turn."""
    return 200 + PATIENCE * variables


def cohort_weight(variables: int) -> float:
    """With many variables, a cohort needs so many evaluations that it gets fewer turns."""
    return max(variables / FEW_VARIABLES, 1) ** 2


class Task:
    """A search that waits with its next `request`, which is None once it has ended.

    `usage` counts its evaluations, each weighted by how long ago it last set a record.
    """

    def __init__(
        self, steps: Step[None], usage: float = 0, weight: float = 1, ceiling: float = math.inf
    ) -> None:
        self.steps, self.request = steps, next(steps, None)
        self.usage, self.weight, self.ceiling, self.idle = usage, weight, ceiling, 0

    def take_turn(self, archive: Archive) -> Proposals:
        """Evaluate one batch."""
        assert self.request is not None
        record, before = archive.best, archive.search.nfev
        found = yield from archive.evaluate(self.request)
        spent = archive.search.nfev - before
        self.idle = 0 if gained(record, archive.best) else self.idle + spent
        self.usage += spent * self.weight * min(staleness(self.idle, archive), self.ceiling)
        try:
            self.request = self.steps.send(found)
        except StopIteration:
            self.request = None
        return None


def take_turns(
    archive: Archive, local_search: Step[None], evolution: Step[None], stopping: Stopping
) -> Proposals:
    """The task with the lower usage goes next, even in the middle of the other's work."""
    N = len(archive.space)
    local = Task(local_search)
    cohort = Task(evolution, head_start(N), cohort_weight(N), COHORT_CEILING)
    while local.request is not None:
        task = local if local.usage <= cohort.usage or cohort.request is None else cohort
        yield from task.take_turn(archive)
        if archive.search.may_stop and (reason := stopping.reason()):
            return reason
    return None
