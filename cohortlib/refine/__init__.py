"""ci-refine: designs are refined on local models, and a cohort looks for better starts."""

import itertools
from collections.abc import Collection
from functools import partial

import numpy as np

from cohortlib.methods.penalty import Penalty
from cohortlib.methods.search import Proposals, Search
from cohortlib.problem import Array
from cohortlib.refine.archive import Archive, Known, Step
from cohortlib.refine.evolution import Explorers
from cohortlib.refine.gradients import SparseGradients
from cohortlib.refine.probes import Probes
from cohortlib.refine.scaling import Rulers
from cohortlib.refine.sqp import polish
from cohortlib.refine.walk import Walk

INGREDIENTS = ("cohort", "kicks", "polish", "leap", "curves", "products")
OPENING_DESIGNS = 4
LARGEST_COHORT = 128
FEW_VARIABLES = 12  # with more, a cohort needs so many evaluations that it gets a shorter turn


class Refiner:
    """Refines designs, and remembers the best that came of it."""

    def __init__(self, archive: Archive, best: Known, without: Collection[str]) -> None:
        self.archive, self.best, self.without = archive, best, without
        self.rulers = Rulers(archive.space)
        self.probes = Probes(archive, self.rulers, 1 + len(best.c), without)
        self.sparse = SparseGradients(archive, self.rulers)
        self.dead_ends: dict[bytes, int] = {}
        self.count = self.failures = 0

    def refine(self, points: Array) -> Step[None]:
        """Refine the best of `points`."""
        archive, rulers = self.archive, self.rulers
        starts = yield from archive.evaluate(points)
        design, settle = starts.best(), None
        self.count += 1
        if len(rulers.reals) and "polish" not in self.without:
            # Now and then a long probe, for models that are rough on a small scale.
            settle = partial(
                polish, archive, rulers, coarse=self.count % 5 == 0, sparse=self.sparse
            )
        if len(rulers.discretes) and "leap" not in self.without and np.isfinite(design.f):
            walk = Walk(self.probes, starts, settle)
            design = yield from walk.run(2 if self.count < 10 else 3, self.dead_ends)
        elif settle:
            design = yield from settle(design)
        self.failures += 1
        if design.beats(self.best) and (
            self.best.excess or self.best.f - design.f > 1e-6 * abs(design.f)
        ):
            self.failures = 0
        if not self.best.beats(design):  # a tie counts, so that kicks can cross a plateau
            self.best = design


def kicked(point: Array, search: Search) -> Array:
    """`point` with a few of its variables drawn afresh."""
    count = search.rng.integers(1, max(2, len(point) // 3) + 1)
    return np.where(search.rng.permutation(len(point)) < count, search.uniform(1), point)


def ci_refine(
    search: Search, penalty: Penalty | None, C: int = 16, without: Collection[str] = ()
) -> Proposals:
    """Refine at once. Then refinement and the cohort take turns, the cohort's growing longer."""
    archive, first = Archive(search), search.first_points(C)
    given = 0 if search.start is None else len(np.atleast_2d(search.start))
    opening = Explorers(
        archive, (yield from archive.evaluate(first[: max(OPENING_DESIGNS, given)])), penalty
    )
    refiner = Refiner(archive, opening.members.best(), without)
    yield from refiner.refine(opening.members.points)
    cohort = Explorers(archive, (yield from archive.evaluate(first)), penalty)
    cohort.has_new_leader()  # the first leader may be the design that was just refined
    share = min(FEW_VARIABLES / len(search.space), 1) ** 2
    for start in itertools.cycle(("fresh", "kick", "leader", "kick")):
        before = search.nfev
        if start == "leader" and cohort.has_new_leader():
            yield from refiner.refine(cohort.members.points)
        elif start == "kick" and "kicks" not in without:
            yield from refiner.refine(kicked(refiner.best.points, search))
        elif len(fresh := archive.unseen(3)):
            yield from refiner.refine(fresh)
        else:
            return None

        turn = share * (search.nfev - before) * min(0.5 + refiner.failures / 8, 3)
        until = search.nfev + max(turn, C)
        while search.nfev < until and "cohort" not in without:
            yield from cohort.attempt()
            if cohort.saturated():
                yield from refiner.refine(cohort.members.points)
                C = max(C, min(2 * C, LARGEST_COHORT))
                if len(fresh := archive.unseen(C)) < 2:
                    break
                cohort = Explorers(archive, (yield from archive.evaluate(fresh)), penalty)
    return None
