"""Evaluating one design, which need not be legal."""

import contextlib
import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from cohortlib.checking.entries import Resolved
from cohortlib.problem import Array, Problem, Space, Values
from cohortlib.problem.space import coordinate

SHARES = 1, 0.5, 0.25, 0.05  # of the way to a bound, at which the constraints are sampled


def design(resolved: list[Resolved]) -> Array:
    return np.array([item.value for item in resolved], dtype=float)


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


def learn_sizes(problem: Problem, x: Array, values: Values, budget: int) -> int:
    """Measure the constraints' sizes, which set their default tolerances, and give the cost.

    That takes designs on both sides of each constraint. It stops once `x`, which has these
    `values`, is seen to be feasible.
    """
    tolerances = problem.tolerances()
    spent = 0
    for design in islice(_around(problem.space, problem.space.encode(x)), budget):
        spent += 1
        # The user did not ask about this design, so its failure is of no interest.
        with np.errstate(all="ignore"), contextlib.suppress(Exception):
            tolerances.learn(problem.evaluate(design))
        if tolerances.rejudged(values).feasible[0]:
            break
    problem.reach = tolerances.reach
    return spent


def _around(space: Space, point: Array) -> Iterator[Array]:
    """The designs that lie all the way, and part of the way, to each corner and to each bound."""
    moved = [np.ones(len(space), dtype=bool), *np.eye(len(space), dtype=bool)]
    for variables, share, end in product(moved, SHARES, (space.first, space.last)):
        yield space.decode(np.where(variables, point + share * (end - point), point))


def holds(problem: Problem, x: Array) -> bool:
    values, illegal = judge(problem, x)
    return bool(values.feasible[0]) and not illegal
