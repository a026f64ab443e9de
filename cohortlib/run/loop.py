"""One turn of the loop: a method proposes points, their designs get values, it hears the scores."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib.methods.options import require_room
from cohortlib.methods.search import Cohort, Proposals, Scores, Search
from cohortlib.problem import Array, Problem, Values, join
from cohortlib.problem.feasibility import Unstated
from cohortlib.run import own_method, pausing
from cohortlib.run.history import Attempt, History
from cohortlib.run.ledger import Ledger
from cohortlib.run.noise import report_noise
from cohortlib.run.penalty_advice import PenaltyAdvice
from cohortlib.run.registry import Method, configure, name_of
from cohortlib.run.result import Result

if TYPE_CHECKING:
    from cohortlib.run.replay import Replay

Seed = int | np.random.Generator | np.random.SeedSequence | None
Designs = ArrayLike | Mapping[str, Any] | Sequence[Mapping[str, Any]]


class Loop:
    """Stands between a method and whoever evaluates designs, and tells the ledger of each.

    A reader's method gets copies of the space and of the values, and so shares no array with the
    ledger.
    """

    def __init__(
        self,
        problem: Problem,
        method: Method,
        options: dict[str, Any],
        *,
        rng: Seed,
        max_evaluations: int,
        x0: Designs | None,
        target: float | None,
        patience: int | None,
        history: bool,
        checkpoint: str | Path | None,
        recheck: bool,
    ) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a cohortlib.Problem, not {problem!r:.60}.")
        function, arguments = configure(method, options)
        self.problem, self.method, self._own = problem, name_of(method), callable(method)
        self.history = History() if history else None
        self._ledger = ledger = Ledger(problem, max_evaluations, target, patience)
        if self._own:
            pausing.require_free_to_go_on()
        else:
            require_room(arguments, len(problem.space), ledger.budget)
        self._advice = PenaltyAdvice(arguments.get("penalty"), problem.tolerance)
        report = _reporter(ledger, self.history, self._advice)
        self.search = search = Search(
            copy.deepcopy(problem.space) if self._own else problem.space,  # ours never write to it
            _generator(rng),
            ledger.budget,
            problem.tolerance,
            # A default one is not known in advance, so a method aims at the equality itself.
            0.0 if isinstance(problem.equality_tolerance, Unstated) else problem.equality_tolerance,
            own_method.checked_report(report) if self._own else report,
            None if x0 is None else problem.space.encode_each(x0),
        )
        self._replay: Replay | None = None
        if checkpoint:
            arguments = self._store_in(checkpoint, arguments, rng is not None, recheck)

        #: Calls the method, which gives a generator or else runs to its end.
        self.begin: Callable[[], Any] = partial(function, search, **arguments)
        if not self._own:
            self.begin = partial(_with_second_start, self.begin, search, ledger)
        self._start = None if search.start is None else np.array(search.start, ndmin=2)
        self._pending: Array = np.empty((0, len(problem.space)))  # designs without values yet
        self._heard: list[Values] = []
        self._rows: Array | None = None  # of the values heard, those of the proposal, in order
        self._proposed, self._nfev_heard = False, 0

    def _store_in(
        self, path: str | Path, arguments: dict[str, Any], seeded: bool, recheck: bool
    ) -> dict[str, Any]:
        """Save every evaluation to this file, resume from it, and give its run's arguments."""
        # Late, as most runs need nothing of storage/.
        from cohortlib.run.replay import Replay, require_same_model
        from cohortlib.storage.checkpoint import Checkpoint

        file = Checkpoint(path, self.problem, self.method, arguments, self.search, seeded)
        self._ledger.file = file
        if file.batches:
            has_model = bool(self.problem.objective or self.problem.model)
            try:
                require_same_model(file, self.problem, recheck and has_model)
            except BaseException:
                file.close()
                raise
            self._replay = Replay(file, self._ledger)
        return file.arguments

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

    @property
    def answered(self) -> bool:
        """Whether the method's proposal has all its values, and the method has yet to hear them."""
        return bool(self._heard) and not len(self._pending)

    def propose(self, points: Any) -> None:
        """The method asks for the scores of these points."""
        self._heard, self._rows, added = [], None, 0
        if self._own:
            points = own_method.checked_points(points, len(self.problem.space))
            start = None if self._proposed else self._start
            if start is not None and not np.array_equal(points[: len(start)], start):
                # The user's x0 comes first, even if the method ignores it.
                points, added = np.vstack([start, points]), len(start)
                self._rows = np.arange(added, len(points))
        self._pending, self._proposed = self.problem.space.decode(points), True
        if self._replay and not self.done:
            known, self._heard = self._replay.answer(self._pending)
            self._rows = np.argsort(~known, kind="stable").argsort()[added:]
            self._pending = self._pending[~known]
            if self._replay.going_in_circles:
                self._ledger.stop("exhausted")

    def ask(self) -> Array:
        """The designs that await their values, one a row. Asking again gives the same ones."""
        self._require_running()
        return self._pending[: self._ledger.allowance].copy()

    def accept(self, values: Values) -> None:
        """Take the values of the first few pending designs, or of all of them."""
        if not self._heard:  # the rest of a batch may still come in after the run has ended
            self._require_running()
        values, count = self._ledger.shaped(values), len(values.f)
        asked = min(len(self._pending), self._ledger.budget - self.nfev)
        if not 0 < count <= asked:
            raise ValueError(f"tell got values for {count} designs, but {asked} were asked.")
        self._ledger.enter(self._pending[:count], values)
        self._heard.append(values)
        self._pending = self._pending[count:]

    def scores(self) -> Scores:
        """What the method hears, once no design is pending."""
        values, self._heard = self._ledger.shaped(join(self._heard)), []
        values = self._ledger.best.tolerances.rejudged(values)
        self._nfev_heard += len(values.f)
        self.search.nfev, self.search.best_feasible = self._nfev_heard, self._ledger.best.lowest
        if self._rows is not None:
            values = values[self._rows]
        f = np.where(values.failed, np.inf, self._ledger.best.sign * values.f)
        return Scores(
            f, values.violation.copy(), values.feasible.copy(), values.g.copy(), values.h.copy()
        )

    def end(self, returned: Any) -> None:
        """The method has returned, perhaps with its reason."""
        if not self._proposed:
            raise ValueError(own_method.IDLE)
        if self._replay:
            self._replay.count_the_rest()
        if not self.done:
            unexplained = "The method returned." if self._own else ""
            reason = returned if isinstance(returned, str) else unexplained
            self._ledger.stop("exhausted", reason=reason)

    def stop(self, status: str, unanswered: int = 0) -> None:
        """End the run early. `unanswered` designs went to the model and never came back."""
        self._ledger.stop(status, unanswered)

    def result(self) -> Result:
        """The best design so far."""
        result = self._ledger.result(self.method, self.history)
        if result.status != "target":
            result.message += self._advice.given(self._ledger.best.lowest)
        if self.search.noise is not None:
            report_noise(result, self.search.noise, self._ledger)
        return result

    def _require_running(self) -> None:
        if self.done:
            raise RuntimeError(f"The run is over. {self._ledger.reason}")


def _generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None, not {rng!r}."
        ) from error


def _reporter(
    ledger: Ledger, history: History | None, advice: PenaltyAdvice
) -> Callable[..., None]:
    """`search.report`. Unlike a bound method, it does not lead back to the loop."""

    def report(
        cohort: Cohort,
        followed: Array | None = None,
        box: tuple[Array, Array] | None = None,
        spins: Array | None = None,
    ) -> None:
        advice.watch(cohort)
        if history is not None:
            attempt = Attempt(
                nfev=ledger.nfev,
                best=ledger.best.fun,
                x=ledger.problem.space.decode(cohort.points),
                points=cohort.points,
                f=ledger.best.sign * cohort.f,
                violation=cohort.violation,
                penalty=cohort.phi - cohort.f,
                phi=cohort.phi,
                followed=followed,
                box=box,
                spins=spins,
            )
            history.attempts.append(attempt)

    return report


def _with_second_start(begin: Callable[[], Proposals], search: Search, ledger: Ledger) -> Proposals:
    """One of our methods, begun again at the first usable design if its first ones all failed.

    From those it has learnt nothing but a wrong number of constraints.
    """
    proposals, heard_only_failures = begin(), False
    scores: Any = None
    while True:
        try:
            # Infinite values are routine inside our methods: they mark failed designs.
            with np.errstate(over="ignore", invalid="ignore"):
                points = proposals.send(scores)
        except StopIteration as end:
            return end.value
        scores = yield points
        if ledger.shape is None:
            heard_only_failures = True
        elif heard_only_failures:
            search.start = ledger.problem.space.encode_each(ledger.best.design)
            proposals, scores, heard_only_failures = begin(), None, False
