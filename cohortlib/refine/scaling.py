"""Scaled coordinates, in which every variable runs from 0 to 1."""

import numpy as np

from cohortlib.problem import Array, Space

REAL_STEPS = 100


class Scaling:
    """Positions from 0 to 1. A positive real that spans a decade is measured by its logarithm.

    `steps` counts the steps along each range: between neighbouring entries of a discrete
    variable, or `REAL_STEPS` equal ones along a real. The `other` scaling makes the opposite
    guess: only a real that starts at 0 is logarithmic, over the ten decades below its upper bound.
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
        self._offset = 1e-10 * space.last * (other & self.logarithmic)
        self._start = self.warped(space.first)
        self._length = np.where(free, self.warped(space.last) - self._start, 1.0)

    def warped(self, points: Array) -> Array:
        return np.log(points + self._offset, out=points.copy(), where=self.logarithmic)

    def difference_step(self, point: Array) -> Array:
        """A move just long enough to measure a slope, and shorter on a very wide range."""
        size = np.where(self.logarithmic, 1, np.maximum(10 * np.abs(point), 1))
        return 1e-8 * np.minimum(size / self._length, 1)

    def stretch(self, point: Array) -> Array:
        """How fast each variable grows with its position."""
        return self._length * np.where(self.logarithmic, point + self._offset, 1)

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
        # Land exactly on a bound that the move was aimed at.
        position = self.position(point) + by
        moved = np.where((position < 1e-13) & (by < 0), self.space.first, moved)
        return self.space.snap(np.where((position > 1 - 1e-13) & (by > 0), self.space.last, moved))
