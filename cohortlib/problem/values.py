"""What a model says of a batch of designs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cohortlib.problem.variables import Array

_ARRAYS = ("f", "g", "h", "violation", "feasible")


def total_violation(g: Array, h: Array, equality_tolerance: float | Array) -> Array:
    """V for each row: by how much the design misses its constraints, added up."""
    violation = np.maximum(g, 0).sum(axis=1)
    if h.size:
        violation += np.maximum(np.abs(h) - equality_tolerance, 0).sum(axis=1)
    return violation


@dataclass(slots=True)
class Values:
    """What the model says of n designs, one a row.

    A design has `failed` if its objective is NaN, masked or infinite, or if a constraint is NaN,
    masked or +inf. It is then infeasible, and its `violation` is infinite unless its constraints
    give a real one. A constraint of -inf is met.
    """

    f: Array
    g: Array
    h: Array
    violation: Array
    feasible: Array
    g_names: Sequence[str] = ()
    h_names: Sequence[str] = ()

    def __getitem__(self, rows: Any) -> "Values":
        f, g, h, violation, feasible = (getattr(self, name)[rows] for name in _ARRAYS)
        return Values(f, g, h, violation, feasible, self.g_names, self.h_names)

    @property
    def failed(self) -> Array:
        return ~(np.isfinite(self.f) & np.isfinite(self.violation))

    @property
    def blank(self) -> bool:
        """Whether it holds no usable number, and so says nothing of the constraints' shape."""
        return not any(np.isfinite(part).any() for part in (self.f, self.g, self.h))

    def by_name(self, row: int = 0) -> tuple[dict[str, float], dict[str, float]]:
        """One design's inequalities and equalities. Those without a name are numbered."""
        return _named(self.g[row], self.g_names, "g"), _named(self.h[row], self.h_names, "h")

    def shaped_like(self, other: "Values") -> "Values":
        """These values, which must have `other`'s constraints unless they are blank."""
        if np.isfinite(self.f[0]) or not self.blank:
            require_same_constraints(other, self)
            return self
        g, h = (np.full((len(self.f), part.shape[1]), np.nan) for part in (other.g, other.h))
        return Values(
            self.f, g, h, np.full(len(g), np.inf), self.feasible, other.g_names, other.h_names
        )


def _named(row: Array, names: Sequence[str], prefix: str) -> dict[str, float]:
    keys = names or [f"{prefix}{i + 1}" for i in range(len(row))]
    return dict(zip(keys, row.tolist(), strict=True))


def join(parts: Sequence[Values]) -> Values:
    """Several `Values` as one."""
    if len(parts) == 1:
        return parts[0]
    like = next((part for part in parts if not part.blank), parts[0])
    parts = [part.shaped_like(like) for part in parts]
    f, g, h, violation, feasible = (
        np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS
    )
    return Values(f, g, h, violation, feasible, like.g_names, like.h_names)


def require_same_constraints(earlier: Values, later: Values) -> None:
    for role, before, now in (
        ("constraints", earlier.g.shape[1], later.g.shape[1]),
        ("equalities", earlier.h.shape[1], later.h.shape[1]),
    ):
        if before != now:
            raise ValueError(
                f"The number of {role} changed from {before} to {now}. Every design needs the "
                "same ones, unless the model fails and returns NaN for its objective too."
            )
    # A checkpoint may hold values without the names that the same model now gets from pandas.
    for before_names, names in ((earlier.g_names, later.g_names), (earlier.h_names, later.h_names)):
        if before_names and names and before_names != names:
            raise ValueError("The names or the order of the constraints changed between designs.")
