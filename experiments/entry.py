"""Entering another library's optimiser as a method: it reaches the model by `search.evaluate`.

`cl.study.run(..., {"DE": {"method": restarted, "peer": peers.pymoo_de}})` is a row of the
scoreboard, where every design is paid for. The contest wraps it in `repeats.free`.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import repeats
from threadpoolctl import threadpool_limits

import cohortlib as cl
from cohortlib.methods import Search
from cohortlib.problem import Array

IDLE_STARTS = 10  # where repeats are free, a peer may find nothing new to pay for
FAILED = 1e20  # what a peer that needs numbers is told where the model gives none


class Model:
    """`search.evaluate`, with constraints that are all met at 0 or below."""

    def __init__(self, search: Search) -> None:
        self.search, self.space, self.starts = search, search.space, 0
        self._objectives: dict[bytes, float] = {}
        self._last: tuple[bytes, tuple[float, Array, Array]] | None = None

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The objective and the constraints of each point. An equality is a band about 0."""
        f, g, h = self._evaluate(points)
        return f, np.hstack([g - self.search.tolerance, np.abs(h) - self.search.equality_tolerance])

    def point(self, point: Array) -> tuple[float, Array]:
        """For a peer that needs smooth, finite values: each equality is two inequalities."""
        f, g, h = self.values(point)
        band = self.search.equality_tolerance
        constraints = np.concatenate([g - self.search.tolerance, h - band, -h - band])
        if not np.isfinite(f) or np.isnan(constraints).any():
            return FAILED, np.full_like(constraints, FAILED)
        return f, constraints

    def values(self, point: Array) -> tuple[float, Array, Array]:
        """One point's f, g and h. To ask for its objective and then its constraints is one call."""
        key = np.asarray(point, dtype=float).tobytes()
        if self._last is None or self._last[0] != key:
            f, g, h = self._evaluate(point)
            self._last = key, (f[0], g[0], h[0])
        return self._last[1]

    def recall(self, points: Array) -> Array:
        """The objective of points that have been evaluated."""
        return np.array([self._objectives[bytes(point)] for point in self._legal(points)])

    def random_point(self) -> Array:
        return self.space.snap(self.search.uniform(1)[0])

    def _evaluate(self, points: Array) -> tuple[Array, Array, Array]:
        points = self._legal(points)
        scores = self.search.evaluate(points)
        self._objectives.update(zip(map(bytes, points), scores.f, strict=True))
        return scores.f, scores.g, scores.h

    def _legal(self, points: Array) -> Array:
        return self.space.snap(np.atleast_2d(points)) + 0.0  # -0.0 has other bytes than 0.0


def restarted(search: Search, peer: Callable[[Model], None]) -> None:
    """The method: start the peer, and start it afresh whenever it stops with budget left."""
    model, idle = Model(search), 0
    while idle < IDLE_STARTS:
        before = search.nfev
        peer(model)
        model.starts += 1
        idle = idle + 1 if search.nfev == before else 0


def run(
    problem: cl.Problem,
    seed: int,
    budget: int,
    target: float | None,
    *,
    free_repeats: bool,
    method: Any = restarted,
    callback: Callable[[cl.Result], bool] | None = None,
    **options: Any,
) -> cl.Result:
    """One run of a `method` with its options, or of a `peer`."""
    if free_repeats and method != "ci-refine":  # which keeps such a memory itself
        method, options = repeats.free(method, options), {}
    limits = {"max_evaluations": budget, "target": target, "callback": callback}
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return cl.solve(problem, method, rng=seed, history=False, **limits, **options)


def outcome(result: cl.Result, problem: cl.Problem, target: float) -> tuple[float, int | None]:
    """The first objective that reached the target, and when; or else the best, and None."""
    sign = -1 if problem.maximize else 1
    for count, value in result.improvements:
        if sign * value <= sign * target:
            return value, int(count)
    return result.fun if result.feasible else sign * np.inf, None
