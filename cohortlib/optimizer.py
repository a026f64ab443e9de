"""The one loop behind every method, turned inside out as ask and tell."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks, journal
from cohortlib.history import Attempt, History
from cohortlib.incumbent import Incumbent
from cohortlib.methods import DEFAULT_METHOD, configure, with_reading
from cohortlib.methods.search import Cohort, Scores, Search
from cohortlib.problem import Problem, Values, join
from cohortlib.result import Result
from cohortlib.settling import Settling
from cohortlib.variables import Array

Seed = int | np.random.Generator | np.random.SeedSequence | None

REASONS = {
    "running": "The run has not finished.",
    "budget": "The budget of evaluations is spent.",
    "target": "The target value was reached.",
    "exhausted": "The method has no design left to try.",
    "time": "The time limit was reached.",
    "callback": "The callback stopped the run.",
    "interrupted": "The run was interrupted.",
    "error": "An error stopped the run.",
}
# Spaces up to this size are ticked off design by design, so a run ends when none is left.
_COUNTABLE = 100_000
_ARGUMENTS = ("rng", "max_evaluations", "x0", "target", "history", "checkpoint")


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
        x0: ArrayLike | Mapping[str, float] | None = None,
        target: float | None = None,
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
        self._incumbent = Incumbent(problem)
        self._search = Search(
            problem.space,
            _generator(rng),
            checks.whole("max_evaluations", max_evaluations, 1),
            problem.tolerance,
            problem.equality_tolerance,
            self._report,
            None if x0 is None else problem.space.encode(x0),
        )
        self._size = problem.space.size
        countable = self._size <= min(self._search.budget, _COUNTABLE)
        self._seen: set[bytes] | None = set() if countable else None
        self._checkpoint = checkpoint
        self._settling = Settling(arguments["penalty"], problem.tolerance)
        stored: list[journal.Record] = []
        if checkpoint:
            arguments, stored = self._open_checkpoint(checkpoint, arguments, rng)

        self._proposals = generator(self._search, **arguments)
        self._heard: list[Values] = []
        self._pending: Array = np.empty((0, len(problem.space)))
        self._advance(None)
        self._replay(stored)

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return self.status != "running"

    @property
    def nfev(self) -> int:
        return self._search.nfev

    def ask(self) -> Array:
        """The designs that await their values, one a row. Asking again gives the same ones."""
        self._require_running()
        return self._pending[: self._search.budget - self.nfev].copy()

    def tell(self, f: ArrayLike | Values, g: Any = None, h: Any = None) -> None:
        """Give the values of the designs asked for, or of just the first few of them.

        Pass the `Values` from `problem.evaluate`, or `f` with one number a design and `g`
        and `h` with one row a design.
        """
        if not self._heard:  # the rest of a batch may still come in after the run has ended
            self._require_running()
        if not isinstance(f, Values):
            f = self.problem.judge(np.size(f) if np.ndim(f) else None, f, g, h)
        asked = min(len(self._pending), self._search.budget - self.nfev)
        if not 0 < len(f.f) <= asked:
            raise ValueError(f"tell got values for {len(f.f)} designs, but {asked} were asked.")
        designs = self._pending[: len(f.f)]
        self._count(designs, f)
        if self._checkpoint:
            record: journal.Record = {"x": designs, "f": f.f, "g": f.g, "h": f.h}
            if self.nfev == len(designs):
                record |= {"g_names": f.g_names, "h_names": f.h_names}
            journal.append(self._checkpoint, record)
        self._hear(f)

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        self._search.nfev += unanswered
        self.status = status

    def result(self) -> Result:
        """The best design so far."""
        reason = REASONS[self.status]
        result = self._incumbent.result(self.method, self.nfev, self.status, reason, self.history)
        if self.status != "target":
            result.message += self._settling.advice(self._search.best_feasible)
        return result

    def _require_running(self) -> None:
        if self.done:
            raise RuntimeError(f"The run is over. {REASONS[self.status]}")

    def _count(self, designs: Array, values: Values) -> None:
        """Spend budget, keep the best design, and decide whether to stop."""
        best = self._incumbent
        best.consider(designs, values, self.nfev)
        self._search.nfev += len(designs)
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
        """Pass values on to the method, once its whole proposal has them."""
        self._heard.append(values)
        self._pending = self._pending[len(values.f) :]
        if len(self._pending):
            return
        values, self._heard = join(self._heard), []
        f = np.where(values.violation < np.inf, self._incumbent.sign * values.f, np.inf)
        self._advance(Scores(f, values.violation, values.feasible, values.g, values.h))

    def _advance(self, scores: Any) -> None:
        try:
            # Infinite values are routine inside a method: they mark failed designs.
            with np.errstate(over="ignore", invalid="ignore"):
                self._pending = self.problem.space.decode(self._proposals.send(scores))
        except StopIteration:
            if not self.done:
                self.status = "exhausted"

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

    def _open_checkpoint(
        self, path: str | Path, arguments: dict[str, Any], rng: Seed
    ) -> tuple[dict[str, Any], list[journal.Record]]:
        """The arguments with which the stored run goes on, and its evaluations so far."""
        source, stored = self._search.rng.bit_generator, journal.stored_settings(path, "checkpoint")
        if rng is None and stored:
            source.state = stored["rng"]
        arguments, recorded = with_reading(self.method, arguments, stored and stored["options"])
        settings = {
            "problem": self.problem.signature(),
            "method": self.method,
            "options": recorded,
            "max_evaluations": self._search.budget,
            "x0": self._search.start,
            "rng": source.state,
        }
        return arguments, journal.resume(path, "checkpoint", settings)

    def _replay(self, records: list[journal.Record]) -> None:
        """Tell the method what it was told before, which brings it to the same state."""
        on_track = True
        for record in records:
            designs, f, g, h = (np.array(record[key], dtype=float) for key in "xfgh")
            values = self.problem.judge(len(f), f, g, h)
            values.g_names = tuple(records[0].get("g_names", ()))
            values.h_names = tuple(records[0].get("h_names", ()))
            if on_track and not np.array_equal(designs, self._pending[: len(designs)]):
                on_track = False
                warnings.warn(
                    f"{self._checkpoint} parts from this run after {self.nfev} evaluations, as "
                    "can happen with another machine or version. Its designs all still count, "
                    "but the run will differ from an unbroken one.",
                    stacklevel=3,
                )
            self._count(designs, values)
            if on_track:
                self._hear(values)


def _generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None, not {rng!r}."
        ) from error
