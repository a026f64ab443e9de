"""The one loop behind every method, turned inside out as ask and tell."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.methods.search import Cohort, Scores, Search
from cohortlib.problem import Array, Problem, Values, join
from cohortlib.run.best_design import Incumbent
from cohortlib.run.history import Attempt, History
from cohortlib.run.penalty_advice import Settling
from cohortlib.run.registry import DEFAULT_METHOD, configure
from cohortlib.run.result import Result
from cohortlib.storage.checkpoint import Checkpoint

Seed = int | np.random.Generator | np.random.SeedSequence | None
Designs = ArrayLike | Mapping[str, Any] | Sequence[Mapping[str, Any]]

REASONS = {
    "running": "The run has not finished.",
    "budget": "The budget of evaluations is spent.",
    "target": "The target value was reached.",
    "stalled": "Nothing has improved for as many evaluations as the patience allows.",
    "exhausted": "The method has no design left to try.",
    "time": "The time limit was reached.",
    "callback": "The callback stopped the run.",
    "interrupted": "The run was interrupted.",
    "error": "An error stopped the run.",
}
# Spaces up to this size are ticked off design by design, so a run ends when none is left.
_COUNTABLE = 100_000
_ARGUMENTS = ("rng", "max_evaluations", "x0", "target", "patience", "history", "checkpoint")


class Optimizer:
    """A run that you drive yourself: `ask` for designs, evaluate them, `tell` their values.

    The arguments are those of `solve`. The problem needs no objective, since the values
    come from you.
    """

    def __init__(
        self,
        problem: Problem,
        method: str = DEFAULT_METHOD,
        *,
        rng: Seed = None,
        max_evaluations: int = 10_000,
        x0: Designs | None = None,
        target: float | None = None,
        patience: int | None = None,
        history: bool = True,
        checkpoint: str | Path | None = None,
        **options: Any,
    ) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a cohortlib.Problem, not {problem!r:.60}.")
        generator, arguments = configure(method, options, beside=_ARGUMENTS)
        self.problem, self.method, self.status = problem, method, "running"
        self.history = History() if history else None
        self._target = None if target is None else checks.finite("target", target)
        self._patience = np.inf if patience is None else checks.whole("patience", patience, 1)
        self._incumbent = Incumbent(problem)
        self._search = Search(
            problem.space,
            _generator(rng),
            checks.whole("max_evaluations", max_evaluations, 1),
            problem.tolerance,
            problem.equality_tolerance,
            self._report,
            None if x0 is None else problem.space.encode_each(x0),
        )
        self._size = problem.space.size
        countable = self._size <= min(self._search.budget, _COUNTABLE)
        self._seen: set[bytes] | None = set() if countable else None
        self._settling = Settling(arguments["penalty"], problem.tolerance)
        self._warnings = [*problem.warnings, *(w for v in problem.variables for w in v.warnings)]
        self._nfev, self._reasons, self._reviewed = 0, dict(REASONS), -1
        self._shape: Values | None = None  # the first values that showed the constraints
        self._checkpoint, self._recalling = None, False
        if checkpoint:
            self._checkpoint = Checkpoint(
                checkpoint, problem, method, arguments, self._search, rng is not None
            )
            arguments = self._checkpoint.arguments

        self._start = partial(generator, self._search, **arguments)
        self._proposals, self._heard_blanks = self._start(), False
        self._heard: list[Values] = []
        self._pending: Array = np.empty((0, len(problem.space)))
        self._order: Array | None = None  # from the order of hearing to that of the proposal
        self._advance(None)
        if self._checkpoint:
            self._resume(self._checkpoint)

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return self.status != "running"

    @property
    def nfev(self) -> int:
        return self._nfev

    def ask(self) -> Array:
        """The designs that await their values, one a row. Asking again gives the same ones."""
        self._require_running()
        last = min(self._search.budget, self._incumbent.found_at + self._patience)
        return self._pending[: int(last) - self.nfev].copy()

    def tell(self, f: ArrayLike | Values, g: Any = None, h: Any = None) -> None:
        """Give the values of the designs asked for, or of just the first few of them.

        Pass the `Values` from `problem.evaluate`, or `f` with one number a design and `g`
        and `h` with one row a design. A design that failed has NaN for its `f` and its rows.
        """
        if not self._heard:  # the rest of a batch may still come in after the run has ended
            self._require_running()
        values = self._shaped(f if isinstance(f, Values) else self.problem.judge_told(f, g, h))
        asked = min(len(self._pending), self._search.budget - self.nfev)
        if not 0 < len(values.f) <= asked:
            raise ValueError(
                f"tell got values for {len(values.f)} designs, but {asked} were asked."
            )
        designs = self._pending[: len(values.f)]
        if self._checkpoint:
            self._checkpoint.save(designs, values)  # first, so that a failure counts nothing
        self._count(designs, values)
        self._hear(values)
        self._carry_on()

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        self._nfev += unanswered
        self.status = status
        self._release()

    def result(self) -> Result:
        """The best design so far."""
        reason = self._reasons[self.status]
        result = self._incumbent.result(self.method, self.nfev, self.status, reason, self.history)
        if self.status != "target":
            result.message += self._settling.advice(self._search.best_feasible)
        if self.done and self._reviewed != self.nfev:
            self._reviewed, review = self.nfev, self.problem.review
            found = self._incumbent.swallowed(result)
            found += review(result.x) if review and np.isfinite(result.fun) else []
            self._warnings += map(checks.caution, found)
        result.warnings = list(dict.fromkeys(self._warnings))
        return result

    def _require_running(self) -> None:
        if self.done:
            raise RuntimeError(f"The run is over. {self._reasons[self.status]}")

    def _release(self) -> None:
        if self.done and self._checkpoint:
            self._checkpoint.close()

    def _shaped(self, values: Values) -> Values:
        if self._shape is None and not values.blank:
            self._shape = values
        return values if self._shape is None else values.shaped_like(self._shape)

    def _count(self, designs: Array, values: Values) -> None:
        """Spend budget, keep the best design, and decide whether to stop."""
        best = self._incumbent
        best.consider(designs, values, self.nfev)
        self._nfev += len(designs)
        if best.improvements:
            self._search.best_feasible = best.sign * best.fun
        if self._seen is not None:
            self._seen.update(map(bytes, np.ascontiguousarray(designs)))
        if self._target is not None and best.sign * best.fun <= best.sign * self._target:
            self.status = "target"
        elif self._seen is not None and len(self._seen) == self._size:
            self.status = "exhausted"
        elif self.nfev >= self._search.budget:
            self.status = "budget"

    def _hear(self, values: Values) -> None:
        self._heard.append(values)
        self._pending = self._pending[len(values.f) :]
        if not len(self._pending):
            self._pass_on()

    def _pass_on(self) -> None:
        """Give the method the values of its whole proposal."""
        values = join(self._heard) if self._order is None else join(self._heard)[self._order]
        values, self._heard, self._order = self._shaped(values), [], None
        self._search.nfev += len(values.f)
        if self._shape is None:
            self._heard_blanks = True
        elif self._heard_blanks:
            # Until now every design failed, so the method has learnt nothing but a wrong shape.
            self._search.start = self.problem.space.encode_each(self._incumbent.design)
            self._proposals, self._heard_blanks = self._start(), False
            return self._advance(None)
        f = np.where(values.failed, np.inf, self._incumbent.sign * values.f)
        return self._advance(Scores(f, values.violation, values.feasible, values.g, values.h))

    def _advance(self, scores: Any) -> None:
        try:
            # Infinite values are routine inside a method: they mark failed designs.
            with np.errstate(over="ignore", invalid="ignore"):
                self._pending = self.problem.space.decode(self._proposals.send(scores))
        except StopIteration as end:
            if not self.done:
                self.status = "exhausted"
                self._reasons["exhausted"] = end.value or REASONS["exhausted"]

    def _report(
        self,
        cohort: Cohort,
        followed: Array | None = None,
        box: tuple[Array, Array] | None = None,
        spins: Array | None = None,
    ) -> None:
        self._settling.watch(cohort)
        if self.history is not None:
            attempt = Attempt(
                nfev=self.nfev,
                best=self._incumbent.fun,
                x=self.problem.space.decode(cohort.points),
                points=cohort.points,
                f=self._incumbent.sign * cohort.f,
                violation=cohort.violation,
                penalty=cohort.phi - cohort.f,
                phi=cohort.phi,
                followed=followed,
                box=box,
                spins=spins,
            )
            self.history.attempts.append(attempt)

    def _resume(self, stored: Checkpoint) -> None:
        """Tell the method what it was told before, for as long as it asks the same again."""
        if stored.model_changed:
            doubt = f"The model seems to have changed since {stored.path} was begun."
            self._warnings.append(checks.caution(f"{doubt} If it has, use another file."))
        on_track = True
        for designs, values in stored.batches:
            if on_track and not np.array_equal(designs, self._pending[: len(designs)]):
                on_track = False
                if stored.same_budget:
                    checks.caution(
                        f"{stored.path} parts from this run after {self.nfev} evaluations, as can "
                        "happen with another machine or version. Its designs all still count, "
                        "and none is evaluated again, but the run will differ from an unbroken one."
                    )
            self._count(designs, self._shaped(values))
            if on_track:
                self._hear(values)
        self._recalling = not (on_track and stored.same_budget)
        self._carry_on()

    def _carry_on(self) -> None:
        if not self.done and self.nfev - self._incumbent.found_at >= self._patience:
            self.status = "stalled"
        self._recall()

    def _recall(self) -> None:
        """Answer from the checkpoint whatever it knows of the pending designs, at no cost."""
        idle_until = self._search.nfev + 10 * self.nfev + _COUNTABLE
        while self._recalling and self._checkpoint and not self.done and self._order is None:
            known, values = self._checkpoint.recall(self._pending)
            told = sum(len(part.f) for part in self._heard)
            arrival = np.concatenate([np.flatnonzero(known), np.flatnonzero(~known)])
            self._order = np.concatenate([np.arange(told), told + arrival.argsort()])
            self._heard, self._pending = self._heard + values, self._pending[~known]
            if not len(self._pending):
                self._pass_on()
                if self._search.nfev > idle_until:
                    self.status = "exhausted"
        self._release()


def _generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None, not {rng!r}."
        ) from error
