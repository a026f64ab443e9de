"""Scaled coordinates, in which every variable runs from 0 to 1."""

import numpy as np

from cohortlib.problem import Array, Space

REAL_STEPS = 100
# People write such ranges to mean no bounds at all. One that starts at 0 must be wider to count,
# since the other scaling already tries its logarithm.
WIDE, WIDE_FROM_ZERO = 2e4, 1e6


class Scaling:
    """Positions from 0 to 1. A positive real that spans a decade is measured by its logarithm.

    `steps` counts the steps along each range: between neighbouring entries of a discrete
    variable, or `REAL_STEPS` equal ones along a real. The `other` scaling makes the opposite
    guess: only a real that starts at 0 is logarithmic, over the ten decades below its upper bound.

    A real is `wide` if its range includes 0 and is so large that it says nothing of its size. It
    is measured by asinh, which is linear near 0 and logarithmic far from it. The `other` scaling
    takes the bounds at their word.
    """

    def __init__(self, space: Space, other: bool = False) -> None:
        self.space = space
        free = space.last > space.first
        self.reals = np.flatnonzero(free & ~space.discrete)
        self.discretes = np.flatnonzero(free & space.discrete)
        self.steps = np.where(space.discrete, space.last - space.first, REAL_STEPS * free)
        self.logarithmic = ~space.discrete & (space.first > 0) & (space.last >= 10 * space.first)
        if other:
            self.logarithmic = ~space.discrete & (space.first == 0) & free
        includes_zero = ~space.discrete & (space.first <= 0) & (space.last >= 0)
        least_range = np.where(space.first == 0, WIDE_FROM_ZERO, WIDE)
        self.wide = includes_zero & (space.last - space.first >= least_range) & (not other)
        self._any_wide = bool(self.wide.any())
        self._offset = 1e-10 * space.last * (other & self.logarithmic)
        self._start = self.warped(space.first)
        self._length = np.where(free, self.warped(space.last) - self._start, 1.0)

    def warped(self, points: Array) -> Array:
        warped = np.log(points + self._offset, out=points.copy(), where=self.logarithmic)
        return np.arcsinh(points, out=warped, where=self.wide) if self._any_wide else warped

    def unwarped(self, warped: Array) -> Array:
        points = np.exp(warped, out=warped.copy(), where=self.logarithmic) - self._offset
        return np.sinh(warped, out=points, where=self.wide)

    def spread(self, uniform: Array) -> Array:
        """Points that were drawn evenly, with each wide variable as likely small as large."""
        if not self._any_wide:
            return uniform
        space = self.space
        shares = (uniform - space.first) / np.where(self.wide, space.last - space.first, 1)
        return np.sinh(self._start + shares * self._length, out=uniform.copy(), where=self.wide)

    def difference_step(self, point: Array) -> Array:
        """A move just long enough to measure a slope, and shorter on a very wide range."""
        size = np.where(self.logarithmic | self.wide, 1, np.maximum(10 * np.abs(point), 1))
        return 1e-8 * np.minimum(size / self._length, 1)

    def stretch(self, point: Array) -> Array:
        """How fast each variable grows with its position."""
        rate = np.where(self.logarithmic, point + self._offset, 1)
        return self._length * np.where(self.wide, np.hypot(1, point), rate)

    def growth(self, by: Array | float) -> Array:
        """How much a move adds to the logarithm of each variable that is measured by one."""
        return by * self._length * self.logarithmic

    def position(self, points: Array) -> Array:
        return (self.warped(points) - self._start) / self._length

    def moved(self, point: Array, by: Array) -> Array:
        """`point` shifted in scaled coordinates. What is not shifted stays exactly as it is."""
        moved = point + np.where(
            self.logarithmic, (point + self._offset) * np.expm1(self.growth(by)), by * self._length
        )
        position = self.position(point) + by
        if self._any_wide:
            warped = self._start + position.clip(0, 1) * self._length
            np.sinh(warped, out=moved, where=self.wide & (by != 0))
        # Land exactly on a bound that the move was aimed at.
        moved = np.where((position < 1e-13) & (by < 0), self.space.first, moved)
        return self.space.snap(np.where((position > 1 - 1e-13) & (by > 0), self.space.last, moved))
