"""The record of a run: one entry a learning attempt."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cohortlib.problem import Array


@dataclass(slots=True)
class Attempt:
    """The cohort at the end of one learning attempt, one candidate a row.

    `x` holds designs and `points` their search coordinates. `f` is in the problem's own
    sense; `phi` is what the method minimised. `followed` indexes the previous attempt's
    cohort, and `box` (lower corners, upper corners) is where each candidate sampled, in
    search coordinates. `spins` are CI's turns of the roulette. Each of these three is None
    where a method has no such thing.
    """

    nfev: int
    best: float
    x: Array
    points: Array
    f: Array
    violation: Array
    penalty: Array
    phi: Array
    followed: Array | None
    box: tuple[Array, Array] | None
    spins: Array | None = None


@dataclass(repr=False)
class History:
    """A sequence of `Attempt`, the first cohort included, and its columns as arrays.

    The columns are `x`, `points`, `f`, `violation`, `penalty` and `phi`. `history.phi[k, c]`
    belongs to candidate c after attempt k. Where the cohort's size varies, they are padded
    with NaN.
    """

    attempts: list[Attempt] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.attempts)

    def __iter__(self) -> Iterator[Attempt]:
        return iter(self.attempts)

    def __getitem__(self, k: int) -> Attempt:
        return self.attempts[k]

    def __repr__(self) -> str:
        return f"History({len(self)} attempts)"

    def _column(self, name: str) -> Array:
        rows = [getattr(attempt, name) for attempt in self.attempts]
        if not rows:
            return np.empty((0, 0))
        column = np.full((len(rows), max(map(len, rows)), *rows[0].shape[1:]), np.nan)
        for padded, row in zip(column, rows, strict=True):
            padded[: len(row)] = row
        return column

    @property
    def nfev(self) -> Array:
        """Evaluations spent by the end of each attempt."""
        return np.array([attempt.nfev for attempt in self.attempts])

    @property
    def best(self) -> Array:
        """The best feasible objective by the end of each attempt; NaN until there is one."""
        return np.array([attempt.best for attempt in self.attempts])

    x = property(lambda self: self._column("x"))
    points = property(lambda self: self._column("points"))
    f = property(lambda self: self._column("f"))
    violation = property(lambda self: self._column("violation"))
    penalty = property(lambda self: self._column("penalty"))
    phi = property(lambda self: self._column("phi"))
