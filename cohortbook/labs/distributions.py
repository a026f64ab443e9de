"""Judging a step that draws random numbers.

Its cohorts must have the same *distribution* as the solution's, so it may draw its numbers in any
order and by any means. The seeds are fixed, so the same code always gets the same verdict.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from cohortbook import marking
from cohortbook.labs.steps import LabStep, linked, steps_of
from cohortbook.labs.trying import Arguments, Fault, call, inputs_of, refusal
from cohortlib.problem import Array

RUNS = 500
#: Two samples of RUNS from one distribution are further apart than this once in five million.
FURTHEST = 0.18
SETTINGS = ("width", "epsilon", "t")

_accepted: set[tuple[str, bytes]] = set()


def _cohorts(
    step: LabStep, function: Callable, arguments: Arguments, seeds: Sequence[int]
) -> Array:
    """The result for each seed. Its rows are sorted, since their order does not matter."""
    shape = arguments[step.parameters.index("cohort")].shape
    cohorts = []
    for seed in seeds:
        found = call(step, function, arguments, np.random.default_rng(seed))
        try:
            cohort = np.array(found, dtype=float)
        except (TypeError, ValueError):
            raise Fault("It should return one array, with a design in each row.") from None
        if cohort.shape != shape:
            raise Fault(f"It should return an array of shape {shape}, and not {cohort.shape}.")
        cohorts.append(cohort[np.lexsort(cohort.round(9).T[::-1])])
    return np.array(cohorts).round(9)


@cache
def _our_cohorts(step: LabStep, case: int) -> Array:
    return _cohorts(step, step.solution, inputs_of(step)[case], range(RUNS, 2 * RUNS))


def _features(cohorts: Array) -> Iterator[Array]:
    """Each entry, and the gap between each two, which shows the spread and any correlation."""
    entries = cohorts.reshape(len(cohorts), -1).T
    yield from entries
    for k, entry in enumerate(entries):
        yield from np.abs(entry - entries[:k]).round(7)


def _distance(these: Array, those: Array) -> float:
    """The largest of the features' Kolmogorov-Smirnov statistics."""
    largest = 0.0
    for pair in zip(_features(these), _features(those), strict=True):
        pooled = np.concatenate(pair)
        a, b = (np.sort(sample).searchsorted(pooled, "right") / len(sample) for sample in pair)
        largest = max(largest, np.abs(a - b).max())
    return largest


def _fingerprint(step: LabStep, function: Callable) -> tuple[str, bytes]:
    runs = (_cohorts(step, function, arguments, range(20)) for arguments in inputs_of(step))
    return step.name, hashlib.sha256(b"".join(run.tobytes() for run in runs)).digest()


def verdict(step: LabStep, given: Callable) -> marking.Feedback:
    right = marking.Feedback(
        True, "Right. Over many seeds, its cohorts are spread just as ours are."
    )
    try:
        # A function that has passed is checked again by each figure that uses it.
        mark = _fingerprint(step, given)
        if mark in _accepted or mark == _fingerprint(step, step.solution):
            return right
    except Fault:
        mark = None  # the loop finds the smallest input that shows it
    for case, arguments in enumerate(inputs_of(step)):
        try:
            theirs = _cohorts(step, given, arguments, range(RUNS))
            again = _cohorts(step, given, arguments, range(20))
        except Fault as fault:
            return refusal(step, arguments, str(fault), "")
        if not np.array_equal(theirs[:20], again, equal_nan=True):
            words = "The same seed gives different results. Draw every random number from `rng`."
            return refusal(step, arguments, words, "")
        words = _miscalled(step, given, arguments)
        if words := words or _misfit(step, arguments, theirs, _our_cohorts(step, case)):
            return refusal(step, arguments, words, _likeliest_mistake(step, given, case, theirs))
    if mark:
        _accepted.add(mark)
    return right


def _calls(step: LabStep, function: Callable, arguments: Arguments) -> list[str]:
    """The settings that a whole method gives to each iteration, if it calls the step for one."""
    calls: list[str] = []
    inner = next(each for each in steps_of(step.lab) if "rng" in each.parameters)

    def noted(*values: Any, **keywords: Any) -> Array:
        given = dict(zip(inner.parameters, values, strict=False)) | keywords
        settings = {k: np.asarray(given[k], dtype=float) for k in SETTINGS if k in given}
        calls.append(", ".join(f"{k} = {v.round(4).tolist()}" for k, v in settings.items()))
        return inner.solution(*values, **keywords)

    if inner is not step:
        with linked({inner.name: noted}, function), suppress(Fault):
            call(step, function, arguments, np.random.default_rng(0))
    return calls


def _miscalled(step: LabStep, given: Callable, arguments: Arguments) -> str:
    """A mistake in a schedule can be too slight to show in the cohorts."""
    theirs, ours = (_calls(step, function, arguments) for function in (given, step.solution))
    for k, (their, our) in enumerate(zip(theirs, ours, strict=False), start=1):
        if their != our:
            return f"Iteration {k} has {their}. It should have {our}."
    if theirs and len(theirs) != len(ours):
        return f"It makes {len(theirs)} iterations, and should make {len(ours)}."
    return ""


def _strays(step: LabStep, arguments: Arguments, cohorts: Array) -> Array:
    lower, upper = (arguments[step.parameters.index(name)] for name in ("lower", "upper"))
    return cohorts[~((lower <= cohorts) & (cohorts <= upper)).all(axis=-1)]


def _misfit(step: LabStep, arguments: Arguments, theirs: Array, ours: Array) -> str:
    if len(strays := _strays(step, arguments, theirs)):
        return f"It can return the design {strays[0].round(3).tolist()}, which is out of bounds."
    if _distance(theirs, ours) <= FURTHEST:
        return ""

    def summary(cohorts: Array) -> str:
        designs = cohorts.reshape(-1, cohorts.shape[-1])
        span = np.ptp(cohorts, axis=1).mean(axis=0)
        return (
            f"mean design {designs.mean(axis=0).round(2).tolist()}, standard deviation "
            f"{designs.std(axis=0).round(2).tolist()}, span of a cohort {span.round(2).tolist()}"
        )

    return (
        f"Over {RUNS} seeds, its cohorts are not spread as ours are.\n"
        f"    yours: {summary(theirs)}\n    ours:  {summary(ours)}"
    )


def _likeliest_mistake(step: LabStep, given: Callable, case: int, theirs: Array) -> str:
    arguments = inputs_of(step)[case]
    fits = [(FURTHEST, "")]
    strays = bool(len(_strays(step, arguments, theirs)))
    for mistaken, cause in step.mistaken():
        try:
            wrong = _cohorts(step, mistaken, arguments, range(2 * RUNS, 3 * RUNS))
        except Fault:
            continue
        alike = all(_calls(step, given, a) == _calls(step, mistaken, a) for a in inputs_of(step))
        if alike and strays == bool(len(_strays(step, arguments, wrong))):
            fits.append((_distance(theirs, wrong), cause))
    return min(fits)[1]
