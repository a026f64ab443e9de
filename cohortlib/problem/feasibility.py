"""By how much a constraint may be missed, in whatever units it is written.

A tolerance that the user states is absolute. A default one is a share of the constraint's size,
which is learnt from its values: in `value - limit`, one side of zero is bounded by the limit, even
if the bounds are far too wide. So the size is the lesser of how far the constraint has been seen
above zero and below it. It counts as at most 1, and more evaluations can only raise it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from cohortlib.problem.values import Values, total_violation
from cohortlib.problem.variables import Array

LARGEST_ROUND_OFF = 2.0**-42  # the last place of a number near 2,000
ROUND_OFF_BITS = 5
LAST_PLACES = 4e-15  # as a share of the largest value seen


class Unstated(float):
    """A default tolerance, which holds in full only for a constraint of size 1 or more."""


TOLERANCE = Unstated(1e-9)
EQUALITY_TOLERANCE = Unstated(1e-4)
#: The same two as absolute tolerances, for the library's own models. Their constraints are
#: value / limit - 1, or are fixed by a source, so they need no scaling.
AS_THEY_STAND: dict[str, Any] = {
    "tolerance": float(TOLERANCE),
    "equality_tolerance": float(EQUALITY_TOLERANCE),
}


@dataclass(frozen=True, eq=False)
class Reach:
    """How far above and below zero each g, and then each h, has been seen, up to 1."""

    above: Array = field(default_factory=lambda: np.empty(0))
    below: Array = field(default_factory=lambda: np.empty(0))

    def covers(self, table: Array) -> bool:
        """A quick test, which most batches pass, that these values add nothing."""
        if table.shape[1] != len(self.above):
            return False
        capped = np.minimum(np.abs(table), 1)
        return not (capped > np.where(table > 0, self.above, self.below)).any()

    def widened(self, table: Array) -> "Reach":
        """With these values too, one design a row. If they add nothing, it is the same object."""
        finite = np.isfinite(table)
        above = np.minimum(table.max(axis=0, initial=0, where=finite), 1)
        below = np.minimum(-table.min(axis=0, initial=0, where=finite), 1)
        return self.joined(Reach(above, below))

    def joined(self, other: "Reach") -> "Reach":
        if len(other.above) != len(self.above):
            return other
        if (other.above > self.above).any() or (other.below > self.below).any():
            return Reach(np.maximum(self.above, other.above), np.maximum(self.below, other.below))
        return self

    def ends(self, count: int) -> tuple[Array, Array]:
        """The lesser and the greater reach of `count` constraints, or zeros if none is known."""
        if len(self.above) != count:
            return np.zeros(count), np.zeros(count)
        return np.minimum(self.above, self.below), np.maximum(self.above, self.below)


@dataclass
class Tolerances:
    """A problem's two tolerances, with what is known of its constraints' sizes."""

    inequality: float
    equality: float
    #: A discrete design may sit exactly on a limit, with no other design beyond it.
    has_steps: bool
    reach: Reach = Reach()

    @property
    def have_defaults(self) -> bool:
        return isinstance(self.inequality, Unstated) or isinstance(self.equality, Unstated)

    def learn(self, values: Values) -> bool:
        """Take account of these values, and say whether they showed anything new."""
        before = self.reach
        table = np.hstack([values.g, values.h]) if values.h.size else values.g
        if not before.covers(table) and not values.blank:
            self.reach = before.widened(table)
        return self.reach is not before

    def judged(self, f: Array, g: Array, h: Array, *names: Sequence[str]) -> Values:
        """A model's output, with each design's violation and feasibility."""
        feasible = self.nearly_met(g, h)
        band = np.asarray(self.equality)
        if self.depend_on_sizes(g, h):
            band = self.allowed(g, h)[1]
            if feasible.any():
                feasible &= np.all(self._met(g, h), axis=1)
        violation = total_violation(g, h, band)
        if not (np.isfinite(f).all() and np.isfinite(violation).all()):
            # A design without an objective keeps a real violation, which can still guide a search.
            violation[np.isnan(violation) | (feasible & ~np.isfinite(f))] = np.inf
            feasible &= np.isfinite(f)
        return Values(f, g, h, violation, feasible, *names)

    def rejudged(self, values: Values) -> Values:
        """These values judged again, by what is now known of the constraints' sizes."""
        if not self.depend_on_sizes(values.g, values.h):
            return values
        return self.judged(values.f, values.g, values.h, values.g_names, values.h_names)

    def depend_on_sizes(self, g: Array, h: Array) -> bool:
        """Whether the sizes could make any difference to these designs."""
        if h.size and isinstance(self.equality, Unstated):
            return True
        return isinstance(self.inequality, Unstated) and bool((g[g > 0] <= self.inequality).any())

    def nearly_met(self, g: Array, h: Array) -> Array:
        """Whether each design would be feasible if every constraint were of size 1."""
        within: Array = np.all(g <= self.inequality, axis=1)
        if h.size:
            within &= np.all(np.abs(h) <= self.equality, axis=1)
        return within

    def allowed(self, g: Array, h: Array) -> tuple[Array, Array]:
        """By how much each inequality, and each equality, may be missed."""
        count = g.shape[1]
        sizes, largest = self.reach.ends(count + h.shape[1])
        least = LAST_PLACES * largest if self.has_steps else np.zeros_like(largest)
        return (
            _scaled(self.inequality, sizes[:count], least[:count]),
            _scaled(self.equality, sizes[count:], least[count:]),
        )

    def violated(self, values: Values) -> list[str]:
        """The names of the constraints that one design does not meet."""
        g, h = values.by_name()
        return list(compress([*g, *h], ~self._met(values.g, values.h)[0]))

    def _met(self, g: Array, h: Array) -> Array:
        of_g, of_h = self.allowed(g, h)
        return np.hstack([_within(g, of_g, self.inequality), _within(abs(h), of_h, self.equality)])


def _scaled(tolerance: float, sizes: Array, least: Array) -> Array:
    if isinstance(tolerance, Unstated):
        return np.maximum(tolerance * sizes, least)
    return np.full(len(sizes), tolerance)


def _within(misses: Array, allowed: Array, tolerance: float) -> Array:
    within = misses <= allowed
    return within | is_round_off(misses) if isinstance(tolerance, Unstated) else within


def is_round_off(misses: Array, largest: float = LARGEST_ROUND_OFF) -> Array:
    """Whether each miss is at most `largest`, and has at most `ROUND_OFF_BITS` significant bits.

    What 0.1 + 0.2 - 0.3 leaves is a few units in the last place, and so has only a few bits. A
    real miss that is as small, because its units are, has a full mantissa.
    """
    mantissas, _ = np.frexp(np.clip(misses, 0, 1))
    return (misses <= largest) & (mantissas * 2**ROUND_OFF_BITS % 1 == 0)
