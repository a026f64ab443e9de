"""The memory of ci-refine, through which all its evaluations pass."""

import itertools
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cohortlib.methods.search import Scores, Search
from cohortlib.problem import Array, Space

T = TypeVar("T")
Step = Generator[Array, Scores, T]

# Past this the archive starts again empty, and a design may then be evaluated twice.
MEMORY_BYTES = 400_000_000
_OVERHEAD_BYTES = 250
_F, _VIOLATION, _EXCESS, _C = range(4)


@dataclass(slots=True)
class Known:
    """Evaluated points, one a row, or a single one."""

    points: Array
    table: Array

    def __getitem__(self, rows: int | Array) -> "Known":
        return Known(self.points[rows], self.table[rows])

    def __len__(self) -> int:
        return len(self.points)

    @property
    def f(self) -> Array:
        return self.table[..., _F]

    @property
    def violation(self) -> Array:
        return self.table[..., _VIOLATION]

    @property
    def excess(self) -> Array:
        """The violation with each constraint on its own scale; 0 exactly when feasible."""
        return self.table[..., _EXCESS]

    @property
    def c(self) -> Array:
        """The constraints as c <= 0, where an equality counts as two."""
        return self.table[..., _C:]

    def order(self) -> Array:
        """Row numbers from best to worst: feasibility first, then the objective."""
        return np.lexsort((self.f, self.excess))

    def best(self) -> "Known":
        return self[self.order()[0]]

    def beats(self, other: "Known") -> Array:
        return (self.excess < other.excess) | ((self.excess == other.excess) & (self.f < other.f))


def stacked(*parts: Known) -> Known:
    return Known(np.vstack([p.points for p in parts]), np.vstack([p.table for p in parts]))


class Archive:
    """Answers from memory where it can, so that no design is evaluated twice."""

    def __init__(self, search: Search) -> None:
        self.search, self.space = search, search.space
        self._rows: dict[bytes, Array] = {}
        self._scale: Array | None = None
        self._listing = _every_point(self.space)

    def __contains__(self, point: Array) -> bool:
        return (point + 0.0).tobytes() in self._rows

    def evaluate(self, points: Array) -> Step[Known]:
        points = self.space.snap(points) + 0.0  # the sum turns -0.0 into 0.0
        keys = [point.tobytes() for point in points]
        if self._scale is not None:
            row_bytes = _OVERHEAD_BYTES + 8 * (len(self._scale) + len(self.space))
            if len(self._rows) * row_bytes > MEMORY_BYTES:
                self._rows.clear()
        new = {key: row for row, key in enumerate(keys) if key not in self._rows}
        if new:
            scores = yield points[list(new.values())]
            self._rows.update(zip(new, self._table(scores), strict=True))
        return Known(points, np.array([self._rows[key] for key in keys]))

    def _table(self, scores: Scores) -> Array:
        c = scores.g
        if scores.h.size:
            band = 0.99 * self.search.equality_tolerance
            c = np.hstack([c, scores.h - band, -scores.h - band])
        failed = np.isinf(scores.violation)
        c = np.where(failed[:, None], 0.0, np.where(c == -np.inf, -1.0, c))
        if self._scale is None and not failed.all():
            sizes = np.median(np.abs(c[~failed]), axis=0)
            self._scale = np.where(sizes > 0, sizes, 1.0)
        excess = (np.maximum(c, 0) / (1 if self._scale is None else self._scale)).sum(axis=1)
        excess = np.where(scores.feasible, 0.0, np.maximum(excess, 1e-300))
        excess[failed] = np.inf
        return np.column_stack([scores.f, scores.violation, excess, c])

    def unseen(self, count: int) -> Array:
        """Up to `count` points not yet evaluated; none only if there are none to be found."""
        space = self.space
        if space.size > 2 * self.search.budget:
            drawn = space.snap(self.search.uniform(count + 50))
            return np.array([point for point in drawn if point not in self][:count])
        return np.array(list(itertools.islice((p for p in self._listing if p not in self), count)))


def _every_point(space: Space) -> Iterator[Array]:
    """One at a time: itertools.product would first list every value of every variable."""
    counts = [int(steps) + 1 for steps in space.last - space.first]
    strides = [math.prod(counts[k + 1 :]) for k in range(len(counts))]
    for number in range(math.prod(counts)):
        yield space.first + [number // s % n for s, n in zip(strides, counts, strict=True)]
