"""Making a `Result` from the state of a run."""

import math
from typing import Any

import numpy as np

from cohortlib.problem import Array, Category, Choice, Integer, Problem, Values
from cohortlib.run.best_design import BestDesign
from cohortlib.run.ledger import Ledger
from cohortlib.run.noise import report_noise
from cohortlib.run.recorder import Recorder
from cohortlib.run.result import Result
from cohortlib.version import VERSION

ACTIVE_MARGIN = 1e-3


def result_of(method: str, ledger: Ledger, recorder: Recorder, noise: Array | None) -> Result:
    """The best design so far. `noise` is what the method has measured, if anything."""
    problem, best = ledger.problem, ledger.best
    values = best.values
    g, h, violated = problem.named(best.design, values, best.tolerances)
    broken = set(violated)
    # From now on `problem.evaluate` judges this design as the run did.
    problem.reach = problem.reach.joined(best.tolerances.reach)
    message = ledger.reason + _shortcomings(best, values)
    if ledger.status != "target":
        message += recorder.advice.given(best.lowest)
    ledger.review()
    result = Result(
        x=best.design.copy(),
        fun=math.nan if math.isinf(values.violation[0]) else float(values.f[0]),
        feasible=bool(values.feasible[0]),
        violation=float(values.violation[0]),
        nfev=ledger.nfev,
        message=message,
        status=ledger.status,
        method=method,
        design=_by_name(problem, best.design),
        labels=_labels(problem, best.design),
        units={v.name: v.unit for v in problem.variables if v.unit},
        objective_name=problem.objective_name,
        objective_unit=problem.objective_unit,
        constraints=g,
        equalities=h,
        active=[name for name in g if g[name] >= -ACTIVE_MARGIN and name not in broken],
        violated=violated,
        improvements=np.array(best.improvements, dtype=float).reshape(-1, 2),
        history=recorder.history,
        failed=best.failed,
        warnings=list(dict.fromkeys(ledger.warnings)),
        found_at=best.found_at,
        checked=problem.scope,
        version=VERSION,
    )
    if noise is not None:
        report_noise(result, noise, ledger)
    return result


def _shortcomings(best: BestDesign, values: Values) -> str:
    """What the message must say of failed designs, and of a best one that is infeasible."""
    if not best.found_at:
        return " No design was evaluated."
    if math.isinf(values.violation[0]):
        return " No feasible design: the model gave NaN or infinity for every one tried."
    words = f" The model failed on {best.failed:,} of the designs." if best.failed else ""
    if not best.improvements:
        words += " No feasible design was found; this one violates the constraints least."
        if values.h.size and best.tolerances.nearly_met(values.g, values.h)[0]:
            words += " If it is near enough, state an equality_tolerance."
    return words


def _by_name(problem: Problem, x: Array) -> dict[str, Any]:
    """The design as the user would write it. `x` is NaN if nothing was evaluated."""
    design: dict[str, Any] = {}
    for variable, value in zip(problem.variables, x.tolist(), strict=True):
        if isinstance(variable, Category) and value.is_integer():
            design[variable.name] = variable.labels[int(value)]
        elif isinstance(variable, Integer) and value.is_integer():
            design[variable.name] = int(value)
        else:
            design[variable.name] = value
    return design


def _labels(problem: Problem, x: Array) -> dict[str, str]:
    """The names of the chosen catalogue entries, where they have names."""
    labels = {
        variable.name: variable.labels[list(variable.values).index(value)]
        for variable, value in zip(problem.variables, x.tolist(), strict=True)
        if isinstance(variable, Choice) and variable.labels and not math.isnan(value)
    }
    return {name: label for name, label in labels.items() if label}
