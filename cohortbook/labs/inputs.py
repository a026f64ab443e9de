"""Arguments for the checks, in round numbers, so that a student can follow a failure by hand."""

from typing import Any

import numpy as np

from cohortlib.problem import Array


def tenths(rng: np.random.Generator, low: float, high: float, shape: Any = None) -> Any:
    """Multiples of 0.1 from `low` to `high`."""
    return rng.integers(round(10 * low), round(10 * high), shape, endpoint=True) / 10


def shares(rng: np.random.Generator, count: int) -> Array:
    """Positive multiples of 0.05 that add up to 1."""
    return (1 + rng.multinomial(20 - count, rng.dirichlet(np.ones(count)))) / 20


def spins(rng: np.random.Generator, count: int | None = None) -> Any:
    """None falls on the very edge of a slice, where either side would be right."""
    return (10 * rng.integers(0, 100, count) + 3.7) / 1000


class Bowl:
    """A score that is lowest at the origin."""

    def __call__(self, designs: Array) -> Array:
        return 1 + (np.asarray(designs, dtype=float) ** 2).sum(axis=-1)

    def __repr__(self) -> str:
        return "lambda designs: 1 + (designs**2).sum(axis=-1)"


LOWER, UPPER = np.array([-1.0, -2.0]), np.array([4.0, 3.0])


def cohort(rng: np.random.Generator, count: int) -> Array:
    """One good design, one in a corner of the bounds, and any others anywhere, in any order."""
    good = tenths(rng, 0.2, 0.9, 2)
    cornered = UPPER - tenths(rng, 0, 0.2, 2)
    others = LOWER + tenths(rng, 0, 5, (count - 2, 2))
    return rng.permutation(np.vstack([good, cornered, others]).round(1))
