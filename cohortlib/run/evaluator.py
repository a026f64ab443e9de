"""The work that `solve` does and `Optimizer` leaves to you: giving designs to the model."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from cohortlib.problem import Array, Problem, Values
from cohortlib.run.loop import Loop
from cohortlib.run.progress import ProgressBar
from cohortlib.run.result import Result

MapLike = Callable[[Callable, Iterable], Iterable]


class Evaluator:
    """Evaluates a loop's batches, and between them calls back and moves the progress bar.

    `mapper` and `shares` are as `workers.pool` gives them. `deadline` is by `time.time`, which is
    the clock that workers share.
    """

    def __init__(
        self,
        loop: Loop,
        mapper: MapLike,
        shares: int | None,
        deadline: float,
        callback: Callable[[Result], bool | None] | None,
        bar: ProgressBar,
    ) -> None:
        self._loop = loop
        self._ledger = loop.ledger
        self._mapper = mapper
        self._shares = shares
        self._deadline = deadline
        self._callback = callback
        self._bar = bar
        self._callback_due = False

    def evaluate(self) -> None:
        """Give the loop the values of its pending designs, unless the run ends first."""
        self.call_back()
        if self._ledger.nfev and time.time() > self._deadline and not self._ledger.done:
            self._ledger.stop("time")  # the method or the callback has used it up
        if self._ledger.done:
            return
        pieces = self._pieces()
        on_time = self._in_turn(pieces) if self._mapper is map else self._in_parallel(pieces)
        if not on_time and not self._ledger.done:
            self._ledger.stop("time")
        self._callback_due = True

    def call_back(self) -> None:
        """Show the last batch. That waits until the method has its scores, and has reported."""
        if self._callback and self._callback_due:
            self._callback_due = False
            if self._callback(self._loop.result()) and not self._ledger.done:
                self._ledger.stop("callback")

    def _pieces(self) -> list[Array]:
        """The pending designs, in the portions in which the model gets them."""
        designs = self._loop.ask()
        if not self._loop.problem.vectorized or self._shares is None:
            return list(designs[:, None])
        # A square table of constraints could be either way round. One design alone shows which.
        pieces = [designs[:1]] if self._ledger.nfev == 0 else []
        rest = designs[len(pieces) :]
        if self._shares > 1 and len(rest) > 1:
            pieces += np.array_split(rest, min(self._shares, len(rest)))
        elif len(rest):
            pieces.append(rest)
        return pieces

    def _in_turn(self, pieces: list[Array]) -> bool:
        """Evaluate each piece in this process, and say whether there is time left."""
        for piece in pieces:
            handed_out = self._ledger.nfev + len(piece)
            try:
                self._accept(self._loop.problem.evaluate(piece))
            except BaseException:
                self._ledger.stop("error", unanswered=handed_out - self._ledger.nfev)
                raise
            if self._ledger.done or time.time() > self._deadline:
                break
        return time.time() <= self._deadline

    def _in_parallel(self, pieces: list[Array]) -> bool:
        """As `_in_turn`. Workers get all the pieces at once, so all count however the run ends.

        The exception is a piece that a worker returns untouched, as the time is up.
        """
        ledger, late = self._ledger, False
        handed_out = ledger.nfev + sum(map(len, pieces))
        evaluate = partial(_evaluate_in_time, self._loop.problem, self._deadline)
        try:
            outcomes = iter(self._mapper(evaluate, pieces))
            for piece in pieces:
                values = _checked(next(outcomes))
                if values is None:
                    late = True
                    handed_out -= len(piece)
                elif not late:
                    self._accept(values)
        except BaseException:
            ledger.stop("error", unanswered=handed_out - ledger.nfev)
            raise
        if late and not ledger.done:
            ledger.stop("time", unanswered=handed_out - ledger.nfev)
        return time.time() <= self._deadline

    def _accept(self, values: Values) -> None:
        self._loop.accept(values)
        self._bar.update()


def _evaluate_in_time(problem: Problem, deadline: float, designs: Array) -> Values | None:
    return problem.evaluate(designs) if time.time() <= deadline else None


def _checked(outcome: Any) -> Values | None:
    if not isinstance(outcome, Values | None):
        raise TypeError(
            f"workers must give results, as `map` does, not a {type(outcome).__name__}. "
            "With Dask, pass client.get_executor().map."
        )
    return outcome
