"""ci-refine: a cohort explores, and promising designs are refined on local models."""

import itertools
from collections.abc import Collection
from functools import partial

import numpy as np

from cohortlib.methods.refine.archive import Archive, Known, Step
from cohortlib.methods.refine.explore import Explorers
from cohortlib.methods.refine.leap import Walk
from cohortlib.methods.refine.polish import polish
from cohortlib.methods.refine.rulers import Rulers
from cohortlib.methods.search import Proposals, Search
from cohortlib.penalty import Penalty
from cohortlib.variables import Array

INGREDIENTS = ("cohort", "kicks", "polish", "leap", "curves")
OPENING_ATTEMPTS = 3
LARGEST_COHORT = 128


class Refiner:
    """Refines designs, and remembers the best that came of it."""

    def __init__(self, archive: Archive, best: Known, without: Collection[str]) -> None:
        self.archive, self.best, self.without = archive, best, without
        self.rulers = Rulers(archive.space)
        self.dead_ends: dict[bytes, int] = {}
        self.count = self.failures = 0

    def refine(self, points: Array) -> Step[None]:
        """Refine the best of `points`: first its real variables, then the discrete ones."""
        archive, rulers = self.archive, self.rulers
        design, settle = (yield from archive.evaluate(points)).best(), None
        self.count += 1
        if len(rulers.reals) and "polish" not in self.without:
            # Now and then a long probe, for models that are rough on a small scale.
            settle = partial(polish, archive, rulers, coarse=self.count % 5 == 0)
            design = yield from settle(design)
        if len(rulers.discretes) and "leap" not in self.without and np.isfinite(design.f):
            walk = Walk(archive, rulers, design, settle, curved="curves" not in self.without)
            design = yield from walk.run(2 if self.count < 10 else 3, self.dead_ends)
        self.failures += 1
        if design.beats(self.best):
            if self.best.excess or self.best.f - design.f > 1e-6 * abs(design.f):
                self.failures = 0
            self.best = design


def kicked(point: Array, search: Search) -> Array:
    """`point` with a few of its variables drawn afresh."""
    count = search.rng.integers(1, max(2, len(point) // 3) + 1)
    return np.where(search.rng.permutation(len(point)) < count, search.uniform(1), point)


def ci_refine(
    search: Search, penalty: Penalty | None, C: int = 16, without: Collection[str] = ()
) -> Proposals:
    """Refinement and the cohort take turns; the cohort's turn grows while refinement fails."""
    archive = Archive(search)
    cohort = Explorers(archive, (yield from archive.evaluate(search.first_points(C))), penalty)
    for _ in range(OPENING_ATTEMPTS * ("cohort" not in without)):
        yield from cohort.attempt()
    refiner = Refiner(archive, cohort.members.best(), without)
    for start in itertools.cycle(("leader", "kick", "fresh", "kick")):
        before = search.nfev
        if start == "leader" and cohort.has_new_leader():
            yield from refiner.refine(cohort.members.points)
        elif start == "kick" and "kicks" not in without:
            yield from refiner.refine(kicked(refiner.best.points, search))
        elif len(fresh := archive.unseen(3)):
            yield from refiner.refine(fresh)
        else:
            return None

        turn = (search.nfev - before) * min(0.5 + refiner.failures / 8, 3)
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
