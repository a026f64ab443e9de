"""All that a method may know of a problem.

A method is a generator. It yields points, one a row, and is sent back their `Scores`. It
never counts, stops or judges feasibility: `cohortlib.run` does that for all of them.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from cohortlib.problem import Array, Space


@dataclass(slots=True)
class Scores:
    """The values of the points just proposed.

    `f` is to be minimised, whatever the problem's sense. Where the model failed, `f` is
    infinite. If `violation` is too, `g` and `h` mean nothing.
    """

    f: Array
    violation: Array
    feasible: Array
    g: Array
    h: Array


Proposals = Generator[Array, Scores, str | None]  # a method that ends may say why


@dataclass(slots=True)
class Cohort:
    """Candidates, one a row: where each stands and how well it does there."""

    points: Array
    f: Array
    violation: Array
    phi: Array

    def __getitem__(self, rows: Array) -> "Cohort":
        return Cohort(
            self.points.take(rows, axis=0), self.f[rows], self.violation[rows], self.phi[rows]
        )

    def replaced(self, where: Array, other: "Cohort") -> "Cohort":
        """This cohort, with the rows marked in `where` taken from `other`."""
        return Cohort(
            np.where(where[:, None], other.points, self.points),
            np.where(where, other.f, self.f),
            np.where(where, other.violation, self.violation),
            np.where(where, other.phi, self.phi),
        )


@dataclass
class Search:
    """A method's view of a run.

    `report(cohort, followed=None, box=None, spins=None)` enters an attempt in the history.
    `best_feasible` is the lowest feasible f evaluated so far. A method that has measured the
    model's `noise` enters it here: a standard deviation for f, then for each g and each h.
    """

    space: Space
    rng: np.random.Generator
    budget: int
    tolerance: float
    equality_tolerance: float
    report: Callable[..., None]
    start: Array | None = None
    nfev: int = 0
    best_feasible: float = np.inf
    noise: Array | None = None

    def uniform(self, count: int) -> Array:
        """Points drawn over the whole space (paper's Eq. 4.1)."""
        lower, upper = self.space.lower, self.space.upper
        return lower + (upper - lower) * self.rng.random((count, len(lower)))

    def first_points(self, count: int) -> Array:
        """The first cohort: uniform, but led by all the user's starting designs."""
        points = self.uniform(count)
        if self.start is None:
            return points
        start = np.atleast_2d(self.start)
        return np.vstack([start, points[len(start) :]])
