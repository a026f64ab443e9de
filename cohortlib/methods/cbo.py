"""Colliding Bodies Optimization: the worse half of the bodies strikes the better half."""

from functools import cache

import numpy as np

from cohortlib.methods.cohort import adapted, first_cohort, follow_probabilities, scored
from cohortlib.methods.options import CohortSize
from cohortlib.methods.penalty import Penalty
from cohortlib.methods.search import Proposals, Search
from cohortlib.problem import Array

MERGED = "The bodies have merged, and can move no further. More of them (C) would search longer."


@cache
def pairs(C: int) -> tuple[Array, Array]:
    """The stationary and the moving body in the collision of each of C bodies, best first.

    With C odd, the worst body has no partner of its own and strikes the best.
    """
    body, half = np.arange(C), C // 2
    return body % half, np.where(body < half, body + half, body)


def collide(points: Array, mass: Array, epsilon: float) -> tuple[Array, Array]:
    """Where each body collides, and its velocity afterwards. Bodies come best first."""
    stationary, moving = pairs(len(points))
    site = points.take(stationary, axis=0)
    approach = points.take(moving, axis=0) - site  # paper's Eq. 4.4
    share = mass[moving] / (mass[moving] + mass[stationary])
    factor = (1 + epsilon) * share  # Eq. 4.5, for the stationary half
    factor[len(points) // 2 :] -= epsilon  # Eq. 4.6, for the moving half
    return site, factor[:, None] * approach


def restitution(search: Search) -> float:
    """Paper's Eq. 4.7, with the run's age counted in evaluations."""
    return max(1 - search.nfev / search.budget, 0)


def scatter(search: Search, sites: Array, velocity: Array, t: int) -> Array:
    """Paper's Eqs. 4.8 and 4.9: t new positions around each site, cut to the bounds."""
    rand = search.rng.uniform(-1, 1, (len(sites), t, sites.shape[1]))
    landed = (sites[:, None] + rand * velocity[:, None]).reshape(-1, sites.shape[1])
    return np.minimum(np.maximum(landed, search.space.lower), search.space.upper)


def rebound(search: Search, points: Array, mass: Array, t: int = 1) -> Array:
    """Where the bodies land after their collisions, t times each."""
    return scatter(search, *collide(points, mass, restitution(search)), t)


def colliding_bodies(search: Search, penalty: Penalty, C: CohortSize = 6) -> Proposals:
    """C bodies are ranked, collide in pairs, and move on whether or not they gain by it."""
    bodies, penalty = yield from first_cohort(search, C, penalty)
    while True:
        bodies = bodies[bodies.phi.argsort(kind="stable")]
        points = rebound(search, bodies.points, mass=follow_probabilities(bodies.phi))
        if (points == bodies.points).all():
            return MERGED
        bodies = yield from scored(points, penalty)
        search.report(bodies)
        bodies, penalty = adapted(search, bodies, penalty)
