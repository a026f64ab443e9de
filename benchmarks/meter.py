"""The one meter through which every solver in a comparison reaches the model."""

import contextlib
import warnings
from collections.abc import Callable

import numpy as np

import cohortlib as cl
from cohortlib.problem import Array

# Repeats are free, so a peer that proposes little else needs some other end.
PROPOSALS_PER_BUDGET = 3
FAILED = 1e20  # what a peer that needs numbers is told where the model gives none


class Finished(Exception):
    """Raised through a peer to stop it."""


class Meter:
    """Stands between a peer and the model. With `repeats`, a design is charged every time."""

    def __init__(
        self,
        problem: cl.Problem,
        budget: int,
        target: float | None = None,
        repeats: bool = False,
    ) -> None:
        self.problem, self.space, self.budget = problem, problem.space, budget
        self.sign = -1 if problem.maximize else 1
        self.target = -np.inf if target is None else self.sign * target
        self.seen: dict[bytes, float] = {}
        self.proposed, self.best, self.repeats = 0, np.inf, repeats
        self.best_x: Array | None = None
        self.starts = 0
        self.lower, self.upper = self.space.decode([self.space.first, self.space.last])
        self.catalogues = {
            j: np.array(v.values)
            for j, v in enumerate(problem.variables)
            if isinstance(v, cl.Choice)
        }
        self._answers: dict[bytes, tuple[float, Array, Array]] = {}

    @property
    def spent(self) -> int:
        return self.proposed if self.repeats else len(self.seen)

    def evaluate(self, designs: Array, legal: bool = True) -> cl.Values:
        """Charge for `designs`. One that is not `legal` cannot count as a solution."""
        values = self.problem.evaluate(designs)
        f = (self.sign * values.f).tolist()
        for design, value, feasible in zip(designs, f, values.feasible, strict=True):
            self.seen[design.tobytes()] = value
            self.proposed += 1
            if legal and feasible and value < self.best:
                self.best, self.best_x = value, design.copy()
            if self.best <= self.target or self.spent >= self.budget:
                raise Finished
        if self.proposed >= PROPOSALS_PER_BUDGET * self.budget:
            raise Finished
        return values

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The minimised objective and the constraints (feasible when <= 0) of each point."""
        values = self.evaluate(self.space.decode(points))
        bands = np.abs(values.h) - self.problem.equality_tolerance
        return self.sign * values.f, np.hstack([values.g - self.problem.tolerance, bands])

    def recall(self, designs: Array) -> Array:
        """The objective of designs that were just evaluated."""
        return np.array([self.seen[design.tobytes()] for design in designs])

    def constraint_count(self) -> int:
        values = self.problem.evaluate(self.space.decode([self.space.last]))
        return values.g.shape[1] + values.h.shape[1]

    def random_point(self, rng: np.random.Generator) -> Array:
        return self.space.snap(rng.uniform(self.space.lower, self.space.upper))

    def around(self, x: Array) -> tuple[Array, Array]:
        """The legal designs just below and just above x, variable by variable."""
        below = np.where(self.space.discrete, np.floor(x), x)
        above = np.where(self.space.discrete, np.ceil(x), x)
        for j, values in self.catalogues.items():
            below[j] = values[max(np.searchsorted(values, x[j], "right") - 1, 0)]
            above[j] = values[min(np.searchsorted(values, x[j]), len(values) - 1)]
        return below, above

    def design(self, x: Array) -> tuple[float, Array, Array]:
        """The f, g and h of one design, which may lie between catalogue entries."""
        key = (x + 0.0).tobytes()
        if key not in self._answers:
            values = self.evaluate(x[None] + 0.0, legal=(self.around(x)[0] == x).all())
            answer = self.sign * values.f[0], values.g[0], values.h[0]
            if values.failed[0]:
                answer = FAILED, np.full_like(answer[1], FAILED), np.full_like(answer[2], FAILED)
            self._answers[key] = answer
        return self._answers[key]

    def point(self, point: Array) -> tuple[float, Array]:
        """The f and the constraints (feasible when <= 0) of one point, rounded."""
        f, g, h = self.design(self.space.decode(point))
        band = self.problem.equality_tolerance
        return f, np.concatenate([g - self.problem.tolerance, h - band, -h - band])


def run(peer: Callable[[Meter, np.random.Generator], None], meter: Meter, seed: int) -> None:
    """Start the peer, and start it afresh whenever it stops with budget left."""
    rng = np.random.default_rng(seed)
    with contextlib.suppress(Finished), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        while meter.starts < meter.budget:
            peer(meter, rng)
            meter.starts += 1
