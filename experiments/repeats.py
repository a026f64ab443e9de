"""Free repeats: a memory between a method and the model, so that no design is paid for twice."""

import contextlib
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from cohortlib.methods import Scores, Search
from cohortlib.problem import Array
from cohortlib.run.registry import Method, configure

PROPOSALS_PER_BUDGET = 3  # a method that proposes little but repeats needs some other end


class Repeating(Exception):
    """Raised through a method to stop it."""


class Memory:
    """Stands in for `search.evaluate`, and passes on only the designs that are new."""

    def __init__(self, search: Search) -> None:
        self._search, self._evaluate, self._proposed = search, search.evaluate, 0
        self._known: dict[bytes, tuple[Any, ...]] = {}
        self._latest: Scores

    def __call__(self, points: Array) -> Scores:
        if self._proposed >= PROPOSALS_PER_BUDGET * self._search.budget:
            raise Repeating
        points = self._search.space.snap(np.atleast_2d(points)) + 0.0  # -0.0 has other bytes
        self._proposed += len(points)
        keys = list(map(bytes, points))
        new = {
            key: point for key, point in zip(keys, points, strict=True) if key not in self._known
        }
        if new:
            s = self._latest = self._evaluate(np.array(list(new.values())))
            rows = zip(s.f, s.violation, s.feasible, s.g, s.h, strict=True)
            self._known.update(zip(new, rows, strict=True))
        f, violation, feasible, g, h = zip(*map(self._known.__getitem__, keys), strict=True)
        g, h = _stacked(g, self._latest.g.shape[1]), _stacked(h, self._latest.h.shape[1])
        return Scores(np.array(f), np.array(violation), np.array(feasible), g, h)


def _stacked(rows: tuple[Array, ...], width: int) -> Array:
    """Designs that failed before any succeeded were given the wrong number of constraints."""
    return np.array([row if len(row) == width else np.full(width, np.nan) for row in rows])


def free(method: Method, options: dict[str, Any]) -> Callable[[Search], None]:
    """`method` with these options, as a method that pays once for each design."""
    function, arguments = configure(method, options)

    def remembering(search: Search) -> None:
        search.evaluate = Memory(search)
        with contextlib.suppress(Repeating, StopIteration):
            proposals = function(search, **arguments)
            if inspect.isgenerator(proposals):
                points = next(proposals)
                while True:
                    points = proposals.send(search.evaluate(points))

    return remembering
