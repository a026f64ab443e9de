"""Whether today's problem is the one with which a checkpoint or a study was made.

Its data can be compared. But nothing can be told from a model's code, which may read its limits
from anywhere, so a stored design is evaluated again.
"""

import contextlib
import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cohortlib.json_types import Record, jsonable
from cohortlib.problem import Array, Problem, Values, join
from cohortlib.problem.feasibility import Unstated
from cohortlib.storage.upgrade import UNRECORDED

RETRIES = 2
FEWEST_REPEATS, MOST_REPEATS = 5, 12  # from which to measure noise
# A stored best design was lucky by some three deviations, and a few repeats may understate them.
NOISE_DEVIATIONS = 8
RELATIVE_ROUNDING = 1e-6


def data_of(problem: Problem) -> dict[str, str]:
    """A digest of each table that the problem holds, by the words for that table."""
    digests = {}
    known: dict[tuple, str] = {}  # the groups of a truss each have the same catalogue
    for variable in problem.variables:
        if properties := getattr(variable, "properties", None):
            content = tuple((key, c.dtype, c.tobytes()) for key, c in properties.items())
            if content not in known:
                known[content] = _digest(properties)
            digests[f"the properties of {variable.name!r}"] = known[content]
    if limits := problem.scipy_limits():
        digests["the constraints' bounds or coefficients"] = _digest(limits)
    tolerances = problem.tolerance, problem.equality_tolerance
    stated = [not isinstance(tolerance, Unstated) for tolerance in tolerances]
    return digests | {"the tolerances that are stated": _digest(stated)}


def _digest(table: Any) -> str:
    return hashlib.sha256(json.dumps(jsonable(table), sort_keys=True).encode()).hexdigest()[:12]


def changed_data(today: Mapping[str, str], settings: Record) -> str:
    """Which of the tables in `data_of` is not as these stored settings have it, if any."""
    stored = settings.get("data", UNRECORDED)
    if stored is UNRECORDED:
        return ""
    changed = [what for what in [*today, *stored] if today.get(what) != stored.get(what)]
    return f"{changed[0]} have changed" if changed else ""


def changed_values(problem: Problem, stored: Record, sizes: Array | float = 1.0) -> str:
    """How a design's values differ from those stored, if by more than rounding and noise.

    `stored` has the design `x` and its objective `fun`. It may have `constraints` (g, then h), or
    `violation` and `feasible`, or all three. `sizes` is how large each constraint can be, up to 1.
    """
    repeats: list[Values] = []
    while len(repeats) < MOST_REPEATS:
        today = _evaluated_again(problem, stored["x"])
        if today.failed[0]:
            return "it now fails on a stored design"
        if not (change := _difference(problem, stored, today, sizes)):
            return ""
        repeats.append(today)
        if len(repeats) >= FEWEST_REPEATS and not _difference(
            problem, stored, join(repeats), sizes
        ):
            return ""
    return change


def _evaluated_again(problem: Problem, design: Array) -> Values:
    """A failure may be an accident, so it is tried again."""
    for _ in range(RETRIES):
        with contextlib.suppress(Exception):
            if not (values := problem.evaluate(design)).failed[0]:
                return values
    return problem.evaluate(design)


def _difference(problem: Problem, stored: Record, repeats: Values, sizes: Array | float) -> str:
    """The first quantity whose mean over the `repeats` of one design is not the stored one."""
    for what, stored_value, table, rounding in _comparable(problem, stored, repeats, sizes):
        # A file has null for whatever is not finite.
        then = np.array(jsonable(stored_value), dtype=float, ndmin=1)
        table = np.where(np.isfinite(table), table, np.nan).reshape(len(repeats.f), -1)
        now = table.mean(axis=0)
        if len(now) != len(then):
            return f"the number of {what} changed from {len(then)} to {len(now)}"
        noise = np.nan_to_num(table).std(axis=0, ddof=1) if len(table) > 1 else 0.0
        margin = rounding + NOISE_DEVIATIONS * noise
        same = np.isclose(now, then, RELATIVE_ROUNDING, margin, equal_nan=True)
        if not same.all():
            k = np.where(same, 0, np.abs(now - then)).argmax()
            return f"the {what} of a stored design changed, from {then[k]:.7g} to {now[k]:.7g}"
    return ""


def _comparable(
    problem: Problem, stored: Record, today: Values, sizes: Array | float
) -> Iterator[tuple[str, Any, Array, Array | float]]:
    """Each quantity's name, stored value, values today (a row a repeat) and absolute rounding."""
    yield "objective", stored["fun"], today.f, 0.0
    if "constraints" in stored:
        # An active constraint is a small difference of larger terms, and has their rounding error.
        yield "constraints", stored["constraints"], np.hstack([today.g, today.h]), 1e-10 * sizes
    if "feasible" not in stored:
        return
    tolerances = problem.tolerances()
    if not tolerances.depend_on_sizes(today.g, today.h):
        yield "violation", stored["violation"], today.violation, 1e-8
        yield "feasibility", stored["feasible"], today.feasible, 0.0
    elif stored["feasible"]:  # the run judged by the sizes that it had learnt, which are not stored
        yield "feasibility", True, tolerances.nearly_met(today.g, today.h), 0.0
