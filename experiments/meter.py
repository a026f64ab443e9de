"""A meter for the SLSQP peers, which evaluate between catalogue entries as no method may."""

import contextlib
import warnings
from collections.abc import Callable

import numpy as np
from entry import FAILED

import cohortlib as cl
from cohortlib.problem import Array


class Finished(Exception):
    """Raised through a peer to stop it."""


class Meter:
    """Charges once for each design, and ends the run at the target or the budget."""

    def __init__(self, problem: cl.Problem, budget: int, target: float) -> None:
        self.problem, self.space, self.budget = problem, problem.space, budget
        self.sign = -1 if problem.maximize else 1
        self.target, self.best = self.sign * target, np.inf
        self.best_x: Array | None = None
        self.lower, self.upper = self.space.decode([self.space.first, self.space.last])
        self.catalogues = {
            j: np.array(v.values)
            for j, v in enumerate(problem.variables)
            if isinstance(v, cl.Choice)
        }
        self._answers: dict[bytes, tuple[float, Array, Array]] = {}

    @property
    def spent(self) -> int:
        return len(self._answers)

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
            values = self.problem.evaluate(x + 0.0)
            f, g, h = self.sign * values.f[0], values.g[0], values.h[0]
            if values.failed[0]:
                f, g, h = FAILED, np.full_like(g, FAILED), np.full_like(h, FAILED)
            self._answers[key] = f, g, h
            legal = (self.around(x)[0] == x).all()
            if legal and values.feasible[0] and f < self.best:
                self.best, self.best_x = f, x + 0.0
            if self.best <= self.target or self.spent >= self.budget:
                raise Finished
        return self._answers[key]


def run(peer: Callable[[Meter, np.random.Generator], None], meter: Meter, seed: int) -> None:
    """Start the peer, and start it afresh whenever it stops with budget left."""
    rng = np.random.default_rng(seed)
    with contextlib.suppress(Finished), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(meter.budget):
            peer(meter, rng)
