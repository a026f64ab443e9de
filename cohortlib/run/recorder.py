"""What becomes of the cohorts that a method reports."""

from cohortlib.methods.penalty import Penalty
from cohortlib.methods.search import Cohort
from cohortlib.problem import Array
from cohortlib.run.history import Attempt, History
from cohortlib.run.ledger import Ledger
from cohortlib.run.penalty_advice import PenaltyAdvice


class Recorder:
    """Keeps the history, if one is wanted, and watches for a penalty that misleads."""

    def __init__(self, ledger: Ledger, penalty: Penalty | None, keep_history: bool) -> None:
        self._ledger = ledger
        self.history = History() if keep_history else None
        self.advice = PenaltyAdvice(penalty, ledger.problem.tolerance)

    def report(
        self,
        cohort: Cohort,
        followed: Array | None = None,
        box: tuple[Array, Array] | None = None,
        spins: Array | None = None,
    ) -> None:
        """This is `search.report`."""
        self.advice.watch(cohort)
        if self.history is None:
            return
        ledger = self._ledger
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
        self.history.attempts.append(attempt)
