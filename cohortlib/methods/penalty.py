"""Penalties, which turn an objective f and a violation V into one number, phi.

A penalty is any function of the arrays `(f, violation)`, and its value is added to f. A maximised
f is negated first. A penalty may look at its whole batch, so designs that are compared are scored
together.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array

Penalty = Callable[[Array, Array], Array]

OFFSET_RULES = "median", "auto", "if-needed"
MISLED_AFTER = 20  # attempts in a row
LONGEST_WAIT = 0.1  # as a share of the budget, since a short run cannot spare so many attempts
OFFSET_STEP = 1.1
LEAST_MULTIPLE, GREATEST_MULTIPLE = 0.02, 1e12  # the cap only prevents overflow
_UNCALIBRATED = (
    "offset={!r} takes its value from a run's first cohort. In your own method, use "
    "penalty = calibrated(penalty, scores.f) on the first scores, and cohort, penalty = "
    "adapted(search, cohort, penalty) after each iteration. Both are in cohortlib.methods."
)


@dataclass(frozen=True)
class StaticPenalty:
    """A fixed price `theta` for each unit of violation."""

    theta: float = 1e6

    def __post_init__(self) -> None:
        checks.non_negative("theta", self.theta)

    def __call__(self, f: Array, violation: Array) -> Array:
        """Paper's Eq. 2.2."""
        return self.theta * violation


@dataclass(frozen=True)
class SelfAdaptivePenalty:
    """SAPF: a design pays its own objective, plus `offset`, for each unit of violation.

    `offset="median"` takes the median size of the objective in the first cohort.
    `offset="auto"` starts there, and is raised or lowered after every learning attempt.
    `offset="if-needed"` is 0 until that is seen to mislead the cohort, and then as "auto".
    """

    offset: float | Literal["median", "auto", "if-needed"] = 0.0

    def __post_init__(self) -> None:
        if self.offset not in OFFSET_RULES:
            checks.non_negative('offset (a number, "median", "auto" or "if-needed")', self.offset)

    def __call__(self, f: Array, violation: Array) -> Array:
        """Paper's Eqs. 2.3 and 2.5, with |f| so that a negative f cannot reward violation."""
        if isinstance(self.offset, str):
            raise ValueError(_UNCALIBRATED.format(self.offset))
        return (np.abs(f) + self.offset) * violation


SAPF = SelfAdaptivePenalty()
DEFAULT_SAPF = SelfAdaptivePenalty("if-needed")


@dataclass(frozen=True)
class AutomaticOffset:
    """SAPF with the offset `multiple` * `scale`, as it stands in one attempt. The rule is ours."""

    scale: float
    multiple: float = 1.0

    def __call__(self, f: Array, violation: Array) -> Array:
        return (np.abs(f) + self.multiple * self.scale) * violation

    def steered(self, leader_is_infeasible: bool, best_feasible: float) -> "AutomaticOffset":
        """Dearer while the lowest phi is at an infeasible design, and cheaper while it is not."""
        multiple = self.multiple * (OFFSET_STEP if leader_is_infeasible else 1 / OFFSET_STEP)
        scale = _size(best_feasible, otherwise=self.scale)
        return AutomaticOffset(scale, min(max(multiple, LEAST_MULTIPLE), GREATEST_MULTIPLE))


@dataclass(frozen=True)
class WaitingOffset:
    """Plain SAPF, which has now misled the cohort for `misled` attempts in a row.

    `since` is the share of the budget that had been spent before the first of them.
    """

    scale: float
    best_feasible: float = np.inf
    misled: int = 0
    since: float = 0.0

    def __call__(self, f: Array, violation: Array) -> Array:
        return np.abs(f) * violation

    def watched(self, lured_outside: bool, best_feasible: float, spent: float) -> Penalty:
        """The penalty for the next attempt, which is the automatic offset once the wait is over."""
        # A leader outside does no harm while the search still finds better feasible designs.
        if not lured_outside or best_feasible < self.best_feasible:
            return WaitingOffset(self.scale, best_feasible, since=spent)
        if self.misled + 1 < MISLED_AFTER and spent - self.since < LONGEST_WAIT:
            return replace(self, misled=self.misled + 1)
        return AutomaticOffset(_size(best_feasible, otherwise=self.scale))


def _size(best_feasible: float, otherwise: float) -> float:
    return abs(best_feasible) if 0 < abs(best_feasible) < np.inf else otherwise


def is_automatic(penalty: Penalty) -> bool:
    return isinstance(penalty, SelfAdaptivePenalty) and penalty.offset in ("auto", "if-needed")


def calibrated(penalty: Penalty, first_f: Array) -> Penalty:
    """`penalty`, with an offset that is given as a word worked out from the first cohort."""
    if not isinstance(penalty, SelfAdaptivePenalty) or not isinstance(penalty.offset, str):
        return penalty
    sizes = np.abs(first_f[np.isfinite(first_f)])
    median = float(np.median(sizes)) if sizes.size else 0.0
    if penalty.offset == "median":
        return SelfAdaptivePenalty(median)
    rule = AutomaticOffset if penalty.offset == "auto" else WaitingOffset
    return rule(scale=median or 1.0)


def pseudo_objective(f: Array, violation: Array, penalty: Penalty) -> Array:
    """Paper's Eq. 2.4. Designs that have no objective rank last, in order of violation."""
    phi = np.fmin(f + penalty(f, violation), np.inf)  # fmin turns NaN into inf
    return phi if phi.max() < np.inf else np.where(np.isfinite(f), phi, 1e100 * (1 + violation))
