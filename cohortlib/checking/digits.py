"""Whether a design can owe its faults to the digits that were dropped when it was printed."""

import math
import warnings
from decimal import Decimal

import numpy as np

from cohortlib.checking.entries import Resolved
from cohortlib.problem import Array, Choice, Integer, Problem, Real
from cohortlib.problem.variables import Variable
from cohortlib.run.result import Result
from cohortlib.run.solver import solve


def best_alike(problem: Problem, resolved: list[Resolved], budget: int) -> Result | None:
    """The best feasible design found among the legal ones that would be printed in the same way."""
    narrowed = [v for v in map(_narrowed, problem.variables, resolved) if v is not None]
    if len(narrowed) < len(resolved):
        return None

    def model(designs: Array) -> tuple[Array, Array, Array]:
        """So small a box says nothing of the constraints' sizes, so the problem's are used."""
        values = problem.evaluate(designs)
        of_g, of_h = problem.tolerances().allowed(values.g, values.h)
        return values.f, values.g - of_g, values.h / np.maximum(of_h, 1e-100)

    alike = Problem(narrowed, model=model, maximize=problem.maximize, vectorized=True)
    alike.tolerance = 0.0
    alike.equality_tolerance = 1.0
    with warnings.catch_warnings(action="ignore"):  # about noise, which is no matter here
        found = solve(alike, rng=0, max_evaluations=budget, history=False)
    return found if found.feasible else None


def _narrowed(variable: Variable, item: Resolved) -> Variable | None:
    """The variable, with only the values that give these digits when rounded, or when cut off."""
    value = item.value
    if not item.digits:  # it was given by name
        return _kept(variable, value, value)
    digits = Decimal(item.digits)
    unit = Decimal(1).scaleb(int(digits.as_tuple().exponent))
    inward = abs(digits) - unit / 2  # if it was rounded up
    outward = abs(digits) + unit * Decimal("0.999")  # if it was cut off
    low, high = sorted(math.copysign(1, value) * float(end) for end in (inward, outward))
    return _kept(variable, low, high)


def _kept(variable: Variable, low: float, high: float) -> Variable | None:
    if isinstance(variable, Choice):
        values = [value for value in variable.values if low <= value <= high]
        return Choice(variable.name, values) if values else None
    low, high = max(low, variable.lower), min(high, variable.upper)
    if isinstance(variable, Real):
        return Real(variable.name, low, high) if low <= high else None
    return Integer(variable.name, low, high) if math.ceil(low) <= high else None
