"""Short forms for writing benchmark problems, and for editing one into a variant."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cohortlib.problem import Array, Problem, Variable
from cohortlib.problem.feasibility import AS_THEY_STAND
from cohortlib.truss import Truss

Outcome = tuple[Array, dict[str, Array]]


def at_most(value: Any, limit: Any) -> Array:
    """The constraint value <= limit, as the fraction by which the limit is exceeded."""
    return value / limit - 1


def steps(first: float, last: float, step: float) -> Array:
    return np.round(np.arange(first, last + step / 2, step), 10)


def vectorised(
    variables: Sequence[Variable],
    model: Callable[..., tuple],
    objective_name: str = "objective",
    objective_unit: str = "",
    maximize: bool = False,
) -> Problem:
    """A problem whose `model` takes one column of values for each variable."""
    return Problem(
        variables,
        model=lambda x: model(*x.T),
        vectorized=True,
        maximize=maximize,
        objective_name=objective_name,
        objective_unit=objective_unit,
        **AS_THEY_STAND,
    )


def linear(truss: Truss) -> Truss:
    """A benchmark is defined by its linear analysis, whether or not that holds."""
    truss.linearity = None
    return truss


def edited(problem: Problem, edit: Callable[[Array, Array, dict[str, Array]], Outcome]) -> Problem:
    """`problem` with its output passed through `edit(x, f, g)`."""
    model = problem.model
    assert model is not None
    return replace(problem, model=lambda x: edit(x, *model(x)))


def without(problem: Problem, constraint: str) -> Problem:
    return edited(problem, lambda x, f, g: (f, {n: g[n] for n in g if n != constraint}))


def with_variable(problem: Problem, variable: Variable) -> Problem:
    variables = [variable if v.name == variable.name else v for v in problem.variables]
    return replace(problem, variables=variables)
