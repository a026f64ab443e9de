"""Models as people write them."""

import time
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import cohortlib as cl

PLANE = [cl.Real("x", 0, 5), cl.Real("y", 0, 5)]


def solved(problem, method="ci-refine", **settings):
    return cl.solve(problem, method, **{"rng": 0, "max_evaluations": 1000} | settings)


def test_a_square_table_of_columns_is_not_read_as_rows(method):
    def columns(x):
        return [k - x[:, 0] for k in range(6)]

    problem = cl.Problem([cl.Real("x", 0, 10)], lambda x: x[:, 0], columns, vectorized=True)
    with pytest.raises(ValueError, match="column_stack"):
        solved(problem, method, C=6)


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_masked_value_is_a_failure(vectorized):
    problem = cl.Problem(
        [cl.Real("x", 0.1, 5)], lambda x: np.ma.sqrt(x[..., 0] - 2) + 10, vectorized=vectorized
    )
    result = solved(problem)
    assert 10 <= result.fun < 10.02 and result.failed > 0
    masked = cl.Problem(PLANE, sum, lambda x: {"a": np.ma.log(x[0] - 1), "b": 0})
    assert masked.evaluate([0, 0]).failed[0]


def test_a_constraint_of_minus_infinity_is_met(method):
    problem = cl.Problem(PLANE, sum, lambda x: [4 - x[0] * x[1], -np.inf])
    result = solved(problem, method, C=16)
    assert result.feasible and result.fun == pytest.approx(
        4, abs=1e-3 if method == "ci-refine" else 0.2
    )


@pytest.mark.parametrize("name", ["ci-refine", "ci-sapf", "ci-sapf-cbo"])
@pytest.mark.parametrize("seed", range(5))
def test_constraints_guide_the_search_where_the_objective_is_nan(name, seed):
    def model(shares):
        g = shares.sum() - 0.5
        return np.nan if g > 0 else ((shares - 0.3) ** 2).sum(), g

    problem = cl.Problem([cl.Real(f"s{i}", 0, 1) for i in range(6)], model=model)
    result = solved(problem, name, rng=seed, max_evaluations=10_000, target=0.2817 * 1.001)
    assert result.feasible and result.fun < (0.283 if name == "ci-refine" else 0.36)


def fragile(failure, from_call):
    calls = []

    def model(x):
        calls.append(x)
        if len(calls) < from_call or x[0] > 4:
            return failure()
        return x.sum(), {"area": 1 - x[0] * x[1] / 4, "width": x[0] / 3 - 1}

    return model, calls


@pytest.mark.parametrize("failure", [lambda: (np.nan, np.nan), lambda: np.nan, lambda: 1 / 0])
@pytest.mark.parametrize("from_call", [0, 40])
def test_a_failure_need_not_know_the_constraints(method, failure, from_call, tmp_path):
    model, calls = fragile(failure, from_call)
    problem = cl.Problem(PLANE, model=model, catch=ZeroDivisionError)
    result = solved(problem, method, C=16, checkpoint=tmp_path / "run.jsonl")
    assert result.fun < 4.5 and list(result.constraints) == ["area", "width"]
    assert result.failed == sum(k < from_call or x[0] > 4 for k, x in enumerate(calls, 1)) > 0
    assert f"failed on {result.failed}" in result.message and result.nfev == len(calls)
    again = solved(problem, method, C=16, checkpoint=tmp_path / "run.jsonl")
    assert again.to_dict() == result.to_dict() and len(calls) == result.nfev + 1  # the recheck


def test_a_failed_row_may_be_told_as_one_nan():
    run = cl.Optimizer(cl.Problem(PLANE), "ci-sapf", C=3, rng=0)
    run.tell([np.nan, 2, 1], [np.nan, [-1, -1], [0, 1]])
    assert run.result().fun == 2 and run.result().failed == 1


def test_only_the_exceptions_asked_for_are_caught():
    with pytest.raises(ZeroDivisionError):
        solved(cl.Problem(PLANE, lambda x: 1 / 0, catch=(OSError, KeyError)))
    with pytest.raises(TypeError, match="catch must"):
        cl.Problem(PLANE, sum, catch=True)


def test_a_name_that_a_catalogue_loses_reaches_the_result():
    with pytest.warns(UserWarning, match="S355"):
        variable = cl.Choice("rho", [7850, 7850, 2700], labels=["S235", "S355", "6061"])
    assert "S355" in solved(cl.Problem([variable], sum)).warnings[0]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: cl.Integer("t", 0, 100, 5), "A unit is text. For values in steps, use a Choice"),
        (lambda: cl.Real("t", 1, 5, 0.25), "A unit is text"),
        (lambda: cl.Choice("t", [1, 2], ["thin", "thick"]), "for names, its labels"),
        (lambda: cl.Choice("n", range(10**9)), "the limit of 1,000,000"),
        (lambda: cl.Problem(PLANE, sum, maximize="False"), "maximize must be True or False"),
        (lambda: cl.Problem(PLANE, sum, by_name="no"), "by_name must be True or False"),
        (lambda: cl.machining.Turning(diameter=20, total_depth=12), "would reach the axis"),
    ],
)
def test_a_slip_is_refused(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()


@pytest.mark.parametrize("vectorized", [True, False])
def test_scipy_constraints(vectorized):
    limits = [NonlinearConstraint(np.prod, 4, np.inf), LinearConstraint([[1, -1]], ub=1)]
    result = solved(cl.Problem(PLANE, lambda x: x.sum(axis=-1), limits, vectorized=vectorized))
    assert result.x == pytest.approx([2, 2], abs=1e-3) and len(result.constraints) == 2
    values = cl.Problem(PLANE, sum, LinearConstraint([[1, 0], [0, 1]], [1, 2], [3, 2])).evaluate(
        [0, 5]
    )
    assert values.g.tolist() == [[1, -3]] and values.h.tolist() == [[3]]


def test_variables_by_name():
    def cost(*, bolts, size):
        return [5, 3, 4][bolts] + size  # only an int can index a list

    problem = cl.Problem([cl.Real("size", 1, 2), cl.Integer("bolts", 0, 2)], cost, by_name=True)
    assert solved(problem).design == {"size": 1, "bolts": 1}


@pytest.mark.parametrize("count", [3, 20])
def test_several_starting_designs_are_all_evaluated_first(method, count):
    starts, calls = np.linspace([1, 2], [4, 3], count), []
    problem = cl.Problem(PLANE, lambda x: calls.append(x) or x.sum())
    solved(problem, method, x0=starts, max_evaluations=100)
    np.testing.assert_array_equal(calls[:count], starts)
    assert (
        solved(problem, method, x0=[{"x": 1, "y": 1}, {"y": 0, "x": 1}], max_evaluations=2).fun == 1
    )


def test_merged_bodies_say_so():
    result = solved(
        cl.Problem([cl.Integer("x", 0, 10)], lambda x: x[0] - 5, lambda x: 3 - x[0]), "cbo"
    )
    assert "bodies have merged" in result.message


def test_a_vast_countable_space_is_never_listed():
    problem = cl.Problem([cl.Integer("n", 0, 10**9)], lambda x: np.sin(x[0]))
    assert solved(problem, max_evaluations=10**9, time_limit=0.5).status == "time"


def test_workers_start_nothing_after_the_time_limit(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "time", lambda: 0.1 * len(calls))  # each design takes 0.1 s
    problem = cl.Problem(PLANE, lambda x: calls.append(x) or 1)
    result = solved(problem, C=50, time_limit=1.05, workers=lambda f, rows: [f(r) for r in rows])
    assert result.status == "time" and result.nfev == len(calls) == 11


@dataclass(frozen=True)
class Frozen(Exception):
    code: int


class WithResult(Exception):
    result = "the simulator's log"


@pytest.mark.parametrize(
    ("error", "name"), [(Frozen(3), "result"), (WithResult(), "cohortlib_result")]
)
def test_an_exception_is_raised_as_it_is(error, name):
    def model(x):
        raise error

    try:
        solved(cl.Problem(PLANE, model))
    except Exception as raised:
        caught = raised
    assert caught is error and getattr(error, name).status == "error"
    assert name == "result" or error.result == "the simulator's log"
