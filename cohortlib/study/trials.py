"""Running problems x methods x seeds into one table, saving each trial as it ends."""

import hashlib
import json
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from threadpoolctl import ThreadpoolController

from cohortlib import benchmarks, checks
from cohortlib.problem import Problem
from cohortlib.run.registry import configure
from cohortlib.run.solver import solve
from cohortlib.storage import jsonl
from cohortlib.storage.recheck import evaluated_again
from cohortlib.storage.settings import penalty_values, with_reading
from cohortlib.version import VERSION

_KEY = ["problem", "method", "seed"]
_NUMBERS = ["fun", "violation", "nfev_to_best_known", "best_known"]
_MEASURED = ["fun", "feasible", "violation", "solved", "nfev", "nfev_to_best_known", "cpu_seconds"]
_DESCRIBED = ["maximize", "best_known", "evidence"]
# The arguments of `solve` that a trial may have.
_RUN_OPTIONS = ("target", "patience", "time_limit", "x0")
_FIRST_VERSION = "0.1.0"  # whose trials do not say so


@dataclass
class Case:
    """One problem and one configured method, to be run once for each seed.

    `best_known` serves only to score the trials. The method never sees it.
    """

    name: str
    problem: Problem
    label: str
    method: str
    max_evaluations: int
    options: Mapping[str, Any] = field(default_factory=dict)
    best_known: float | None = None
    evidence: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.problem, Problem):
            raise TypeError(f"{self.name!r} must be a Problem, not {self.problem!r:.60}.")
        self.max_evaluations = checks.whole("max_evaluations", self.max_evaluations, 1)
        if self.best_known is not None:
            self.best_known = checks.finite(f"best_known of {self.name!r}", self.best_known)
        self._penalty()

    def _penalty(self) -> Any:
        own = {name: value for name, value in self.options.items() if name not in _RUN_OPTIONS}
        return configure(self.method, own, beside=_RUN_OPTIONS)[1]["penalty"]

    def settings(self) -> jsonl.Record:
        signature = json.dumps(self.problem.signature()).encode()
        return {
            "problem": self.name,
            "method": self.label,
            "algorithm": self.method,
            "options": self.options,
            "penalty_values": penalty_values(self._penalty()),
            "max_evaluations": self.max_evaluations,
            "variables": hashlib.sha256(signature).hexdigest()[:12],
            "maximize": bool(self.problem.maximize),
            "best_known": self.best_known,
            "evidence": self.evidence,
        }


def run(
    problems: Iterable[str] | Mapping[str, Problem | str],
    methods: Iterable[str] | Mapping[str, Mapping[str, Any]],
    seeds: int | Iterable[int] = 30,
    *,
    max_evaluations: int = 10_000,
    best_known: Mapping[str, float] | None = None,
    path: str | Path | None = None,
    workers: int = -1,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve every problem with every method and seed, and return one row a trial.

    Args:
        problems: Benchmark ids, or by name your own problems (and ids, if you like).
        methods: Method names, or by label the arguments of `solve`, such as
            `{"slow": {"method": "ci-sapf", "R": 0.99}}`. Beside the method's options, these
            may be `max_evaluations`, `target`, `patience`, `time_limit` and `x0`.
        seeds: How many seeds, counting from 0, or the seeds themselves.
        max_evaluations: The budget of each trial.
        best_known: For your own problems, the values against which success is judged.
        path: A file to which each trial is saved as it ends. If it exists, the study resumes.
        workers: The number of processes (-1 for all cores). The table does not depend on it.
        progress: Show a progress bar.
    """
    if not isinstance(methods, Mapping):
        methods = {method: {} for method in _listed(methods)}
    names, best_known = _listed(problems), {} if best_known is None else dict(best_known)
    checks.require_known("problem in best_known", best_known, names)
    cases = []
    for name in names:
        problem = problems[name] if isinstance(problems, Mapping) else name
        value, evidence = None, ""
        if isinstance(problem, str):
            known = benchmarks.info(problem)
            problem, value, evidence = benchmarks.get(problem), known.best_f, known.evidence
        value = best_known.get(name, value)
        for label, arguments in methods.items():
            options = dict(arguments)
            method = options.pop("method", label)
            budget = options.pop("max_evaluations", max_evaluations)
            cases.append(Case(name, problem, label, method, budget, options, value, evidence))
    return run_cases(cases, seeds, path=path, workers=workers, progress=progress)


def _listed(names: Iterable[str]) -> list[str]:
    names = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    if not all(isinstance(name, str) for name in names):
        raise TypeError("Give a list of names, or a dict that names each problem or method.")
    return list(dict.fromkeys(names))


def run_cases(
    cases: Sequence[Case],
    seeds: int | Iterable[int] = 30,
    *,
    path: str | Path | None = None,
    workers: int = -1,
    progress: bool = True,
) -> pd.DataFrame:
    """`run`, for a study in which each problem has its own budget or settings."""
    from tqdm.auto import tqdm

    seeds = seeds if isinstance(seeds, Iterable) else range(checks.whole("seeds", seeds, 1))
    seeds = list(dict.fromkeys(checks.whole("A seed", seed, 0) for seed in seeds))
    if not cases or not seeds:
        raise ValueError("A study needs at least one problem, one method and one seed.")
    pair, count = Counter((case.name, case.label) for case in cases).most_common(1)[0]
    if count > 1:
        raise ValueError(f"Two cases share the name and label {pair}.")
    workers = -1 if workers == -1 else checks.whole("workers", workers, 1)

    cases, recorded = _with_readings(cases, jsonl.stored_settings(path, "study"))
    settings = jsonl.plain({"seeds": seeds, "cases": recorded})
    file = jsonl.Journal(path, "study", settings) if path else None
    try:
        records = file.records if file else []
        _require_same_models(cases, records, path)
        done = {tuple(record[key] for key in _KEY) for record in records}
        jobs = [
            joblib.delayed(_trial)(case, seed, with_constraints=seed == seeds[0])
            for seed in seeds
            for case in cases
            if (case.name, case.label, seed) not in done
        ]
        pool = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1)
        total = len(cases) * len(seeds)
        for record in tqdm(pool(jobs), "trials", total, initial=len(done), disable=not progress):
            if file:
                file.append(record)
            records.append(record)
    finally:
        if file:
            file.close()
    return _table(settings, records)


def _with_readings(
    cases: Sequence[Case], stored: jsonl.Record | None
) -> tuple[list[Case], list[jsonl.Record]]:
    """The cases as they are to run, and their settings as the file is to hold them."""
    earlier = {(c["problem"], c["method"]): c["options"] for c in (stored or {}).get("cases", [])}
    running, recorded = [], []
    for case in cases:
        options, kept = with_reading(
            case.method, case.options, earlier.get((case.name, case.label))
        )
        running.append(replace(case, options=options))
        recorded.append(case.settings() | {"options": kept})
    return running, recorded


def load(path: str | Path) -> pd.DataFrame:
    """The trials saved in a study file, finished or not."""
    return _table(*jsonl.read(path, "study"))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _trial(case: Case, seed: int, with_constraints: bool = False) -> jsonl.Record:
    # With one BLAS thread, sums round alike however many workers there are.
    with _thread_pools().limit(limits=1):
        start = time.thread_time()
        budget = case.max_evaluations
        result = solve(
            case.problem,
            case.method,
            rng=seed,
            max_evaluations=budget,
            history=False,
            **case.options,
        )
        seconds = time.thread_time() - start
    if result.status == "interrupted":
        raise KeyboardInterrupt  # a trial cut short must not be saved as a whole one
    reached = []
    if case.best_known is not None:
        counts, values = result.improvements.T
        target = benchmarks.target_near(case.best_known, case.problem.maximize)
        reached = counts[values >= target if case.problem.maximize else values <= target].tolist()
    record = {
        "problem": case.name,
        "method": case.label,
        "seed": seed,
        "fun": result.fun,
        "feasible": result.feasible,
        "violation": result.violation,
        "nfev": result.nfev,
        "nfev_to_best_known": int(reached[0]) if reached else None,
        "cpu_seconds": round(seconds, 4),
        "x": result.x,
        "version": VERSION,
    }
    if with_constraints:
        record["constraints"] = [*result.constraints.values(), *result.equalities.values()]
    return jsonl.plain(record)


def _require_same_models(
    cases: Sequence[Case], records: list[jsonl.Record], path: str | Path | None
) -> None:
    """Evaluate each stored trial's design again, which costs little beside the trial.

    A loosened limit leaves a feasible design feasible, so its constraints are compared too.
    """
    problems = {case.name: case.problem for case in cases}
    for record in (record for record in records if record["fun"] is not None):
        name = record["problem"]
        values = evaluated_again(problems[name], record["x"])
        checked = [
            ("objective", values.f, [record["fun"]], 0.0),
            ("violation", values.violation, [record["violation"]], 1e-8),
            ("feasibility", values.feasible, [record["feasible"]], 0.0),
        ]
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


def _table(settings: jsonl.Record, records: list[jsonl.Record]) -> pd.DataFrame:
    plan = pd.DataFrame(settings["cases"])[["problem", "method", *_DESCRIBED]]
    plan = plan.merge(pd.DataFrame({"seed": settings["seeds"]}), how="cross")
    records = [{"version": _FIRST_VERSION} | record for record in records]
    trials = pd.DataFrame(records, columns=[*_KEY, *_MEASURED, "x", "version"])
    table = plan.merge(trials.drop_duplicates(_KEY), on=_KEY).astype(dict.fromkeys(_NUMBERS, float))
    table["violation"] = table["violation"].fillna(np.inf)
    table["solved"] = table["nfev_to_best_known"].notna()
    if len(versions := table["version"].unique()) > 1:
        checks.caution(
            f"These trials were run by cohortlib {' and '.join(sorted(versions))}, whose methods "
            "may differ. The column `version` tells them apart."
        )
    return table[[*_KEY, *_MEASURED, "x", *_DESCRIBED, "version"]]
