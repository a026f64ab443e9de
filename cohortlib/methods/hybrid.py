"""CI-SAPF-CBO: candidates follow by roulette, and collisions replace the shrinking box."""

import numpy as np

from cohortlib.methods.cbo import rebound
from cohortlib.methods.ci import PLENTY_OF_SAMPLES
from cohortlib.methods.cohort import (
    best_of_each,
    first_cohort,
    follow_probabilities,
    roulette,
    saturated,
    scored,
)
from cohortlib.methods.search import Proposals, Search
from cohortlib.penalty import Penalty

PATIENCE = 20
FEWEST_SAMPLES, ENOUGH_ATTEMPTS = 3, 800


def hybrid(
    search: Search, penalty: Penalty, C: int = 6, t: int | None = None, literal: bool = False
) -> Proposals:
    """The paper's Steps 1 to 6, plus two safeguards that `literal` turns off."""
    t = t or int(np.clip(search.budget / (C * ENOUGH_ATTEMPTS), FEWEST_SAMPLES, PLENTY_OF_SAMPLES))
    cohort, penalty = yield from first_cohort(search, C, penalty)
    idle = 0
    while True:
        p = follow_probabilities(cohort.phi)
        followed = roulette(p, search.rng.random(C))
        followed = followed[cohort.phi[followed].argsort(kind="stable")]
        points = rebound(search, cohort.points[followed], mass=p[followed], t=t)
        moved = best_of_each((yield from scored(points, penalty)), t)
        if literal:
            cohort = moved
            search.report(cohort, followed)
            continue

        # Safeguard 1: a candidate keeps its new design only if that is no worse.
        idle = 0 if (moved.phi < cohort.phi).any() else idle + 1
        cohort = cohort.replaced(moved.phi <= cohort.phi, moved)
        search.report(cohort, followed)

        # Safeguard 2: a saturated cohort is redrawn, all but its best member.
        if saturated(cohort.phi) or idle >= PATIENCE:
            fresh = yield from scored(search.uniform(C - 1), penalty)
            kept = np.arange(C) == cohort.phi.argmin()
            cohort = cohort.replaced(~kept, fresh[(~kept).cumsum() - 1])
            search.report(cohort)
            idle = 0
