"""ci-refine's slopes, and how its parts work together."""

from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import cohortlib as cl
from cohortlib import refine
from cohortlib.methods.search import Scores
from cohortlib.refine.archive import Archive
from cohortlib.refine.gradients import SparseGradients, gradients
from cohortlib.refine.noise import Noise
from cohortlib.refine.scaling import Scaling


def evaluations(problem, target, seeds=5, **options):
    runs = [
        cl.solve(problem, rng=seed, target=target, max_evaluations=400, history=False, **options)
        for seed in range(seeds)
    ]
    return np.median([run.nfev for run in runs])


def chain(x):
    """Each constraint is curved in two neighbours, and the objective is linear."""
    return x @ np.linspace(1, 2, len(x)), 4 - x[1:] * x[:-1]


def slopes_along(model, points):
    """For each point: the probes that the sparse slopes cost, and their error."""
    problem = cl.Problem([cl.Real(f"x{j}", 0.1, 10) for j in range(20)], model=model)
    search = SimpleNamespace(space=problem.space)
    archive, scaling, spent = Archive(search), Scaling(problem.space), []

    def known(points):
        spent.append(len(points))
        evaluation = archive.evaluate(points)
        with pytest.raises(StopIteration) as finished:
            v = problem.evaluate(next(evaluation))
            evaluation.send(Scores(v.f, v.violation, v.feasible, v.g, v.h))
        return finished.value.value

    def answered(step):
        with pytest.raises(StopIteration) as finished:
            asked = next(step)
            while True:
                asked = step.send(known(asked))
        return finished.value.value

    starts = known(points)
    sparse = SparseGradients(scaling, Noise(archive, scaling))
    for row in range(len(points)):
        spent.clear()
        found, cost = np.vstack(answered(sparse.at(starts[row]))), sum(spent)
        plain = np.vstack(answered(gradients(scaling, starts[row])))
        yield cost, np.abs(found - plain).max() / np.abs(plain).max()


def test_variables_that_curve_different_responses_share_a_probe():
    points = np.random.default_rng(0).uniform(1, 9, (5, 20))
    costs, errors = zip(*slopes_along(chain, points), strict=True)
    assert costs == (20, 20, 3, 3, 3) and max(errors) < 1e-5


@pytest.mark.parametrize("variable", [0, 1, 7])
def test_a_slope_that_changes_late_is_noticed_and_remembered(variable):
    def kinked(x):
        f, g = chain(x)
        return f, np.r_[g[0] + max(x[variable] - 9, 0) ** 2 + max(x[19] - 9, 0) ** 2, g[1:]]

    rng = np.random.default_rng(0)
    points = np.vstack([rng.uniform(1, 9, (3, 20)), rng.uniform(9.2, 10, (2, 20))])
    costs, errors = zip(*slopes_along(kinked, points), strict=True)
    assert costs[3] > 20 > 6 > costs[4] and max(errors) < 1e-5


def test_a_discrete_choice_that_starts_infeasible_can_still_win():
    target = cl.benchmarks.info("turning").target
    assert evaluations(cl.benchmarks.get("turning"), target, seeds=15) < 300


def test_the_first_refinement_does_not_wait_for_the_cohort():
    bowl = cl.Problem([cl.Real(name, -5, 5) for name in "xy"], lambda x: ((x - 1) ** 2).sum())
    assert evaluations(bowl, 1e-8, C=100) < 30


@pytest.mark.parametrize(
    ("part", "owner", "name"),
    [
        ("cohort", refine.Population, "attempt"),
        ("kicks", refine, "kicked"),
        ("sqp", refine.SQP, "run"),
        ("walk", refine.Walk, "run"),
    ],
)
def test_a_part_that_is_left_out_never_runs(part, owner, name):
    def calls(without):
        with mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name)) as spy:
            cl.solve(
                cl.benchmarks.get("concrete-beam"), rng=0, max_evaluations=600, without=without
            )
        return spy.call_count

    assert calls([]) > 0 == calls([part])


@pytest.mark.parametrize(
    ("part", "limit"),
    [
        ("curves", lambda x: (20 / x).sum() - 1),
        ("products", lambda x: 2e6 / (x**3).prod() ** 0.4 - 1),
    ],
)
def test_a_model_without_the_right_form_needs_more_evaluations(part, limit):
    sizes = cl.Problem(
        [cl.Integer(f"n{j}", 1, 200) for j in range(4)], lambda x: x @ [1, 2, 3, 4], limit
    )
    best = cl.solve(sizes, rng=0, max_evaluations=400).fun
    assert evaluations(sizes, best) < evaluations(sizes, best, without=part)
