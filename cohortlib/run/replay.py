"""Answering a resumed method from its checkpoint, so that no design is paid for twice."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array, Problem, Values, join
from cohortlib.run.best_design import BestDesign
from cohortlib.run.ledger import Ledger
from cohortlib.storage.checkpoint import Checkpoint
from cohortlib.storage.recheck import changed_values

MOST_RECHECKED = 20
_LEAST_PATIENCE = 100_000  # designs in a row that the file already knows


def _key(design: Array) -> bytes:
    return (design + 0.0).tobytes()  # the sum turns -0.0 into 0.0


def require_same_model(file: Checkpoint, problem: Problem, recheck: bool) -> None:
    """Recheck the best stored design, and one with each option of a category that it lacks."""
    best = BestDesign(problem)
    for designs, values in file.batches:
        best.consider(designs, values, spent=0)
    change = file.changed_data
    if recheck and not change and not best.values.failed[0]:
        sizes = best.tolerances.reach.ends(best.values.g.shape[1] + best.values.h.shape[1])[1]
        witnesses = chain(
            [(best.design, best.values)], _with_other_options(file, problem, best.design)
        )
        changes = (changed_values(problem, design, values, sizes) for design, values in witnesses)
        change = next(filter(None, islice(changes, MOST_RECHECKED)), "")
    if change:
        raise ValueError(
            f"{file.path} was made with another model: {change}. It was left as it is. To start "
            f"anew from its best design, use another file and x0={best.design.tolist()}."
        )


def _with_other_options(
    file: Checkpoint, problem: Problem, best: Array
) -> Iterator[tuple[Array, Values]]:
    """An option's price may have changed, and the best design would not show it."""
    columns = np.flatnonzero(problem.space.unordered)
    if not columns.size:
        return
    seen = set(enumerate(best[columns]))
    for designs, values in file.batches:
        for row in np.flatnonzero(~values.failed):
            if not seen >= (options := set(enumerate(designs[row, columns]))):
                seen |= options
                yield designs[row], values[[row]]


class Replay:
    """Tells the method what it was told before, for as long as it asks the same again.

    If it asks for something else, the rest of the file is counted at once, and from then on any
    stored design is answered free of charge.
    """

    def __init__(self, file: Checkpoint, ledger: Ledger) -> None:
        self._file, self._ledger = file, ledger
        self._next, self._on_track = 0, file.same_budget and not file.superseded
        self._memory: dict[bytes, tuple[Values, int]] = {}
        self._free_in_a_row = 0
        ledger.nfev += file.superseded

    @property
    def going_in_circles(self) -> bool:
        """Whether the method proposes nothing but stored designs, and so would never end."""
        return self._free_in_a_row > 10 * self._ledger.nfev + _LEAST_PATIENCE

    @property
    def _unfinished(self) -> bool:
        return self._next < len(self._file.batches)

    def answer(self, designs: Array) -> tuple[Array, list[Values]]:
        """Which of these designs the file knows, and the values of those."""
        heard, told = [], 0
        while self._unfinished and told < len(designs):
            stored, values = self._file.batches[self._next]
            if not np.array_equal(stored, designs[told : told + len(stored)]):
                self.count_the_rest()
                break
            self._count_next()
            heard.append(values)
            told += len(stored)
        known = np.arange(len(designs)) < told
        if self._memory:
            found = [self._memory.get(_key(design)) for design in designs[told:]]
            known[told:] = [entry is not None for entry in found]
            if recalled := [values[[row]] for values, row in filter(None, found)]:
                heard.append(join(recalled))
            self._free_in_a_row = self._free_in_a_row + len(designs) if known.all() else 0
        return known, heard

    def count_the_rest(self) -> None:
        """The method has left the stored run's path."""
        if self._unfinished and self._on_track:
            self._on_track = False
            checks.warn(
                f"{self._file.path} parts from this run after {self._ledger.nfev} evaluations, as "
                "can happen with another machine, version or method. Its designs all still count, "
                "and none is evaluated again, but the run will differ from an unbroken one."
            )
        while self._unfinished:
            self._count_next()

    def _count_next(self) -> None:
        file, ledger = self._file, self._ledger
        designs, values = file.batches[self._next]
        ledger.count(designs, ledger.shaped(values))
        self._next += 1
        if self._unfinished:
            return  # no limit applies until the whole file has been counted
        ledger.stop_at_a_limit()
        if not (ledger.done or self._on_track):
            self._memory = {
                _key(design): (values, row)
                for designs, values in file.batches
                for row, design in enumerate(designs)
            }
