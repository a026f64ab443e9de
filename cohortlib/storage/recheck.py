"""Whether today's problem is the one with which a file was made.

Its data can be compared. But nothing can be told from a model's code, which may read its limits
from anywhere, so a stored design is evaluated again.
"""

import contextlib
import hashlib
import json
from collections.abc import Mapping

import numpy as np

from cohortlib.problem import Array, Problem, Values
from cohortlib.problem.feasibility import Unstated
from cohortlib.storage.jsonl import plain

RETRIES = 2
FEWEST_REPEATS, MOST_REPEATS = 5, 12  # from which to measure noise
# A stored best design was lucky by some three deviations, and a few repeats may understate them.
NOISE_DEVIATIONS = 8


def data_of(problem: Problem) -> dict[str, str]:
    """A digest of each table that the problem holds, by the words for that table."""
    tables = {
        f"the properties of {variable.name!r}": properties
        for variable in problem.variables
        if (properties := getattr(variable, "properties", None))
    }
    if limits := problem.scipy_limits():
        tables["the constraints' bounds or coefficients"] = limits
    tolerances = problem.tolerance, problem.equality_tolerance
    tables["the tolerances that are stated"] = [not isinstance(t, Unstated) for t in tolerances]
    texts = {what: json.dumps(plain(table), sort_keys=True) for what, table in tables.items()}
    return {what: hashlib.sha256(text.encode()).hexdigest()[:12] for what, text in texts.items()}


def changed_data(today: Mapping[str, str], stored: Mapping[str, str] | None) -> str:
    """Which of the tables in `data_of` is not as stored, if any. A file may not record them."""
    if stored is None:
        return ""
    changed = [what for what in [*today, *stored] if today.get(what) != stored.get(what)]
    return f"{changed[0]} have changed" if changed else ""


def evaluated_again(problem: Problem, design: Array) -> Values:
    """Today's values of one design. A failure may be an accident, so it is tried again."""
    for _ in range(RETRIES):
        with contextlib.suppress(Exception):
            if not (values := problem.evaluate(design)).failed[0]:
                return values
    return problem.evaluate(design)


def changed_values(problem: Problem, design: Array, stored: Values, sizes: Array) -> str:
    """How a design's values differ from those stored, if by more than the model's own noise.

    `sizes` says how large each constraint can be, up to 1.
    """
    then, repeats = _row(stored), list[Array]()
    # An active constraint is a small difference of larger terms, and has their rounding error.
    rounding = np.append(0, 1e-10 * sizes)
    while len(repeats) < MOST_REPEATS:
        today = evaluated_again(problem, design)
        if today.failed[0] or (today.g.shape, today.h.shape) != (stored.g.shape, stored.h.shape):
            break
        repeats.append(_row(today))
        if np.allclose(repeats[-1], then, rtol=1e-6, atol=rounding):
            return ""
        if len(repeats) >= FEWEST_REPEATS:
            noise = np.nan_to_num(repeats, neginf=0).std(axis=0, ddof=1)
            margin = rounding + NOISE_DEVIATIONS * noise
            if np.allclose(np.mean(repeats, axis=0), then, rtol=1e-6, atol=margin):
                return ""
    return f"a stored design had {_described(stored)}, and now has {_described(today)}"


def _row(values: Values) -> Array:
    return np.concatenate([values.f, *values.g, *values.h])


def _described(values: Values) -> str:
    if values.failed[0]:
        return "no values, as the model fails"
    limits = np.concatenate([*values.g, *np.abs(values.h)])
    largest = (
        f" and a largest constraint of {limits.max():+.4g} (of {len(limits)})"
        if len(limits)
        else ""
    )
    return f"the objective {values.f[0]:.7g}{largest}"
