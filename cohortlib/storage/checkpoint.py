"""A run's evaluations, saved as they are made, so that none is ever paid for twice."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib.json_types import Record
from cohortlib.methods.search import DEFAULT_BUDGET, Search
from cohortlib.problem import Array, Problem, Values
from cohortlib.storage.journal import Journal
from cohortlib.storage.recheck import changed_data, data_of
from cohortlib.storage.settings import checkpoint_options, penalty_values


class Checkpoint:
    """One run's file. Opening it resumes it, if it exists.

    Attributes:
        resumed: Whether the file was begun by an earlier call.
        options: The method's options, with which the stored run goes on.
        same_budget: Whether the file was begun with today's budget.
        changed_data: What has changed in the problem's own data, if anything.
        batches: The stored designs, with their values.
        void: How many further evaluations the file holds, whose values no longer apply.
    """

    def __init__(
        self,
        path: str | Path,
        problem: Problem,
        method: str,
        options: dict[str, Any],
        search: Search,
        seeded: bool,
    ) -> None:
        def settings_given(stored: Record) -> Record:
            self.resumed = bool(stored)
            if stored and not seeded:
                search.rng.bit_generator.state = stored["rng"]
            data = data_of(problem)
            if search.may_stop and stored.get("max_evaluations"):
                # A run that was begun with a budget, as all used to be, goes on to one.
                search.may_stop = False
                search.budget = max(stored["max_evaluations"], DEFAULT_BUDGET)
            budget = None if search.may_stop else search.budget
            first_budget = stored.get("max_evaluations", budget)
            self.options = checkpoint_options(method, options, stored)
            self.same_budget = first_budget == budget
            self.changed_data = changed_data(data, stored)
            return {
                "problem": problem.signature(),
                "data": stored.get("data", data),  # a change is refused later, with the best design
                "method": method,
                "options": self.options,
                "penalty_values": penalty_values(options.get("penalty")),
                "max_evaluations": first_budget,
                "x0": search.start,
                "rng": search.rng.bit_generator.state,
            }

        self.path = path
        self._journal = Journal(path, "checkpoint", settings_given)
        self._names: tuple[Any, Any] = ((), ())  # of g and h, which are written when they change
        unnamed = replace(problem, constraint_names=(), equality_names=())
        self.batches = [self._batch(record, unnamed) for record in self._journal.records]
        self.void = sum(record.get("void", 0) for record in self._journal.records)
        spent = self.void + sum(len(designs) for designs, _ in self.batches)
        if spent > search.budget:
            self.close()
            raise ValueError(
                f"{path} already holds {spent:,} evaluations, so max_evaluations cannot be "
                f"{search.budget:,}. It was left as it is."
            )

    def _batch(self, record: Record, problem: Problem) -> tuple[Array, Values]:
        if "g_names" in record:
            self._names = tuple(record["g_names"]), tuple(record["h_names"])
        designs, f, g, h = (np.array(record[key], dtype=float) for key in "xfgh")
        values = problem.judge(len(f), f, g, h)
        values.g_names, values.h_names = self._names
        return designs, values

    def save(self, designs: Array, values: Values) -> None:
        record = {"x": designs, "f": values.f, "g": _stored(values.g), "h": _stored(values.h)}
        names = tuple(values.g_names), tuple(values.h_names)
        if names != self._names:
            record |= {"g_names": names[0], "h_names": names[1]}
        self._journal.append(record)
        self._names = names

    def close(self) -> None:
        self._journal.close()


def _stored(values: Array) -> Any:
    """JSON has no infinity, and null would come back as NaN, which means a failure."""
    infinite = np.isinf(values)
    if not infinite.any():
        return values
    return np.where(infinite, values.astype(str), values.astype(object))
