"""The tangents of the objective and of the constraints, at one design."""

from dataclasses import dataclass

import numpy as np

from cohortlib.problem import Array
from cohortlib.refine.archive import Evaluated


@dataclass
class Linearisation:
    """A design, the scaled `position` of its real variables, and the slopes of f and of c."""

    design: Evaluated
    position: Array
    gradient: Array
    jacobian: Array

    @property
    def reach(self) -> Array:
        """The most that a step of length 1 could change each constraint."""
        return np.abs(self.jacobian).sum(axis=1)

    def lagrangian_gradient(self, multipliers: Array) -> Array:
        return self.gradient + multipliers @ self.jacobian

    def sensitivities(self, multipliers: Array) -> Array:
        """How much each variable matters: the Lagrangian's slope, if no terms cancelled."""
        return np.abs(self.gradient) + multipliers @ np.abs(self.jacobian)

    def predicted(self, d: Array, start: Evaluated) -> tuple[float, Array]:
        """The objective and the constraints after the step `d` from `start`, by these slopes."""
        return float(start.f + self.gradient @ d), start.c + self.jacobian @ d
