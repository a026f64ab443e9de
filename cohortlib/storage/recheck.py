"""Whether today's model still gives the values that a file has stored.

Nothing can be told from a model's code, which may read its limits from anywhere. So a stored
design is evaluated again.
"""

import contextlib
from dataclasses import dataclass

import numpy as np

from cohortlib.problem import Array, Problem, Values

RETRIES = 2


@dataclass(frozen=True)
class Correction:
    """The values that a recheck gave to the best design so far, in place of those stored."""

    values: Values
    new_model: bool  # the new values were steady, so the difference is not noise


def evaluated_again(problem: Problem, design: Array) -> Values:
    """Today's values of one design. A failure may be an accident, so it is tried again."""
    for _ in range(RETRIES):
        with contextlib.suppress(Exception):
            if not (values := problem.evaluate(design)).failed[0]:
                return values
    return problem.evaluate(design)


def _same(first: Values, second: Values, sizes: Array) -> bool:
    if (first.g.shape, first.h.shape) != (second.g.shape, second.h.shape):
        return False
    a, b = (np.concatenate([values.f, *values.g, *values.h]) for values in (first, second))
    # An active constraint is a small difference of larger terms, and has their rounding error.
    rounding = np.append(0, 1e-10 * np.fmin(np.abs(sizes), 1))
    return np.allclose(a, b, rtol=1e-6, atol=rounding, equal_nan=True)


def recheck(
    problem: Problem, design: Array, stored: Values, sizes: Array, path: object
) -> tuple[Correction | None, str]:
    """Today's values of a checkpoint's best design, with a warning, if they are not those stored.

    `sizes` says how large each constraint can be. The file is refused if it shows the design as
    feasible, and the model steadily says otherwise.
    """
    first = today = evaluated_again(problem, design)
    differs = not _same(today, stored, sizes)
    if not differs and today.feasible[0] == stored.feasible[0]:
        return None, ""
    reshaped = (today.g.shape, today.h.shape) != (stored.g.shape, stored.h.shape)
    if differs and not reshaped:
        today = evaluated_again(problem, design)
    steady = differs and not reshaped and _same(first, today, sizes)
    finding = f"The best design in {path} was {_described(stored)}, and is now {_described(today)}."
    if reshaped or (steady and stored.feasible[0] and not today.feasible[0]):
        advice = "The file was left as it is. Use another file."
        raise ValueError(f"{finding} The model has changed. {advice}")
    if steady:
        return Correction(today, new_model=True), (
            f"{finding} The model seems to have changed. The result goes by today's values, and "
            "any budget that is left goes to a new search from that design."
        )
    return Correction(today, new_model=False), (
        f"{finding} The model is noisy, or seems to have changed. The result goes by today's "
        "values, but the stored ones still guide the search. To start afresh, use another file."
    )


def _described(values: Values) -> str:
    if values.failed[0]:
        return "one on which the model fails"
    verdict = "feasible" if values.feasible[0] else "infeasible"
    limits = np.concatenate([*values.g, *np.abs(values.h)])
    largest = f", largest of {len(limits)} constraints {limits.max():+.4g}" if len(limits) else ""
    return f"{verdict} (objective {values.f[0]:.7g}{largest})"
