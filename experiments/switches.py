"""CI-SAPF and the hybrid as one method, with a switch for each thing in which they differ."""

import numpy as np

from cohortlib import methods
from cohortlib.methods.hybrid import PATIENCE
from cohortlib.methods.penalty import SAPF
from cohortlib.methods.search import Proposals, Search

STEPS = ("box", "collision", "equal masses")


def switched(
    search: Search, step: str, C: int, t: int, R: float, greedy: bool, redraw: bool, roulette: bool
) -> Proposals:
    """With a "box" and the roulette alone, CI-SAPF. With a "collision" and all three, the hybrid.

    Without the roulette, every candidate is as likely to be followed as any other.
    """
    if step not in STEPS:
        raise ValueError(f"step must be one of {STEPS}, not {step!r}.")
    lower, upper, even = search.space.lower, search.space.upper, np.full(C, 1 / C)
    cohort = yield from methods.scored(search.first_points(C), SAPF)
    width, idle = upper - lower, 0
    while True:
        p, spins = methods.follow_probabilities(cohort.phi), search.rng.random(C)
        odds = p if roulette else even
        if step == "box":
            width = R * width
            centres = cohort[methods.roulette(odds, spins)]
            low, high = methods.sampling_box(centres.points, width, lower, upper)
            shares = search.rng.random((C, t, len(lower)))
            points = (low[:, None] + (high - low)[:, None] * shares).reshape(C * t, -1)
        else:
            masses = p if step == "collision" else even
            followed = methods.roulette_of_others(odds, spins)
            velocity = methods.struck(cohort.points, masses, followed, methods.restitution(search))
            points = methods.scatter(search, cohort.points, velocity, t)

        moved = methods.best_of_each((yield from methods.scored(points, SAPF)), t)
        idle = 0 if (moved.phi < cohort.phi).any() else idle + 1
        if greedy:
            moved = cohort.replaced(moved.phi <= cohort.phi, moved)
        if step == "box" and methods.saturated(np.concatenate([cohort.phi, moved.phi])):
            width = upper - lower
        cohort = moved

        if redraw and (methods.saturated(cohort.phi) or idle >= PATIENCE):
            fresh = yield from methods.scored(search.uniform(C - 1), SAPF)
            others = np.arange(C) != cohort.phi.argmin()
            cohort, idle = cohort.replaced(others, fresh[others.cumsum() - 1]), 0
