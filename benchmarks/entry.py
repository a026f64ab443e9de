"""Entering another library's optimiser as a method: it reaches the model by `search.evaluate`."""

import contextlib
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import cohortlib as cl
from cohortlib.methods import Search
from cohortlib.problem import Array

# Repeats are free, so a peer that proposes little else needs some other end.
PROPOSALS_PER_BUDGET, IDLE_STARTS = 3, 10
FAILED = 1e20  # what a peer that needs numbers is told where the model gives none


class Repeating(Exception):
    """Raised through a peer to stop it."""


class Model:
    """`search.evaluate` with a memory, and with constraints that are all met at 0 or below."""

    def __init__(self, search: Search, free_repeats: bool) -> None:
        self.search, self.space, self.free_repeats = search, search.space, free_repeats
        self.proposed = self.starts = 0
        self._known: dict[bytes, tuple[float, Array, Array]] = {}

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The objective and the constraints of each point. An equality is a band about 0."""
        f, g, h = map(np.array, zip(*self.evaluate(points), strict=True))
        return f, np.hstack([g - self.search.tolerance, np.abs(h) - self.search.equality_tolerance])

    def point(self, point: Array) -> tuple[float, Array]:
        """For a peer that needs smooth, finite values: each equality is two inequalities."""
        ((f, g, h),) = self.evaluate(point)
        band = self.search.equality_tolerance
        constraints = np.concatenate([g - self.search.tolerance, h - band, -h - band])
        if not np.isfinite(f) or np.isnan(constraints).any():
            return FAILED, np.full_like(constraints, FAILED)
        return f, constraints

    def evaluate(self, points: Array) -> list[tuple[float, Array, Array]]:
        """The f, g and h of each point."""
        if self.proposed >= PROPOSALS_PER_BUDGET * self.search.budget:
            raise Repeating
        new = points = self._legal(points)
        self.proposed += len(points)
        if self.free_repeats:
            new = np.array([*{bytes(p): p for p in points if bytes(p) not in self._known}.values()])
        if len(new):
            scores = self.search.evaluate(new)
            for point, *values in zip(new, scores.f, scores.g, scores.h, strict=True):
                self._known[bytes(point)] = tuple(values)
        return [self._known[bytes(point)] for point in points]

    def recall(self, points: Array) -> Array:
        """The objective of points that have been evaluated."""
        return np.array([self._known[bytes(point)][0] for point in self._legal(points)])

    def random_point(self) -> Array:
        return self.space.snap(self.search.uniform(1)[0])

    def _legal(self, points: Array) -> Array:
        return self.space.snap(np.atleast_2d(points)) + 0.0  # -0.0 has other bytes than 0.0


def restarted(search: Search, peer: Callable[[Model], None], free_repeats: bool = True) -> None:
    """The method: start the peer, and start it afresh whenever it stops with budget left."""
    model, idle = Model(search, free_repeats), 0
    with contextlib.suppress(Repeating):
        while idle < IDLE_STARTS:
            before = search.nfev
            peer(model)
            model.starts += 1
            idle = idle + 1 if search.nfev == before else 0


def run(
    problem: cl.Problem, seed: int, budget: int, target: float | None, **solver: Any
) -> cl.Result:
    """One run. `solver` is a method and its options, or a `peer` and those of `restarted`."""
    solver.setdefault("method", restarted)
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return cl.solve(
            problem, rng=seed, max_evaluations=budget, target=target, history=False, **solver
        )


def outcome(result: cl.Result, problem: cl.Problem, target: float) -> tuple[float, int | None]:
    """The first objective that reached the target, and when; or else the best, and None."""
    sign = -1 if problem.maximize else 1
    for count, value in result.improvements:
        if sign * value <= sign * target:
            return value, int(count)
    return result.fun if result.feasible else sign * np.inf, None
