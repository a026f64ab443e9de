"""Driving a method's generator, turned inside out as ask and tell."""

import inspect
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib.problem import Array, Problem, Values
from cohortlib.run.ledger import Ledger
from cohortlib.run.loop import Loop
from cohortlib.run.registry import DEFAULT_METHOD, Method, configure, name_of, require_room
from cohortlib.run.result import Result

Seed = int | np.random.Generator | np.random.SeedSequence | None
Designs = ArrayLike | Mapping[str, Any] | Sequence[Mapping[str, Any]]


class Optimizer:
    """A run that you drive yourself: `ask` for designs, evaluate them, `tell` their values.

    The arguments are those of `solve`. The problem needs no objective, since the values
    come from you. For the same reason nothing is checked when a checkpoint is resumed: its
    values are trusted, unless the problem has a model and you pass `recheck=True`.
    """

    def __init__(
        self,
        problem: Problem,
        method: Method = DEFAULT_METHOD,
        *,
        rng: Seed = None,
        max_evaluations: int = 10_000,
        x0: Designs | None = None,
        target: float | None = None,
        patience: int | None = None,
        history: bool = True,
        checkpoint: str | Path | None = None,
        recheck: bool = False,
        **options: Any,
    ) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a cohortlib.Problem, not {problem!r:.60}.")
        generator, arguments = configure(
            method, options, beside=list(inspect.signature(Optimizer).parameters)[:-1]
        )
        self._ledger = Ledger(problem, max_evaluations, target, patience)
        if isinstance(method, str):
            require_room(arguments, len(problem.space), self._ledger.budget)
        method = name_of(method)
        start = None if x0 is None else problem.space.encode_each(x0)
        self._loop = loop = Loop(self._ledger, method, arguments, _generator(rng), start, history)
        if checkpoint:
            loop.store_in(checkpoint, seeded=rng is not None, recheck=recheck)
        self.problem, self.method, self.history = problem, method, loop.history
        self._start = partial(generator, loop.search, **loop.arguments)
        self._proposals, self._heard_only_failures = self._start(), False
        self._send(None)
        self._advance()

    @property
    def status(self) -> str:
        return self._ledger.status

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return self._ledger.done

    @property
    def nfev(self) -> int:
        return self._ledger.nfev

    def ask(self) -> Array:
        """The designs that await their values, one a row. Asking again gives the same ones."""
        return self._loop.ask()

    def tell(self, f: ArrayLike | Values, g: Any = None, h: Any = None) -> None:
        """Give the values of the designs asked for, or of just the first few of them.

        Pass the `Values` from `problem.evaluate`, or `f` with one number a design and `g`
        and `h` with one row a design. A design that failed has NaN for its `f` and its rows.
        """
        self._loop.tell(f if isinstance(f, Values) else self.problem.judge_told(f, g, h))
        self._advance()

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        self._loop.stop(status, unanswered)

    def close(self) -> None:
        """Let the method clean up, after the last `tell`."""
        self._proposals.close()

    def result(self) -> Result:
        """The best design so far."""
        return self._loop.result()

    def _advance(self) -> None:
        """Let the method go on, until it proposes a design that must be evaluated."""
        loop = self._loop
        while loop.answered:
            scores = loop.scores()
            if self._ledger.shape is None:
                self._heard_only_failures = True
            elif self._heard_only_failures:
                # The method has learnt nothing but a wrong number of constraints: start it again.
                loop.search.start = self.problem.space.encode_each(self._ledger.best.design)
                self._proposals.close()
                self._proposals, self._heard_only_failures = self._start(), False
                self._send(None)
                continue
            self._send(scores)

    def _send(self, scores: Any) -> None:
        try:
            # Infinite values are routine inside a method: they mark failed designs.
            with np.errstate(over="ignore", invalid="ignore"):
                points = self._proposals.send(scores)
        except StopIteration as end:
            self._loop.end(end.value or "")
        else:
            self._loop.propose(points)


def _generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None, not {rng!r}."
        ) from error
