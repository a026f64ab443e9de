"""A run turned inside out, as ask and tell."""

import inspect
from functools import partial
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

from cohortlib.problem import Array, Problem, Values
from cohortlib.run.driver import drive
from cohortlib.run.loop import Loop
from cohortlib.run.pausing import Pausable
from cohortlib.run.registry import DEFAULT_METHOD, Method
from cohortlib.run.result import Result
from cohortlib.run.solver import solve

_ONLY_FOR_SOLVE = ("time_limit", "callback", "progress", "workers")


class Optimizer:
    """A run that you drive yourself: `ask` for designs, evaluate them, `tell` their values.

    The arguments are those of `solve`, but for `time_limit`, `callback`, `progress` and
    `workers`. The problem needs no objective, since the values come from you. If it has one, a
    checkpoint is rechecked with it on resuming, as in `solve`. Otherwise the stored values are
    trusted.
    """

    def __init__(self, problem: Problem, method: Method = DEFAULT_METHOD, **arguments: Any) -> None:
        for name in _ONLY_FOR_SOLVE:
            if name in arguments:
                raise ValueError(f"{name} is only for solve. Optimizer leaves evaluating to you.")
        call = inspect.signature(solve).bind(problem, method, **arguments)
        call.apply_defaults()
        self.problem = problem
        self._loop = Loop(SimpleNamespace(**call.arguments))
        self._steps = Pausable(partial(drive, self._loop))
        self._advance()

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return self._loop.ledger.done

    @property
    def status(self) -> str:
        return self._loop.ledger.status

    @property
    def nfev(self) -> int:
        return self._loop.ledger.nfev

    def ask(self) -> Array:
        """The designs that await their values, one a row. Asking again gives the same ones."""
        return self._loop.ask()

    def tell(self, f: ArrayLike | Values, g: Any = None, h: Any = None) -> None:
        """Give the values of the designs asked for, or of just the first few of them.

        Pass the `Values` from `problem.evaluate`, or `f` with one number a design and `g`
        and `h` with one row a design. A design that failed has NaN for its `f` and its rows.
        """
        if self._loop.own:
            self._steps.require_resumable()  # first, so that a refusal counts nothing
        self._loop.accept(f if isinstance(f, Values) else self.problem.judge_external(f, g, h))
        self._advance()

    def result(self) -> Result:
        """The best design so far."""
        return self._loop.result()

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        self._loop.abandon(status, unanswered)
        if self._steps.in_its_thread:
            self._advance()  # which unwinds the method

    def close(self) -> None:
        """End a run that you leave unfinished, and let the method clean up."""
        self.stop("interrupted")

    def _advance(self) -> None:
        """Let the method go on until a design awaits its values, or the run is over."""
        try:
            next(self._steps, None)
        except BaseException:
            self._loop.ledger.stop("error")
            raise
