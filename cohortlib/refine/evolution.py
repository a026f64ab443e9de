"""The global search: a cohort that moves along the differences between its members.

This is differential evolution with the adaptive steps of JADE (Zhang & Sanderson 2009).
"""

import numpy as np

from cohortlib.methods.cohort import adapted, saturated
from cohortlib.methods.penalty import Penalty, calibrated, pseudo_objective
from cohortlib.methods.search import Cohort
from cohortlib.problem import Array
from cohortlib.refine.archive import Archive, Known, Step

ELITE_SHARE = 0.25
LEARNING_RATE = 0.1
PATIENCE = 30


def follow(points: Array, followed: Array, reach: Array, rng: np.random.Generator) -> Array:
    """Move toward the followed candidate, and along the difference of two others."""
    first = rng.integers(len(points), size=len(points))
    second = (first + rng.integers(1, len(points), size=len(points))) % len(points)
    return points + reach[:, None] * (points[followed] - points + points[first] - points[second])


class Explorers:
    """A cohort, and what it has learnt of how far to move and how many variables at once."""

    def __init__(self, archive: Archive, members: Known, penalty: Penalty | None) -> None:
        self.archive, self.members = archive, members
        self.penalty = penalty and calibrated(penalty, members.f)
        self.reach, self.share = 0.6, 0.5
        self.idle = 0
        self._leader: Known | None = None
        self._report(None)

    def phi(self, known: Known) -> Array:
        if self.penalty is None:
            return known.f
        return pseudo_objective(known.f, known.violation, self.penalty)

    def order(self) -> Array:
        if self.penalty is None:
            return self.members.order()
        return self.phi(self.members).argsort(kind="stable")

    def attempt(self) -> Step[None]:
        """One learning attempt. A candidate keeps its new design only if it is no worse."""
        rng, space, old = self.archive.search.rng, self.archive.space, self.members
        C, N = old.points.shape
        followed = self.order()[rng.integers(max(2, round(ELITE_SHARE * C)), size=C)]
        reach = np.clip(self.reach + 0.1 * rng.standard_cauchy(C), 0.1, 1)
        share = np.clip(self.share + 0.2 * rng.standard_normal(C), 0, 1)
        changed = rng.random((C, N)) < share[:, None]
        changed[np.arange(C), rng.integers(N, size=C)] = True
        points = np.where(changed, follow(old.points, followed, reach, rng), old.points)
        points = np.where(points < space.lower, (old.points + space.lower) / 2, points)
        points = np.where(points > space.upper, (old.points + space.upper) / 2, points)
        spent = self.archive.search.nfev
        new = yield from self.archive.evaluate(points)

        if self.penalty is None:
            better, worse = new.beats(old), old.beats(new)
        else:
            better, worse = self.phi(new) < self.phi(old), self.phi(old) < self.phi(new)
        self.members = Known(
            np.where(worse[:, None], old.points, points),
            np.where(worse[:, None], old.table, new.table),
        )
        self.idle = 0 if better.any() else self.idle + 1
        if self.archive.search.nfev == spent:
            self.idle = PATIENCE
        if better.any():
            reach, share = reach[better], share[better]
            self.reach += LEARNING_RATE * ((reach**2).sum() / reach.sum() - self.reach)
            self.share += LEARNING_RATE * (share.mean() - self.share)
        cohort = self._report(followed)
        if self.penalty is not None:
            _, self.penalty = adapted(self.archive.search, cohort, self.penalty)

    def has_new_leader(self) -> bool:
        """Whether the best member has improved since this was last asked."""
        previous, self._leader = self._leader, self.members.best()
        return previous is None or bool(self._leader.beats(previous))

    def saturated(self) -> bool:
        members = self.members
        return self.idle >= PATIENCE or (saturated(members.f) and saturated(members.excess))

    def _report(self, followed: Array | None) -> Cohort:
        members = self.members
        cohort = Cohort(
            members.points, members.f.copy(), members.violation.copy(), self.phi(members).copy()
        )
        self.archive.search.report(cohort, followed)
        return cohort
