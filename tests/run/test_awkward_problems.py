"""Awkward problems get right answers, in every method."""

import numpy as np
import pytest

import cohortlib as cl

PLANE = [cl.Real("x", -2, 2), cl.Integer("n", -3, 3)]


def bowl(v):
    return (v[0] - 1) ** 2 + (v[1] - 1) ** 2


def run(method, objective, constraints=None, variables=PLANE, budget=1000):
    options = {"cbo": {"C": 30}, "ci-spf": {"R": 0.8}, "ci-sapf": {"R": 0.8}}.get(method, {})
    problem = cl.Problem(variables, objective, constraints)
    return cl.solve(problem, method, rng=0, max_evaluations=budget, **options)


@pytest.mark.parametrize(
    ("scale", "shift"), [(1, -100), (1, 0), (1, -0.5), (1e-300, 1), (1e300, 1), (1e307, -9)]
)
def test_objectives_of_any_sign_and_size(method, scale, shift):
    result = run(method, lambda v: scale * (float(bowl(v)) + shift), lambda v: v[0] - 1.5)
    assert result.feasible
    assert result.x == pytest.approx([1, 1], abs=0.1)


@pytest.mark.parametrize("value", [0, 7, -7])
def test_a_constant_objective_gives_a_feasible_design(method, value):
    result = run(method, lambda v: value, lambda v: 1 - v[0])
    assert result.feasible and result.fun == value and result.x[0] >= 1


@pytest.mark.parametrize(
    ("where", "bad"),
    [("objective", bad) for bad in (np.nan, np.inf, -np.inf)]
    + [("constraint", bad) for bad in (np.nan, np.inf)],
)
def test_a_failed_design_is_never_the_best(method, bad, where):
    def objective(v):
        return bad if v[0] > 0.5 and where == "objective" else bowl(v)

    result = run(method, objective, lambda v: bad if v[0] > 0.5 and where != "objective" else -1)
    assert result.feasible and result.x[0] <= 0.5
    assert result.fun == pytest.approx(0.25, abs=0.1)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_failure_everywhere_is_reported(method, bad):
    result = run(method, lambda v: bad, budget=200)
    assert not result.feasible and np.isnan(result.fun)
    assert "NaN or infinity" in result.message
    assert '"fun": null' in result.to_json()


def test_with_nothing_feasible_the_least_violating_is_returned(method):
    result = run(method, lambda v: 1.0, lambda v: {"out of reach": 3 - v[0]})
    assert not result.feasible and result.violated == ["out of reach"]
    assert result.violation == pytest.approx(1, abs=0.1)
    assert "No feasible design" in result.message and "INFEASIBLE" in str(result)


@pytest.mark.parametrize("fixed", [cl.Real("n", 2, 2), cl.Integer("n", 2, 2), cl.Choice("n", [2])])
def test_a_variable_with_one_value(method, fixed):
    assert run(method, bowl, variables=[PLANE[0], fixed]).x == pytest.approx([1, 2], abs=0.1)


def test_a_space_smaller_than_the_budget_ends(method):
    variables = [cl.Integer("x", 0, 2), cl.Choice("n", [1, 5])]
    result = run(method, bowl, variables=variables, budget=10**9)
    assert result.x.tolist() == [1, 1] and result.status == "exhausted" and result.nfev < 500


def test_a_space_of_one_design(method):
    result = run(method, bowl, variables=[cl.Real("x", 3, 3), cl.Choice("n", [1])])
    assert (result.fun, result.nfev) == (4, 1)


@pytest.mark.parametrize("budget", [1, 3])
def test_a_budget_smaller_than_the_cohort(method, budget):
    result = run(method, bowl, budget=budget)
    assert result.nfev == budget and result.fun == bowl(result.x)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_model_that_changes_its_argument(method, vectorized):
    def results(spoil):
        def objective(v):
            value = bowl(v.T)
            v *= spoil
            return value

        problem = cl.Problem(PLANE, objective, lambda v: v[..., 0] - 0.5, vectorized=vectorized)
        return cl.solve(problem, method, rng=0, max_evaluations=150).to_dict()

    assert results(spoil=-99) == results(spoil=1)


def test_maximising_under_an_equality(method):
    variables = [cl.Integer("a", 0, 10), cl.Integer("b", 0, 10)]
    problem = cl.Problem(variables, np.prod, equalities=lambda v: v.sum() - 8, maximize=True)
    options = {"C": 40} if method == "cbo" else {}
    result = cl.solve(problem, method, rng=0, max_evaluations=1500, **options)
    assert result.feasible and result.fun == 16
