"""Variables, a problem, and the values that its model gives to designs."""

from cohortlib.problem.definition import Problem
from cohortlib.problem.entries import Entry
from cohortlib.problem.space import Space
from cohortlib.problem.values import Values, join, total_violation
from cohortlib.problem.variables import Array, Category, Choice, Integer, Real, Variable

__all__ = [
    "Array", "Category", "Choice", "Entry", "Integer", "Problem", "Real", "Space", "Values",
    "Variable", "join", "total_violation",
]  # fmt: skip
