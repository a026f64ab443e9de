"""Checks of what a user's own method proposes and reports."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from cohortlib.methods.search import Cohort
from cohortlib.problem import Array

ELSEWHERE = "search.evaluate works only in the method's own thread and run."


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


def led_by(start: Array | None, points: Array) -> Array:
    """The first points of a run. The user's x0 comes first, even if the method ignores it."""
    if start is None:
        return points
    start = np.atleast_2d(start)
    return points if np.array_equal(points[: len(start)], start) else np.vstack([start, points])


def checked(record: Callable[..., None]) -> Callable[..., None]:
    """`search.report` for a method that may later write into the arrays that it reports."""

    def report(cohort: Cohort, *more: Any, **details: Any) -> None:
        if not isinstance(cohort, Cohort):
            raise TypeError("search.report takes a Cohort, as in Cohort.of(points, scores).")
        record(*copy.deepcopy((cohort, *more)), **copy.deepcopy(details))

    return report
