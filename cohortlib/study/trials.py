"""Running problems x methods x seeds into one table, saving each trial as it ends."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd

from cohortlib import benchmarks, checks
from cohortlib.json_types import Record
from cohortlib.methods.search import DEFAULT_BUDGET
from cohortlib.problem import Problem
from cohortlib.run.registry import Method, name_of
from cohortlib.run.workers import parallel
from cohortlib.storage import jsonl
from cohortlib.study.case import Case
from cohortlib.study.resuming import Progress

MOST_TRIALS = 1_000_000
_KEY = ["problem", "method", "seed"]
_NUMBERS = ["fun", "violation", "nfev_to_best_known", "best_known"]
_MEASURED = ["fun", "feasible", "violation", "solved", "nfev", "nfev_to_best_known", "cpu_seconds"]
_DESCRIBED = ["maximize", "best_known", "evidence"]
_OBJECTS = ["improvements", "trail", "x0", "signature"]  # None where a file does not have them


def run(
    problems: Iterable[str] | Mapping[str, Problem | str],
    methods: Method | Iterable[Method] | Mapping[str, Any],
    seeds: int | Iterable[int] = 30,
    *,
    max_evaluations: int = DEFAULT_BUDGET,
    best_known: Mapping[str, float] | None = None,
    path: str | Path | None = None,
    workers: int = -1,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve every problem with every method and seed, and return one row a trial.

    >>> import cohortlib as cl
    >>> trials = cl.study.run(
    ...     ["three-bar"], ["ci-sapf", "cbo"], seeds=2, max_evaluations=100, progress=False
    ... )
    >>> trials[["problem", "method", "seed", "feasible"]]
         problem   method  seed  feasible
    0  three-bar  ci-sapf     0      True
    1  three-bar  ci-sapf     1      True
    2  three-bar      cbo     0      True
    3  three-bar      cbo     1      True

    Every trial starts from a fresh copy of its method and options, so nothing that one trial
    keeps can reach the next, or reach you. A method of your own that does not repeat its first
    trial exactly is refused, as its trials would not be independent.

    Args:
        problems: Benchmark ids, or by name your own problems (and ids, if you like).
        methods: Method names and your own functions, or by label the arguments of `solve`, such as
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
        listed = _listed(methods)
        methods = {name_of(method): method for method in listed}
        if len(methods) < len(listed):
            raise ValueError("Two methods have one name. Give a dict that labels each of them.")
    names = _listed(problems)
    best_known = {} if best_known is None else dict(best_known)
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
            options = dict(arguments) if isinstance(arguments, Mapping) else {"method": arguments}
            method = options.pop("method", label)
            budget = options.pop("max_evaluations", max_evaluations)
            cases.append(Case(name, problem, label, method, budget, options, value, evidence))
    return run_cases(cases, seeds, path=path, workers=workers, progress=progress)


def _listed(names: Any) -> list[Any]:
    names = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    if not all(isinstance(name, str) or callable(name) for name in names):
        raise TypeError("Give a list of names, or a dict that names each problem or method.")
    # By identity, since a callable object need not be hashable.
    return list({name if isinstance(name, str) else id(name): name for name in names}.values())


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
    seeds = list(islice(seeds, MOST_TRIALS + 1))
    if len(seeds) * len(cases) > MOST_TRIALS:
        raise ValueError(f"The study has more than the limit of {MOST_TRIALS:,} trials.")
    seeds = list(dict.fromkeys(checks.whole("A seed", seed, 0) for seed in seeds))
    if not cases or not seeds:
        raise ValueError("A study needs at least one problem, one method and one seed.")
    pair, count = Counter(case.key for case in cases).most_common(1)[0]
    if count > 1:
        raise ValueError(f"Two cases share the name and label {pair}.")
    workers = -1 if workers == -1 else checks.whole("workers", workers, 1)

    with closing(Progress(cases, seeds, path)) as study:
        done = {tuple(trial[key] for key in _KEY) for trial in study.trials}
        jobs = [
            joblib.delayed(case.trial)(seed, is_first=seed == seeds[0])
            for seed in seeds
            for case in study.cases
            if (*case.key, seed) not in done
        ]
        pool = parallel(workers, return_as="generator_unordered", batch_size=1)
        total = len(cases) * len(seeds)
        for trial in tqdm(pool(jobs), "trials", total, initial=len(done), disable=not progress):
            study.add(trial)
    _warn_of_beaten_values(study.cases, study.trials)
    return _table(study.settings, study.trials)


def _warn_of_beaten_values(cases: Sequence[Case], records: list[Record]) -> None:
    by_key = {case.key: case for case in cases}
    beaten = {}
    for record in records:
        case = by_key[record["problem"], record["method"]]
        if record["feasible"] and case.beats_best_known(record["fun"]):
            beaten[case.name] = f"{record['fun']:.7g}, and the best known is {case.best_known:.7g}"
    for name, values in beaten.items():
        checks.warn(
            f"A trial on {name!r} reached {values}. It counts as solved, but check that value and "
            "the model before you trust the success rates."
        )


def load(path: str | Path) -> pd.DataFrame:
    """The trials saved in a study file, finished or not."""
    contents = jsonl.read(path, "study")
    return _table(contents.settings, contents.records)


def _table(settings: Record, records: list[Record]) -> pd.DataFrame:
    cases = [
        case | {"x0": case["options"].get("x0"), "signature": case.get("variables")}
        for case in settings["cases"]
    ]
    described = ["problem", "method", *_DESCRIBED, "max_evaluations", "x0", "signature"]
    plan = pd.DataFrame(cases, columns=described)
    plan = plan.merge(pd.DataFrame({"seed": settings["seeds"]}), how="cross")
    trials = pd.DataFrame(
        records, columns=[*_KEY, *_MEASURED, "x", "version", "improvements", "trail"]
    )
    table = plan.merge(trials.drop_duplicates(_KEY), on=_KEY).astype(dict.fromkeys(_NUMBERS, float))
    table["violation"] = table["violation"].fillna(np.inf)
    table[_OBJECTS] = table[_OBJECTS].astype(object).where(table[_OBJECTS].notna(), None)
    table["solved"] = table["nfev_to_best_known"].notna()
    if len(versions := table["version"].unique()) > 1:
        checks.warn(
            f"These trials were run by cohortlib {' and '.join(sorted(versions))}, whose methods "
            "may differ. The column `version` tells them apart."
        )
    return table[[*_KEY, *_MEASURED, "x", *_DESCRIBED, "version", "max_evaluations", *_OBJECTS]]
