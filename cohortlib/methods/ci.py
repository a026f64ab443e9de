"""Cohort Intelligence: follow a peer, sample around it, and shrink the box."""

import numpy as np

from cohortlib.methods.cohort import (
    adapted,
    best_of_each,
    first_cohort,
    follow_probabilities,
    roulette,
    saturated,
    scored,
    scored_together,
)
from cohortlib.methods.options import CohortSize, Factor, Samples
from cohortlib.methods.penalty import Penalty
from cohortlib.methods.search import Proposals, Search
from cohortlib.problem import Array, Space

FEWEST_SAMPLES, PLENTY_OF_SAMPLES = 5, 30
REAL_RESOLUTION = 1e-4


def sampling_box(centres: Array, width: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The corners of a box of this width around each centre, cut to the bounds."""
    half = width / 2
    return np.maximum(centres - half, lower), np.minimum(centres + half, upper)


def attempts_to_close(space: Space, R: float) -> float:
    """Attempts until the box spans one step of each discrete variable, and 0.01% of each real."""
    steps = np.where(space.discrete, space.upper - space.lower, 1 / REAL_RESOLUTION).max()
    return max(1.0, np.log(steps) / -np.log(R)) if R < 1 else np.inf


def default_samples(space: Space, budget: int, C: int, R: float) -> int:
    """One sample for each variable, and more while the budget still lets the box close."""
    affordable = int(budget / (C * attempts_to_close(space, R)))
    return max(len(space), FEWEST_SAMPLES, min(affordable, PLENTY_OF_SAMPLES))


def cohort_intelligence(
    search: Search, penalty: Penalty, C: CohortSize = 5, R: Factor = 0.955, t: Samples = None
) -> Proposals:
    """C candidates draw t samples each, in boxes that shrink by R every attempt."""
    space, rng = search.space, search.rng
    t = t or default_samples(space, search.budget, C, R)
    cohort, penalty = yield from first_cohort(search, C, penalty)
    width = space.upper - space.lower
    while True:
        spins = rng.random(C)
        followed = roulette(follow_probabilities(cohort.phi), spins)
        width = R * width
        low, high = sampling_box(cohort.points[followed], width, space.lower, space.upper)
        points = low[:, None] + (high - low)[:, None] * rng.random((C, t, len(space)))
        samples = yield from scored(points.reshape(C * t, -1), penalty)
        previous, cohort = scored_together(cohort, best_of_each(samples, t), penalty)
        search.report(cohort, followed, (low, high), spins)
        if saturated(np.concatenate([previous.phi, cohort.phi])):
            width = space.upper - space.lower
        cohort, penalty = adapted(search, cohort, penalty)
