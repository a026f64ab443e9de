"""The parts from which a reader builds a method, and penalties that look at a whole batch."""

import numpy as np
import pytest

import cohortlib as cl
from cohortlib import methods as parts
from cohortlib.methods import Cohort
from cohortlib.run.registry import PAPER_METHODS


def deb(f, violation):
    feasible = violation <= 0
    worst = f[feasible].max() if feasible.any() else 0.0
    return np.where(feasible, 0, worst + violation - f)


def test_under_deb_s_rules_the_hybrid_ends_feasible_and_as_light_as_under_a_steep_penalty():
    problem = cl.benchmarks.get("truss-10-case1")
    by_deb, steep = (
        [cl.solve(problem, "ci-sapf-cbo", rng=k, max_evaluations=5000, **p) for k in range(7)]
        for p in ({"penalty": deb}, {"theta": 1e9})
    )
    assert all((run.history[-1].violation == 0).any() for run in by_deb)
    medians = [np.median([run.fun for run in runs]) for runs in (by_deb, steep)]
    assert medians[0] == pytest.approx(medians[1], rel=0.02)


@pytest.mark.parametrize("name", PAPER_METHODS)
def test_under_deb_s_rules_no_cohort_ranks_an_infeasible_candidate_above_a_feasible_one(name):
    problem = cl.benchmarks.get("truss-10-case1")
    for attempt in cl.solve(problem, name, rng=0, max_evaluations=5000, penalty=deb).history:
        feasible = attempt.violation == 0
        assert (attempt.phi[feasible, None] <= attempt.phi[~feasible]).all()


def my_hybrid(search, penalty, C=6, t=3):
    points = search.first_points(C)
    scores = search.evaluate(points)
    penalty = parts.calibrated(penalty, scores.f)
    cohort = Cohort.of(points, scores, penalty)
    while True:
        p = parts.follow_probabilities(cohort.phi)
        followed = parts.roulette_of_others(p, search.rng.random(C))
        velocity = parts.struck(cohort.points, p, followed, parts.restitution(search))
        points = parts.scatter(search, cohort.points, velocity, t)
        moved = parts.best_of_each(Cohort.of(points, search.evaluate(points), penalty), t)
        cohort, moved = parts.scored_together(cohort, moved, penalty)
        cohort = cohort.replaced(moved.phi <= cohort.phi, moved)
        cohort, penalty = parts.adapted(search, cohort, penalty)


@pytest.mark.parametrize("offset", ["auto", "median", 3])
def test_a_copy_of_the_hybrid_from_exported_parts_makes_its_run(offset):
    problem, settings = cl.benchmarks.get("cantilever"), {"rng": 0, "max_evaluations": 400}
    mine, ours = (
        cl.solve(problem, m, offset=offset, **settings) for m in (my_hybrid, "ci-sapf-cbo")
    )
    assert len(ours.improvements) > 5
    np.testing.assert_array_equal(mine.improvements, ours.improvements)


def test_an_offset_that_was_never_calibrated_names_the_parts_that_do_it(mixed):
    def hasty(search, penalty):
        points = search.uniform(5)
        Cohort.of(points, search.evaluate(points), penalty)

    with pytest.raises(ValueError, match=r"calibrated\(.*adapted\("):
        cl.solve(mixed, hasty, offset="auto")


@pytest.mark.parametrize("rows", [np.array([True, False, True]), slice(2), [2, 0], np.array([1])])
def test_a_cohort_is_indexed_as_numpy_would(rows):
    points, f = np.arange(6.0).reshape(3, 2), np.array([5.0, 6, 7])
    picked = Cohort(points, f, 2 * f, 3 * f)[rows]
    assert picked.points.tolist() == points[rows].tolist()
    assert picked.phi.tolist() == (3 * f[rows]).tolist()


def test_ci_refine_compares_designs_that_were_scored_together():
    """A penalty that shifts each batch by its own constant then changes no comparison."""
    shifts = np.random.default_rng(0)
    plain, shifted = (
        cl.solve(cl.benchmarks.get("pressure-vessel"), rng=0, max_evaluations=1500, penalty=penalty)
        for penalty in (lambda f, V: 1e6 * V, lambda f, V: 1e6 * V + shifts.integers(10**5))
    )
    assert len(plain.history) > 10
    np.testing.assert_array_equal(plain.history.x, shifted.history.x)
