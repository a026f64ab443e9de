"""Whether a design is feasible does not depend on the units of its constraints."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohortlib as cl
from cohortlib.run.registry import METHODS

pytestmark = pytest.mark.filterwarnings("error")
SCALES = st.integers(-12, 12).map(lambda power: 10.0**power)


def volume(x):
    return np.pi * x[0] ** 2 * x[1]


def can(scale=1.0, widening=1, **options):
    sizes = [cl.Real("r", 0.01, 0.1 * widening), cl.Real("h", 0.01, 0.3 * widening)]
    return cl.Problem(
        sizes,
        lambda x: 2 * np.pi * x[0] * x.sum(),
        equalities=lambda x: scale * (volume(x) - 330e-6),
        **options,
    )


def shaft(scale=1.0, widening=1, **options):
    sizes = [cl.Real("d", 0.001, 0.05 * widening)]
    return cl.Problem(sizes, sum, lambda x: scale * (5e-10 - np.pi * x[0] ** 4 / 64), **options)


@pytest.mark.parametrize("widening", [1, 10])
@pytest.mark.parametrize("scale", [1e-12, 1, 1e6])
def test_the_can_holds_330_ml(scale, widening):
    problem = can(scale, widening)
    result = cl.solve(problem, rng=0, max_evaluations=2000)
    assert result.feasible and problem.evaluate(result.x).feasible[0]
    assert volume(result.x) == pytest.approx(330e-6, rel=1e-4)
    assert result.fun == pytest.approx(0.026436, rel=1e-3)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_shaft_is_10_05_mm(scale):
    result = cl.solve(shaft(scale), rng=0, max_evaluations=300)
    assert result.feasible and result.fun == pytest.approx(0.0100462, rel=1e-5)
    assert cl.check(shaft(scale), str(result)).feasible
    verdict = cl.check(shaft(scale), [0.001])
    assert not verdict.feasible and verdict.violated == ["g1"] and verdict.rounding is False


@settings(max_examples=120)
@given(SCALES, st.sampled_from([1, 30, 1000]), st.sampled_from(list(METHODS)), st.integers(0, 99))
def test_no_scale_gives_a_wrong_feasible(scale, widening, method, seed):
    run = {"rng": seed, "max_evaluations": 200, "history": False}
    thin, tin = (cl.solve(make(scale, widening), method, **run) for make in (shaft, can))
    assert thin.feasible == (np.pi * thin.fun**4 / 64 > 5e-10 * (1 - 2e-9))
    assert not tin.feasible or volume(tin.x) == pytest.approx(330e-6, rel=1e-4)


@settings(max_examples=60)
@given(SCALES, st.sampled_from([1, 1000]), st.floats(1e-3, 0.9))
def test_no_scale_lets_check_pass_a_miss(scale, widening, miss):
    height = (1 - miss) * 330e-6 / (np.pi * 0.03**2)
    assert not cl.check(can(scale, widening), [0.03, height], search=20).feasible
    assert not cl.check(shaft(scale, widening), [0.0100462 * (1 - miss)], search=20).feasible


@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1, 1e3])
@pytest.mark.parametrize("role", ["constraints", "equalities"])
def test_rounding_error_is_forgiven(scale, role):
    def problem():
        budget = {role: lambda x: scale * (0.1 * x[0] + 0.2 * x[1] - 0.3)}
        return cl.Problem([cl.Integer(n, 0, 3) for n in "xy"], np.prod, maximize=True, **budget)

    assert cl.solve(problem(), rng=0, x0=[1, 1]).x.tolist() == [1, 1]
    assert cl.check(problem(), [1, 1]).feasible


@pytest.mark.parametrize("scale", [1e-12, 1e-3, 1 / 0.3])
def test_so_it_is_where_no_design_lies_beyond_the_limit(scale):
    parts = [cl.Choice("a", [0.1, 0.2]), cl.Choice("b", [0.2, 0.3])]
    result = cl.solve(cl.Problem(parts, sum, lambda x: scale * (x.sum() - 0.3)), rng=0)
    assert result.feasible and result.constraints["g1"] > 0


def test_check_finds_the_far_side_of_a_circle_and_ignores_failures_on_the_way():
    def model(x):
        return 1 / math.log(x[0] + 2), [], x @ x - 1

    circle = cl.Problem([cl.Real(n, -2, 2) for n in "ab"], model=model)
    assert cl.check(circle, [-0.707107] * 2).feasible and not cl.check(circle, [-0.71] * 2).feasible


def test_round_off_is_known_with_no_other_design_to_go_by():
    problem = cl.Problem([cl.Real("x", 0, 1)], sum, lambda x: x[0] + 0.2 - 0.3)
    values = problem.evaluate([0.1])
    assert values.g[0, 0] > 0 and values.feasible[0]


def test_a_start_that_is_near_enough_is_admitted_once_that_is_known():
    start = [0.037449, 0.074898]

    def blind(search):
        search.evaluate(search.uniform(50))

    assert not can().evaluate(start).feasible[0]
    result = cl.solve(can(), blind, rng=0, x0=start)
    assert result.feasible and result.x.tolist() == start


def test_a_stated_tolerance_is_absolute():
    assert cl.check(shaft(tolerance=1e-9), [0.001]).feasible
    assert can(equality_tolerance=1e-4).evaluate([0.03, 0.1]).feasible[0]


def test_an_earlier_run_changes_no_later_one():
    problem = can()
    first, again = (cl.solve(problem, "ci-sapf", rng=0, max_evaluations=600) for _ in "12")
    assert first.to_dict() == again.to_dict()
