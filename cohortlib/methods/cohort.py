"""The steps that the paper's methods share: scoring, following, choosing, saturating."""

from collections.abc import Generator

import numpy as np

from cohortlib.methods.penalty import (
    AutomaticOffset,
    Penalty,
    WaitingOffset,
    calibrated,
    pseudo_objective,
)
from cohortlib.methods.search import Cohort, Scores, Search
from cohortlib.problem import Array

SATURATION = 1e-6


def scored(points: Array, penalty: Penalty) -> Generator[Array, Scores, Cohort]:
    """Have `points` evaluated, and return them as a cohort."""
    scores = yield points
    return Cohort.of(points, scores, penalty)


def rescored(cohort: Cohort, penalty: Penalty) -> Cohort:
    """The same candidates, with the phi that `penalty` gives them as one batch."""
    phi = pseudo_objective(cohort.f, cohort.violation, penalty)
    return Cohort(cohort.points, cohort.f, cohort.violation, phi)


def scored_together(first: Cohort, second: Cohort, penalty: Penalty) -> tuple[Cohort, Cohort]:
    """Two cohorts whose phi may be compared, even if the penalty looks at its whole batch."""
    f = np.concatenate([first.f, second.f])
    phi = pseudo_objective(f, np.concatenate([first.violation, second.violation]), penalty)
    return (
        Cohort(first.points, first.f, first.violation, phi[: len(first.f)]),
        Cohort(second.points, second.f, second.violation, phi[len(first.f) :]),
    )


def first_cohort(
    search: Search, C: int, penalty: Penalty
) -> Generator[Array, Scores, tuple[Cohort, Penalty]]:
    """The first cohort, and the penalty as calibrated on it."""
    points = search.first_points(C)
    scores = yield points
    penalty = calibrated(penalty, scores.f)
    cohort = Cohort.of(points, scores, penalty)
    if len(points) > C:  # there were more starting designs than candidates
        cohort = cohort[cohort.phi.argsort(kind="stable")[:C]]
    search.report(cohort)
    return cohort, penalty


def adapted(search: Search, cohort: Cohort, penalty: Penalty) -> tuple[Cohort, Penalty]:
    """After an attempt: the cohort and the penalty, which change only if the offset adapts."""
    if not isinstance(penalty, AutomaticOffset | WaitingOffset):
        return cohort, penalty
    leader = cohort.phi.argmin()
    if isinstance(penalty, AutomaticOffset):
        # In small units a violation can lie below the tolerance, but its f still gives it away.
        too_good = cohort.f[leader] < search.best_feasible
        infeasible = too_good or cohort.violation[leader] > search.tolerance
        penalty = penalty.steered(infeasible, search.best_feasible)
    else:
        lured_outside = cohort.phi[leader] < search.best_feasible  # so it cannot be feasible
        penalty = penalty.watched(lured_outside, search.best_feasible, search.nfev / search.budget)
    return rescored(cohort, penalty), penalty


def follow_probabilities(phi: Array) -> Array:
    """Paper's Eq. 4.2: odds proportional to 1/phi, after a shift if phi is not positive."""
    best = phi.min()
    if not np.isfinite(best):
        return np.full(len(phi), 1 / len(phi))
    if best <= 0:
        # The best becomes its own size; or, if it is 0, that of the worst; or else 1.
        lift = -best or phi[np.isfinite(phi)].max() or 1.0
        phi, best = phi - best + lift, lift
    odds = best / phi + 1e-100  # never zero, as they also serve as masses
    return odds / odds.sum()


def roulette(p: Array, spins: Array) -> Array:
    """The slice of the wheel in which each spin, a number in [0, 1), comes to rest."""
    return p.cumsum()[:-1].searchsorted(spins, side="right")


def roulette_of_others(p: Array, spins: Array) -> Array:
    """Whom each candidate follows, when its own slice is cut out of its wheel."""
    marks = spins * (1 - p)
    followed = roulette(p, marks + p * (marks >= p.cumsum() - p))  # step over its own slice
    own = np.arange(len(p))
    # Rounding can swallow the other slices, if they are tiny.
    return np.where(followed == own, (own + 1) % len(p), followed)


def best_of_each(samples: Cohort, t: int) -> Cohort:
    """From t consecutive samples a candidate, the one with the lowest phi."""
    if t == 1:
        return samples
    return samples[samples.phi.reshape(-1, t).argmin(axis=1) + np.arange(0, len(samples.phi), t)]


def saturated(phi: Array) -> bool:
    """Whether these behaviours have become all but equal."""
    best, worst = phi.min(), phi.max()
    return bool(worst == best or worst - best <= SATURATION * abs(best) < np.inf)
