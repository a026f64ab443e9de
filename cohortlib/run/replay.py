"""Answering a resumed method from its checkpoint, so that no design is paid for twice."""

from collections import deque

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array, Values, join
from cohortlib.run.ledger import Ledger
from cohortlib.storage.checkpoint import Checkpoint
from cohortlib.storage.recheck import recheck

_LEAST_PATIENCE = 100_000  # designs in a row that the file already knows


def _key(design: Array) -> bytes:
    return (design + 0.0).tobytes()  # the sum turns -0.0 into 0.0


class Replay:
    """Tells the method what it was told before, for as long as it asks the same again.

    If it asks for something else, the rest of the file is counted at once, and from then on any
    stored design is answered free of charge.
    """

    def __init__(self, file: Checkpoint, ledger: Ledger, recheck: bool) -> None:
        self._file, self._ledger, self._recheck = file, ledger, recheck
        self._uncounted = deque(file.batches)
        self._on_track = file.same_budget
        self._memory: dict[bytes, tuple[Values, int]] = {}
        self._free_in_a_row = 0

    @property
    def going_in_circles(self) -> bool:
        """Whether the method proposes nothing but stored designs, and so would never end."""
        return self._free_in_a_row > 10 * self._ledger.nfev + _LEAST_PATIENCE

    def answer(self, designs: Array) -> tuple[Array, list[Values]]:
        """Which of these designs the file knows, and the values of those."""
        heard, told = [], 0
        while self._uncounted and told < len(designs):
            stored, values = self._uncounted[0]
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
        if self._uncounted and self._on_track:
            self._on_track = False
            checks.caution(
                f"{self._file.path} parts from this run after {self._ledger.nfev} evaluations, as "
                "can happen with another machine, version or method. Its designs all still count, "
                "and none is evaluated again, but the run will differ from an unbroken one."
            )
        while self._uncounted:
            self._count_next()

    def _count_next(self) -> None:
        designs, values = self._uncounted.popleft()
        ledger = self._ledger
        ledger.count(designs, ledger.shaped(values))
        if self._uncounted:
            return  # no limit applies until the whole file has been counted, and checked
        if self._recheck and not ledger.best.values.failed[0]:
            self._check_the_best()
        ledger.stop_at_a_limit()
        if not (ledger.done or self._on_track):
            self._memory = {
                _key(design): (values, row)
                for designs, values in self._file.batches
                for row, design in enumerate(designs)
            }

    def _check_the_best(self) -> None:
        """The result will be this design or a new one, so no other stored design needs a check."""
        best = self._ledger.best
        try:
            values, doubt = recheck(best.problem, best.design, best.values, self._file.path)
        except BaseException:
            self._file.close()
            raise
        if doubt:
            self._ledger.warnings.append(checks.caution(doubt))
            best.correct(values)
