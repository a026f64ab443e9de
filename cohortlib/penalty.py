"""Penalties, which turn an objective f and a violation V into one number, phi.

A penalty is any function of the arrays `(f, violation)`. A maximised f is negated first.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cohortlib import checks
from cohortlib.variables import Array

Penalty = Callable[[Array, Array], Array]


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
    """

    offset: float | Literal["median"] = 0.0

    def __post_init__(self) -> None:
        if self.offset != "median":
            checks.non_negative('offset (a number or "median")', self.offset)

    def __call__(self, f: Array, violation: Array) -> Array:
        """Paper's Eqs. 2.3 and 2.5, with |f| so that a negative f cannot reward violation."""
        return (np.abs(f) + float(self.offset)) * violation


def calibrated(penalty: Penalty, first_f: Array) -> Penalty:
    """`penalty`, with an offset of "median" worked out from the first cohort."""
    if isinstance(penalty, SelfAdaptivePenalty) and penalty.offset == "median":
        sizes = np.abs(first_f[np.isfinite(first_f)])
        return SelfAdaptivePenalty(float(np.median(sizes)) if sizes.size else 0.0)
    return penalty


def pseudo_objective(f: Array, violation: Array, penalty: Penalty) -> Array:
    """Paper's Eq. 2.4. Where the model failed, phi is infinite."""
    return np.fmin(f + penalty(f, violation), np.inf)  # fmin turns NaN into inf
