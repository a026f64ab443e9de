"""One turn of the loop: a method proposes points, their designs get values, it hears the scores."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cohortlib.methods.search import Cohort, Scores, Search
from cohortlib.problem import Array, Values, join
from cohortlib.run.history import Attempt, History
from cohortlib.run.ledger import Ledger
from cohortlib.run.penalty_advice import PenaltyAdvice
from cohortlib.run.result import Result

if TYPE_CHECKING:
    from cohortlib.run.replay import Replay
    from cohortlib.storage.checkpoint import Checkpoint


class Loop:
    """Stands between a method and whoever evaluates designs, and tells the ledger of each."""

    def __init__(
        self,
        ledger: Ledger,
        method: str,
        arguments: dict[str, Any],
        rng: np.random.Generator,
        start: Array | None,
        history: bool,
    ) -> None:
        self.ledger, self.method, self.arguments = ledger, method, arguments
        self.problem = problem = ledger.problem
        self.history = History() if history else None
        tolerances = problem.tolerance, problem.equality_tolerance
        self.search = Search(problem.space, rng, ledger.budget, *tolerances, self._report, start)
        #: The designs of the present proposal that have no values yet.
        self.pending: Array = np.empty((0, len(problem.space)))
        self._heard: list[Values] = []
        self._order: Array | None = None  # from the order of hearing to that of the proposal
        self._advice = PenaltyAdvice(arguments.get("penalty"), problem.tolerance)
        self._checkpoint: Checkpoint | None = None
        self._replay: Replay | None = None

    def store_in(self, path: str | Path, seeded: bool, recheck: bool) -> None:
        """Save every evaluation to this file, and resume from those that it holds."""
        from cohortlib.run.replay import Replay
        from cohortlib.storage.checkpoint import Checkpoint

        file = Checkpoint(path, self.problem, self.method, self.arguments, self.search, seeded)
        self._checkpoint, self.arguments = file, file.arguments
        self._replay = Replay(file, self.ledger, recheck) if file.batches else None

    @property
    def answered(self) -> bool:
        """Whether the method's proposal has all its values, and the method has yet to hear them."""
        return bool(self._heard) and not len(self.pending)

    def propose(self, points: Array) -> None:
        self.pending, self._heard, self._order = self.problem.space.decode(points), [], None
        if self._replay and not self.ledger.done:
            known, self._heard = self._replay.answer(self.pending)
            self._order = np.argsort(~known, kind="stable").argsort()
            self.pending = self.pending[~known]
            if self._replay.going_in_circles:
                self.end()
            self._release()

    def ask(self) -> Array:
        self._require_running()
        return self.pending[: self.ledger.allowance].copy()

    def tell(self, values: Values) -> None:
        """Take the values of the first few pending designs, or of all of them."""
        if not self._heard:  # the rest of a batch may still come in after the run has ended
            self._require_running()
        values, count = self.ledger.shaped(values), len(values.f)
        asked = min(len(self.pending), self.ledger.budget - self.ledger.nfev)
        if not 0 < count <= asked:
            raise ValueError(f"tell got values for {count} designs, but {asked} were asked.")
        designs = self.pending[:count]
        if self._checkpoint:
            self._checkpoint.save(designs, values)  # first, so that a failure counts nothing
        self.ledger.count(designs, values)
        self._heard.append(values)
        self.pending = self.pending[count:]
        self._release()

    def scores(self) -> Scores:
        """What the method hears, once no design is pending."""
        values = join(self._heard) if self._order is None else join(self._heard)[self._order]
        values, self._heard = self.ledger.shaped(values), []
        self.search.nfev += len(values.f)
        self.search.best_feasible = self.ledger.best.lowest
        f = np.where(values.failed, np.inf, self.ledger.best.sign * values.f)
        return Scores(f, values.violation, values.feasible, values.g, values.h)

    def end(self, reason: str = "") -> None:
        """The method has nothing more to propose."""
        if self._replay:
            self._replay.count_the_rest()
        if not self.ledger.done:
            self.ledger.stop("exhausted", reason=reason)
        self._release()

    def stop(self, status: str, unanswered: int = 0) -> None:
        self.ledger.stop(status, unanswered)
        self._release()

    def result(self) -> Result:
        result = self.ledger.result(self.method, self.history)
        if result.status != "target":
            result.message += self._advice.given(self.ledger.best.lowest)
        if self.search.noise is not None:
            from cohortlib.run.noise import report_noise

            report_noise(result, self.search.noise, self.ledger)
        return result

    def _require_running(self) -> None:
        if self.ledger.done:
            raise RuntimeError(f"The run is over. {self.ledger.reason}")

    def _release(self) -> None:
        if self._checkpoint and self.ledger.done:
            self._checkpoint.close()

    def _report(
        self,
        cohort: Cohort,
        followed: Array | None = None,
        box: tuple[Array, Array] | None = None,
        spins: Array | None = None,
    ) -> None:
        self._advice.watch(cohort)
        if self.history is not None:
            attempt = Attempt(
                nfev=self.ledger.nfev,
                best=self.ledger.best.fun,
                x=self.problem.space.decode(cohort.points),
                points=cohort.points,
                f=self.ledger.best.sign * cohort.f,
                violation=cohort.violation,
                penalty=cohort.phi - cohort.f,
                phi=cohort.phi,
                followed=followed,
                box=box,
                spins=spins,
            )
            self.history.attempts.append(attempt)
