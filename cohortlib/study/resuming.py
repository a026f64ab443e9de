"""Continuing a stored study, but never with another model or another method."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cohortlib import checks
from cohortlib.checking.judging import learn_sizes
from cohortlib.problem import Array, Problem, Values
from cohortlib.storage import jsonl
from cohortlib.storage.recheck import changed_data, evaluated_again
from cohortlib.storage.settings import study_options
from cohortlib.study.case import Case


def as_begun(
    cases: Sequence[Case], stored: jsonl.Record | None
) -> tuple[list[Case], list[jsonl.Record]]:
    """The cases as they are to run, and their settings as the file is to hold them.

    A stored study keeps its reading and its penalty, and what was then known of each benchmark.
    """
    earlier = {(c["problem"], c["method"]): c for c in (stored or {}).get("cases", [])}
    running, recorded = [], []
    for case in cases:
        then = earlier.get((case.name, case.label), {})
        if case.evidence and then.get("evidence"):
            if then["best_known"] != case.best_known:
                began = f"{then['best_known']}, as when the study began"
                checks.warn(f"Success on {case.name!r} is still judged by {began}.")
            case = replace(case, best_known=then["best_known"], evidence=then["evidence"])
        options, kept = study_options(case.method, case.options, then.get("options"))
        running.append(replace(case, options=options))
        recorded.append(case.settings() | {"options": kept})
        if change := changed_data(recorded[-1]["data"], then.get("data")):
            raise ValueError(
                f"The study's file was made with another model of {case.name!r}: {change}. It was "
                "left as it is. Use another file."
            )
    return running, recorded


def require_same_models(
    cases: Sequence[Case],
    header: jsonl.Record | None,
    records: list[jsonl.Record],
    path: str | Path | None,
) -> None:
    """Evaluate each stored trial's design again, which costs little beside the trial.

    A loosened limit leaves a feasible design feasible, so its constraints are compared too.
    """
    problems = {case.name: case.problem for case in cases}
    absolute = {case["problem"] for case in (header or {}).get("cases", []) if "data" not in case}
    for record in (record for record in records if record["fun"] is not None):
        name = record["problem"]
        values = evaluated_again(problems[name], record["x"])
        tolerances = problems[name].tolerances()
        checked = [("objective", values.f, [record["fun"]], 0.0)]
        # A trial judged by the sizes that it had learnt, and those are not stored.
        if not tolerances.depend_on_sizes(values.g, values.h):
            checked.append(("violation", values.violation, [record["violation"]], 1e-8))
            checked.append(("feasibility", values.feasible, [record["feasible"]], 0.0))
        elif record["feasible"]:
            checked.append(("feasibility", tolerances.nearly_met(values.g, values.h), [True], 0.0))
        if "constraints" in record:
            checked.append(
                ("constraints", np.append(values.g, values.h), record["constraints"], 1e-10)
            )
        for what, now, stored, slack in checked:
            now, then = (np.array(jsonl.plain(part), dtype=float) for part in (now, stored))
            if now.shape != then.shape or not np.allclose(now, then, 1e-6, slack, equal_nan=True):
                raise ValueError(
                    f"{path} was made with another model of {name!r}: the {what} of a stored "
                    "design changed. Use another file."
                )
        if name in absolute and record["feasible"] and not values.feasible[0]:
            _require_still_feasible(name, problems[name], np.array(record["x"]), values)


def _require_still_feasible(name: str, problem: Problem, x: Array, values: Values) -> None:
    """A file with no `data` had absolute tolerances, and may have passed what we now refuse."""
    learn_sizes(problem, x, values, budget=100)
    if not problem.tolerances().rejudged(values).feasible[0]:
        raise ValueError(
            "The study's file was made with absolute tolerances, by which it passed an infeasible "
            f"design of {name!r}. Use another file or, to go on as before, state tolerance=1e-9 "
            "and equality_tolerance=1e-4."
        )


def require_same_method(case: Case, records: list[jsonl.Record], path: str | Path | None) -> None:
    """Run one stored trial of a reader's method again. It must try the very same designs.

    Its code would not tell, as it may take its settings or its parts from anywhere.
    """
    own = [r for r in records if (r["problem"], r["method"]) == (case.name, case.label)]
    # Before trials said whose method they ran, only a reader's left a trail.
    if any(record.get("own", "trail" in record) != callable(case.method) for record in own):
        whose = "the library's" if callable(case.method) else "your own"
        raise ValueError(
            f"{path} was made with another version of {case.label!r}: {whose}. Use another file."
        )
    if not own or not callable(case.method):
        return
    stored = max(own, key=lambda record: record["nfev"])
    if case.repeated(stored["seed"], stored["nfev"]) != stored["trail"]:
        raise ValueError(
            f"{path} was made with another version of {case.label!r}: seed {stored['seed']} now "
            f"tries other designs on {case.name!r}. Use another file. If you have not edited the "
            "method, see that all its random numbers come from search.rng."
        )
