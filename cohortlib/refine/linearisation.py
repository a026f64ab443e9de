"""The tangents of the objective and of the constraints, at one design."""

from dataclasses import dataclass

import numpy as np

from cohortlib.problem import Array
from cohortlib.refine.archive import Evaluated

MEMORY = 0.7  # the weight of earlier evidence on a constraint's form


@dataclass
class Linearisation:
    """A design, the scaled `position` of its real variables, and the slopes of f and of c."""

    design: Evaluated
    position: Array
    gradient: Array
    jacobian: Array

    def lagrangian_gradient(self, multipliers: Array) -> Array:
        return self.gradient + multipliers @ self.jacobian

    def sensitivities(self, multipliers: Array) -> Array:
        """How much each variable matters: the Lagrangian's slope, if none of its terms cancelled."""
        return np.abs(self.gradient) + multipliers @ np.abs(self.jacobian)


class Forms:
    """Each inequality is modelled as c <= 0 or as log(1 + c) <= 0, which is the same limit.

    A stress over its limit is a product of powers, so its logarithm is nearly straight.
    `evidence` is positive where the logarithm's tangent has lately predicted better.
    """

    def __init__(self, inequalities: Array) -> None:
        self.inequalities = inequalities  # the two sides of an equality must keep one form
        self.evidence = np.zeros(len(inequalities))
        self.logarithmic = np.zeros(len(inequalities), dtype=bool)

    def choose(self, c: Array) -> None:
        self.logarithmic = self.inequalities & (self.evidence > 0) & (c > -1)

    def of(self, c: Array) -> Array:
        return np.where(self.logarithmic, np.log(np.maximum(1 + c, 1e-12)), c)

    def slope(self, c: Array) -> Array:
        """How fast each form grows with its constraint."""
        return np.where(self.logarithmic, 1 / np.maximum(1 + c, 1e-12), 1)

    def learn(self, here: Linearisation, d: Array, found: Evaluated) -> None:
        """Compare what the two forms predicted of the step `d` with what was `found`."""
        c, straight = here.design.c, here.jacobian @ d
        ratio = np.where(c > -1, 1 + c, 1)
        curved, change = ratio * np.expm1((straight / ratio).clip(max=50)), found.c - c
        floor = 1e-3 * np.abs(change) + 1e-200
        odds = np.log(np.abs(straight - change) + floor) - np.log(np.abs(curved - change) + floor)
        self.evidence = MEMORY * self.evidence + np.where(c > -1, odds.clip(-3, 3), -3)
