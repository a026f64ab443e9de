"""Whether today's model still gives the values that a file has stored.

Nothing can be told from a model's code, which may read its limits from anywhere. So a stored
design is evaluated again.
"""

import contextlib

import numpy as np

from cohortlib.problem import Array, Problem, Values

RETRIES = 2


def evaluated_again(problem: Problem, design: Array) -> Values:
    """Today's values of one design. A failure may be an accident, so it is tried again."""
    for _ in range(RETRIES):
        with contextlib.suppress(Exception):
            if not (values := problem.evaluate(design)).failed[0]:
                return values
    return problem.evaluate(design)


def _same(first: Values, second: Values) -> bool:
    a, b = (np.concatenate([values.f, *values.g, *values.h]) for values in (first, second))
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-10, equal_nan=True)


def recheck(problem: Problem, design: Array, stored: Values, path: object) -> tuple[Values, str]:
    """Today's values of a checkpoint's best design, and a warning if they are not those stored.

    The file is refused if it shows the design as feasible, and the model steadily says otherwise.
    """
    today = evaluated_again(problem, design)
    if _same(today, stored) and today.feasible[0] == stored.feasible[0]:
        return today, ""
    finding = f"The best design in {path} was {_described(stored)}, and is now {_described(today)}."
    changed = (today.g.shape, today.h.shape) != (stored.g.shape, stored.h.shape)
    if stored.feasible[0] and not today.feasible[0] and not _same(today, stored):
        changed = changed or _same(today, evaluated_again(problem, design))
    if changed:
        advice = "The file was left as it is. Use another file."
        raise ValueError(f"{finding} The model has changed. {advice}")
    return today, (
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
