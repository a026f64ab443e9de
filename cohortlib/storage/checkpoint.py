"""A run's evaluations, saved as they are made, so that none is ever paid for twice."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib.methods.search import Search
from cohortlib.problem import Array, Problem, Values, join
from cohortlib.storage import jsonl
from cohortlib.storage.recheck import changed_data, data_of
from cohortlib.storage.settings import checkpoint_options, penalty_values


def _stored(values: Array) -> Any:
    """JSON has no infinity, and null would come back as NaN, which means a failure."""
    return (
        np.where(np.isinf(values), values.astype(str), values.astype(object))
        if np.isinf(values).any()
        else values
    )


def _record(values: Values) -> jsonl.Record:
    return {"f": values.f, "g": _stored(values.g), "h": _stored(values.h)}


class Checkpoint:
    """One run's file. Opening it resumes it, if it exists."""

    def __init__(
        self,
        path: str | Path,
        problem: Problem,
        method: str,
        arguments: dict[str, Any],
        search: Search,
        seeded: bool,
    ) -> None:
        self.path = path
        self._unnamed = replace(problem, constraint_names=(), equality_names=())
        earlier = jsonl.stored_settings(path, "checkpoint") or {}
        if earlier and not seeded:
            search.rng.bit_generator.state = earlier["rng"]
        #: The method's arguments, with which the stored run goes on.
        self.arguments, recorded = checkpoint_options(method, arguments, earlier.get("options"))
        self.same_budget = earlier.get("max_evaluations", search.budget) == search.budget
        data = data_of(problem)
        settings = {
            "problem": problem.signature(),
            "data": earlier.get("data", data),
            "method": method,
            "options": recorded,
            "penalty_values": penalty_values(arguments.get("penalty")),
            "max_evaluations": earlier.get("max_evaluations", search.budget),
            "x0": search.start,
            "rng": search.rng.bit_generator.state,
        }
        self._journal = jsonl.Journal(path, "checkpoint", settings)
        self._names: tuple[Any, Any] = ((), ())
        self.batches: list[tuple[Array, Values]] = []
        #: How many further evaluations the file holds, whose values are void.
        self.superseded = 0
        #: What has changed in the problem's own data, if anything.
        self.changed_data = changed_data(data, earlier.get("data"))
        self._read()
        spent = self.superseded + sum(len(designs) for designs, _ in self.batches)
        if spent > search.budget:
            self.close()
            raise ValueError(
                f"{path} already holds {spent:,} evaluations, so max_evaluations cannot be "
                f"{search.budget:,}. It was left as it is."
            )

    def _read(self) -> None:
        for record in self._journal.records:
            if "g_names" in record:
                self._names = tuple(record["g_names"]), tuple(record["h_names"])
            if found := record.get("rechecked"):
                self._supersede(self._values(found))
            self.batches.append((np.array(record["x"], dtype=float), self._values(record)))

    def _supersede(self, rechecked: Values) -> None:
        """An older file may record a change of model. Only its best design was evaluated anew."""
        designs = np.vstack([designs for designs, _ in self.batches])
        values = join([values for _, values in self.batches])
        losses = -values.f if self._unnamed.maximize else values.f
        order = np.lexsort((np.where(values.feasible, losses, values.violation), ~values.feasible))
        self.batches = [(designs[order[:1]], rechecked)]
        self.superseded += len(designs) - 1

    def _values(self, record: jsonl.Record) -> Values:
        f, g, h = (np.array(record[key], dtype=float) for key in "fgh")
        values = self._unnamed.judge(len(f), f, g, h)
        values.g_names, values.h_names = self._names
        return values

    def save(self, designs: Array, values: Values) -> None:
        record = {"x": designs, **_record(values)}
        names = tuple(values.g_names), tuple(values.h_names)
        if names != self._names:
            record |= {"g_names": names[0], "h_names": names[1]}
        self._journal.append(record)
        self._names = names

    def close(self) -> None:
        self._journal.close()
