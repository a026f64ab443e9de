"""A reader's method, with its slips caught on the way."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from cohortlib.methods.search import Cohort
from cohortlib.problem import Array

ELSEWHERE = "search.evaluate works only in the method's own thread and run."
IDLE = "The method evaluated nothing. It must call search.evaluate(points)."
SWALLOWED = (
    "The method went on after the run was over, so it was abandoned. A bare `except:` swallows "
    "the signal that ends it: catch `Exception` instead."
)


def checked_points(asked: Any, variables: int) -> Array:
    """What a method asks to have evaluated, as a new array with one point a row."""
    try:
        points = np.array(asked, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (variables,) or not len(points):
        given = f"the shape {asked.shape}" if hasattr(asked, "shape") else f"{asked!r:.60}"
        raise ValueError(f"The method must give rows of {variables} numbers, not {given}.")
    if np.isnan(points).any():
        raise ValueError(
            "The method gave a point with NaN in it. Has it divided 0 by 0, or inf by inf?"
        )
    return points


def checked_report(record: Callable[..., None]) -> Callable[..., None]:
    """`search.report` for a method that may later write into the arrays that it reports."""

    def report(cohort: Cohort, *more: Any, **details: Any) -> None:
        if not isinstance(cohort, Cohort):
            raise TypeError("search.report takes a Cohort, as in Cohort.of(points, scores).")
        record(*copy.deepcopy((cohort, *more)), **copy.deepcopy(details))

    return report
