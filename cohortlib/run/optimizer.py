"""A run turned inside out, as ask and tell."""

import inspect
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from cohortlib.problem import Problem, Values
from cohortlib.run import pausing
from cohortlib.run.loop import Designs, Loop, Seed
from cohortlib.run.registry import DEFAULT_METHOD, Method, configure


class Optimizer(Loop):
    """A run that you drive yourself: `ask` for designs, evaluate them, `tell` their values.

    The arguments are those of `solve`. The problem needs no objective, since the values
    come from you. If it has one, a checkpoint is rechecked with it on resuming, as in `solve`.
    Otherwise the stored values are trusted.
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
        recheck: bool = True,
        **options: Any,
    ) -> None:
        configure(method, options, beside=list(inspect.signature(Optimizer).parameters)[:-1])
        super().__init__(
            problem,
            method,
            options,
            rng=rng,
            max_evaluations=max_evaluations,
            x0=x0,
            target=target,
            patience=patience,
            history=history,
            checkpoint=checkpoint,
            recheck=recheck,
        )
        self._proposals = (
            pausing.as_generator(self.begin, self.search) if self._own else self.begin()
        )
        self._advance(first=True)

    def tell(self, f: ArrayLike | Values, g: Any = None, h: Any = None) -> None:
        """Give the values of the designs asked for, or of just the first few of them.

        Pass the `Values` from `problem.evaluate`, or `f` with one number a design and `g`
        and `h` with one row a design. A design that failed has NaN for its `f` and its rows.
        """
        if self._own:
            pausing.require_free_to_go_on(self.search)  # first, so that a refusal counts nothing
        self.accept(f if isinstance(f, Values) else self.problem.judge_told(f, g, h))
        self._advance()

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        super().stop(status, unanswered)
        self._release()

    def close(self) -> None:
        """Let the method clean up, if you leave the run unfinished."""
        self._proposals.close()

    def _release(self) -> None:
        """A reader's method may hold what the next run needs, such as a lock of SciPy's."""
        if self._own and self.done and pausing.in_its_own_thread(self.search):
            self.close()

    def _advance(self, first: bool = False) -> None:
        """Let the method go on, until it proposes a design that must be evaluated."""
        try:
            if first:
                self._send(None)
            while self.answered:
                self._send(self.scores())
        except BaseException:
            self.stop("error")
            raise
        self._release()

    def _send(self, scores: Any) -> None:
        try:
            points = self._proposals.send(scores)
        except StopIteration as end:
            self.end(end.value)
            return
        try:
            self.propose(points)
        except ValueError as fault:
            self._proposals.throw(fault)  # so that it shows the method's own line
            raise
