"""The reading of the hybrid that is nearest to the paper's tables. Chapter 6 builds it."""

import numpy as np

from cohortlib import methods as parts
from cohortlib.methods import Cohort, Search
from cohortlib.methods.penalty import Penalty
from cohortlib.methods.search import Proposals


def with_the_best(old: Cohort, new: Cohort) -> Cohort:
    """The new cohort. If it would lose the best design, that takes the place of its worst."""
    if new.phi.min() <= old.phi.min():
        return new
    return new.replaced(np.arange(len(new.phi)) == new.phi.argmax(), old[[old.phi.argmin()]])


def ci_then_cbo(search: Search, penalty: Penalty, C: int = 6, t: int | None = None) -> Proposals:
    """CI searches, CBO refines, and each candidate's velocity sizes its next box."""
    lower, upper, rng = search.space.lower, search.space.upper, search.rng
    t = t or len(lower)
    cohort, penalty = yield from parts.first_cohort(search, C, penalty)
    width = upper - lower
    while True:
        followed = parts.roulette(parts.follow_probabilities(cohort.phi), rng.random(C))
        low, high = parts.sampling_box(cohort.points[followed], width, lower, upper)
        points = low[:, None] + (high - low)[:, None] * rng.random((C, t, len(lower)))
        samples = yield from parts.scored(points.reshape(C * t, -1), penalty)
        bodies = with_the_best(cohort, parts.best_of_each(samples, t))

        bodies = bodies[(-bodies.phi).argsort(kind="stable")]  # the worse half stands still
        masses = parts.follow_probabilities(bodies.phi)
        sites, velocity = parts.collide(bodies.points, masses, parts.restitution(search))
        landed = yield from parts.scored(parts.scatter(search, sites, velocity, 1), penalty)
        before, cohort = cohort, bodies.replaced(landed.phi <= bodies.phi, landed)
        search.report(cohort)

        saturated = parts.saturated(np.concatenate([before.phi, cohort.phi]))
        width = upper - lower if saturated else 2 * np.abs(velocity)
        cohort, penalty = parts.adapted(search, cohort, penalty)
