"""Noticing that a penalty has led the cohort to settle on an infeasible design."""

import math

from cohortlib.methods.penalty import Penalty, is_automatic
from cohortlib.methods.search import Cohort

SETTLED_AFTER = 10  # attempts in a row
# Even an exact penalty lets a cohort close in on a boundary from outside. So a violation
# below the second figure counts only while it stays the same, and below the first never.
ROUNDING, CLEARLY_OUTSIDE = 1e-6, 1e-3


class PenaltyAdvice:
    """Follows the cohort's leader, the candidate with the lowest phi."""

    def __init__(self, penalty: Penalty | None, tolerance: float) -> None:
        # With no penalty, phi ranks nothing. The automatic offset crosses the boundary on purpose.
        self._watching = penalty is not None and not is_automatic(penalty)
        self._tolerance = max(tolerance, ROUNDING)
        self._attempts_outside, self._last_violation = 0, 0.0
        self._lowest = (math.inf, 0.0)  # phi and violation, of the leaders that had settled

    def watch(self, cohort: Cohort) -> None:
        if not self._watching:
            return
        leader = cohort.phi.argmin()
        phi, violation = cohort.phi[leader], cohort.violation[leader]
        lasting = violation > CLEARLY_OUTSIDE or violation == self._last_violation
        outside = lasting and self._tolerance < violation < math.inf
        self._attempts_outside = self._attempts_outside + 1 if outside else 0
        self._last_violation = violation
        if self._attempts_outside >= SETTLED_AFTER:
            self._lowest = min(self._lowest, (phi, violation))

    def given(self, best_feasible: float) -> str:
        """What to add to the result's message, given the lowest feasible f, or infinity."""
        phi, violation = self._lowest
        if phi >= best_feasible:
            return ""
        settled = f" The cohort settled on an infeasible design (violation {violation:.2g})"
        if best_feasible == math.inf:
            return f'{settled}. Try offset="auto", or a larger C.'
        preferred = "which the penalty prefers to every feasible one found"
        return f'{settled}, {preferred}. Try offset="auto".'
