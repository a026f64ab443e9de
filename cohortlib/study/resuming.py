"""Continuing a stored study, but never with another model or another method."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cohortlib import checks
from cohortlib.checking.judging import learn_sizes
from cohortlib.json_types import Record, jsonable
from cohortlib.problem import Array
from cohortlib.storage.journal import Journal
from cohortlib.storage.recheck import changed_data, changed_values
from cohortlib.storage.settings import study_options
from cohortlib.storage.upgrade import UNRECORDED
from cohortlib.study.case import Case


class Progress:
    """A study's cases and its finished trials, which are also kept in a file if there is a path.

    Attributes:
        cases: The cases as they are to run. A stored study keeps its defaults, and what was then
            known of each benchmark.
        settings: The seeds and the cases, as in a file's header.
        trials: The record of each finished trial.
    """

    def __init__(self, cases: Sequence[Case], seeds: list[int], path: str | Path | None) -> None:
        self.cases = list(cases)
        self.trials: list[Record] = []
        self._seeds = seeds
        self._path = path
        self._journal: Journal | None = None
        if not path:
            self._settings_given({})
            return
        self._journal = Journal(path, "study", self._settings_given)
        self.trials = self._journal.records
        try:
            for case in self.cases:
                own = [t for t in self.trials if (t["problem"], t["method"]) == case.key]
                self._require_same_model(case, own)
                self._require_same_method(case, own)
        except BaseException:
            self.close()
            raise

    def add(self, trial: Record) -> None:
        if self._journal:
            self._journal.append(trial)
        self.trials.append(trial)

    def close(self) -> None:
        if self._journal:
            self._journal.close()

    def _settings_given(self, stored: Record) -> Record:
        self._stored = {(c["problem"], c["method"]): c for c in stored.get("cases", [])}
        self.cases = [_as_begun(case, self._stored.get(case.key, {})) for case in self.cases]
        described = [case.settings() for case in self.cases]
        for case, today in zip(self.cases, described, strict=True):
            if change := changed_data(today["data"], self._stored.get(case.key, {})):
                raise self._refusal(f"another model of {case.name!r}: {change}")
        self.settings: Record = jsonable({"seeds": self._seeds, "cases": described})
        return self.settings

    def _require_same_model(self, case: Case, trials: list[Record]) -> None:
        """Evaluate each stored trial's design again, which costs little beside the trial."""
        for trial in trials:
            if trial["fun"] is not None and (change := changed_values(case.problem, trial)):
                raise self._refusal(f"another model of {case.name!r}: {change}")
            had_absolute_tolerances = self._stored[case.key]["data"] is UNRECORDED
            if had_absolute_tolerances and trial["feasible"] and not _feasible(case, trial["x"]):
                raise self._refusal(
                    f"absolute tolerances, which passed an infeasible design of {case.name!r}",
                    " Or, to go on as before, state tolerance=1e-9 and equality_tolerance=1e-4.",
                )

    def _require_same_method(self, case: Case, trials: list[Record]) -> None:
        """Run one stored trial of a user's method again. It must try the very same designs.

        Its code would not tell, as it may take its settings or its parts from anywhere.
        """
        is_own = callable(case.method)
        if any(trial["own"] != is_own for trial in trials):
            whose = "the library's" if is_own else "your own"
            raise self._refusal(f"another version of {case.label!r}: {whose}")
        if not (trials and is_own):
            return
        longest = max(trials, key=lambda trial: trial["nfev"])
        if case.repeated(longest["seed"], longest["nfev"]) != longest["trail"]:
            raise self._refusal(
                f"another version of {case.label!r}: seed {longest['seed']} now tries other "
                f"designs on {case.name!r}",
                " If you have not edited the method, see that all its random numbers come from "
                "search.rng.",
            )

    def _refusal(self, made_with: str, advice: str = "") -> ValueError:
        return ValueError(
            f"{self._path} was made with {made_with}. It was left as it is. Use another file."
            + advice
        )


def _as_begun(case: Case, stored: Record) -> Case:
    if case.evidence and stored.get("evidence"):
        if stored["best_known"] != case.best_known:
            began = f"{stored['best_known']}, as when the study began"
            checks.warn(f"Success on {case.name!r} is still judged by {began}.")
        case = replace(case, best_known=stored["best_known"], evidence=stored["evidence"])
    return replace(case, options=study_options(case.method, case.options, stored))


def _feasible(case: Case, x: Array) -> bool:
    """By today's tolerances, for which the constraints' sizes may have to be measured."""
    values = case.problem.evaluate(x)
    if not values.feasible[0]:
        learn_sizes(case.problem, np.array(x), values, budget=100)
    return bool(case.problem.tolerances().rejudged(values).feasible[0])
