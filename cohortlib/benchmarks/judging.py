"""Evaluating one design, which need not be legal."""

import math

import numpy as np

from cohortlib.benchmarks.entries import Reading
from cohortlib.problem import Array, Problem, Values
from cohortlib.problem.space import coordinate


def design(readings: list[Reading]) -> Array:
    return np.array([reading.value for reading in readings], dtype=float)


def judge(problem: Problem, x: Array) -> tuple[Values, list[str]]:
    """The design's values, and a sentence for each of its variables that is not legal."""
    illegal = []
    for variable, value in zip(problem.variables, x.tolist(), strict=True):
        try:
            coordinate(variable, value)
        except ValueError as fault:
            illegal.append(str(fault))
    try:
        with np.errstate(all="ignore"):
            return problem.evaluate(x), illegal
    except Exception:
        if not illegal:
            raise
        return problem.judge(1, [math.nan]), illegal  # a model need not work on an illegal design


def learn_sizes(problem: Problem, x: Array, budget: int) -> int:
    """Measure the constraints' sizes, which set their default tolerances, and give the cost.

    The designs tried are the two extreme corners, and then this one with each variable at an end.
    """
    space, tolerances = problem.space, problem.tolerances()
    ends = space.decode([space.first, space.last])
    moved = (np.where(place, end, x) for place in np.eye(len(x), dtype=bool) for end in ends)
    designs = [*ends, *moved][:budget]
    with np.errstate(all="ignore"):
        for design in designs:
            tolerances.learn(problem.evaluate(design))
    problem.reach = tolerances.reach
    return len(designs)


def holds(problem: Problem, x: Array) -> bool:
    values, illegal = judge(problem, x)
    return bool(values.feasible[0]) and not illegal
