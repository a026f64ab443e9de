"""Why a published design may fail here: its paper may pose another problem under the same name."""

import re

import numpy as np

from cohortlib import benchmarks, checks
from cohortlib.checking import digits, judging
from cohortlib.checking.entries import Resolved
from cohortlib.problem import Array, Choice, Integer, Space

_VARIANT = re.compile(r"-case\d|-classic|-paper")


def conventions(space: Space) -> str:
    """A note that gives our order of the variables, and their units."""
    listed = [f"{v.name} ({v.unit})" if v.unit else v.name for v in space.variables]
    kinds = {(v.name.rstrip("0123456789"), v.unit) for v in space.variables}
    if len(space) > 4 and len(kinds) == 1:
        listed = [f"{space.names[0]} to {listed[-1]}"]
    return (
        "Papers differ in the order of the variables, in their units, and in the limits. "
        f"Our order is {', '.join(listed)}."
    )


def other_forms(
    name: str, space: Space, resolved: list[Resolved], search: int
) -> tuple[list[str], list[str]]:
    """The variants of a benchmark under which an infeasible design holds, and notes on them."""
    x = judging.design(resolved)
    problems = {other: benchmarks.get(other) for other in _relatives(name)}
    alike = [other for other in problems if problems[other].space.names == space.names]
    holding = [other for other in alike if judging.holds(problems[other], x)]
    how = "It holds" if holding else "But for its rounding, it holds"
    if not holding and search:
        holding = [other for other in alike if digits.best_alike(problems[other], resolved, search)]
    notes = [f"{how} under {_described(other)}." for other in holding]
    return holding, notes or _discreteness(name, space, x)


def _relatives(name: str) -> list[str]:
    """The other ids of one problem, such as its other load cases and its `-paper` edit."""
    stem = _VARIANT.sub("", name)
    ids = benchmarks.names() + benchmarks.variants()
    return [other for other in ids if other != name and _VARIANT.sub("", other) == stem]


def _described(name: str) -> str:
    change = benchmarks.info(name).change
    return f"{name} ({change})" if change else name


def _discreteness(name: str, space: Space, x: Array) -> list[str]:
    """A note, if the design has values that only a continuous form of the problem allows."""
    between = [
        variable.name
        for variable, value in zip(space.variables, x, strict=True)
        if (isinstance(variable, Integer) and value % 1)
        or (isinstance(variable, Choice) and _lies_between(variable, value))
    ]
    if not between:
        return []
    listed = checks.first_few(between, 5)
    return [
        f"Ours is the discrete {name.replace('-', ' ')}, which allows only certain values of "
        f"{listed}. Some papers solve a continuous problem of the same name."
    ]


def _lies_between(variable: Choice, value: float) -> bool:
    inside = variable.values[0] < value < variable.values[-1]
    return inside and not np.isclose(variable.values, value, rtol=1e-12, atol=0).any()
