"""ci-refine on models that round, jitter, fail, or say little."""

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.refine import ci_refine


def reals(count, lower, upper):
    return [cl.Real(f"x{j}", lower, upper) for j in range(count)]


def printed(value, digits):
    return float(f"{value:.{digits}g}")


def solved(problem, target, budget, seeds=3):
    """How many of a few runs reach the target."""
    options = {"target": target, "max_evaluations": budget, "history": False}
    return sum(cl.solve(problem, rng=seed, **options).status == "target" for seed in range(seeds))


def noise_found(problem, seed=0):
    searches = []

    def watched(search):
        searches.append(search)
        yield from ci_refine(search, None)

    cl.solve(problem, watched, rng=seed, max_evaluations=250, history=False)
    return searches[0].noise


def mixed(unit):
    """Hock and Schittkowski's 71 (least f 17.014), with exact, flat and rounded responses."""

    def model(x):
        f = printed(unit * (x[0] * x[3] * x[:3].sum() + x[2]), 5)
        g = [(25 - x.prod()) / 1000, -1.0, unit * (printed(300 * x[1], 4) - 1490)]
        return f, g, [printed(x @ x, 7) - 40]

    return cl.Problem(reals(4, 1, 5), model=model)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_exact_rounded_and_flat_responses_mix_in_any_units(unit):
    assert solved(mixed(unit), 17.02 * unit, 300) == 3


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_noise_of_each_response_is_published_in_its_own_units(unit):
    last_digits = np.array([1e-3 * unit, 0, 0, unit, 1e-5])
    found = noise_found(mixed(unit))
    assert found.shape == (5,)
    assert (found >= last_digits / 12**0.5 / 4).all() and (found <= last_digits / 12**0.5 * 4).all()


def test_random_noise_is_measured_where_the_objective_is_near_zero():
    rng = np.random.default_rng(0)
    problem = cl.Problem(reals(3, -2, 3), lambda x: x @ x + 0.01 * rng.standard_normal())
    assert 0.004 < noise_found(problem)[0] < 0.025


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "limit",
    [lambda x: 2 - x.prod(), lambda x: (1 / x).max() - 1, lambda x: np.sign(2 - x.prod())],
    ids=["smooth", "kinked", "pass or fail"],
)
def test_an_exact_model_has_no_noise(limit, seed):
    assert noise_found(cl.Problem(reals(3, 0.5, 4), np.sum, limit), seed).tolist() == [0, 0]


def test_jitter_is_still_found_where_the_far_end_of_the_line_fails():
    rng = np.random.default_rng(0)

    def cost(x):
        return np.nan if x[0] > 0.112 else 1 - x[0] + 1e-5 * rng.standard_normal()

    starts = [[0.1], [0.09], [0.08], [0.07]]
    run = cl.solve(cl.Problem(reals(1, 0, 1), cost), rng=0, x0=starts, max_evaluations=18)
    assert 1e-6 < run.noise["objective"] < 1e-4


def test_the_rounding_of_double_precision_is_not_noise():
    truss = cl.benchmarks.get("truss-120")  # some of its stresses are constant but for rounding
    assert not noise_found(truss).any()
    assert solved(truss, cl.benchmarks.info("truss-120").target, 200) == 3


def test_noise_is_not_measured_without_a_real_variable():
    assert noise_found(cl.Problem([cl.Integer("n", 0, 999)], lambda x: abs(x[0] - 7))) is None


def disguised(name, change):
    """A benchmark whose objective and constraint ratios are changed, and a target within 0.1%."""
    true = cl.benchmarks.get(name)

    def model(x):
        values = true.evaluate(x)
        f, ratios = change(values.f[0], values.g[0] + 1)
        return f, np.asarray(ratios) - 1

    return cl.Problem(true.variables, model=model), 1.001 * cl.benchmarks.info(name).best_f


@pytest.mark.parametrize("name", ["welded-beam-1", "cantilever"])
def test_four_digits_are_enough(name):
    def change(f, ratios):
        return printed(f, 4), [printed(ratio, 4) for ratio in ratios]

    assert solved(*disguised(name, change), 150) == 3


def test_noise_that_is_larger_at_the_optimum_than_where_it_was_measured():
    rng = np.random.default_rng(0)

    def change(f, ratios):  # a random start is far inside the limit, where the ratio is tiny
        return f * rng.normal(1, 1e-4), ratios * rng.normal(1, 1e-4)

    assert solved(*disguised("cantilever", change), 200, seeds=30) == 30


def test_noise_that_is_smaller_at_the_optimum_than_where_it_was_measured():
    rng = np.random.default_rng(0)

    def change(f, ratios):  # this start is far beyond the limit, where the ratio is huge
        return f, ratios * rng.normal(1, 1e-5)

    problem, target = disguised("cantilever", change)
    starts = np.full((4, 5), 0.3) + np.arange(4)[:, None] / 100
    assert (
        cl.solve(problem, rng=0, x0=starts, target=target, max_evaluations=250).status == "target"
    )


def test_jitter_on_two_limits_that_pin_a_variable():
    rng = np.random.default_rng(0)

    def change(f, ratios):  # at the optimum, the depth of the finish can be neither more nor less
        return f * rng.normal(1, 3e-5), ratios * rng.normal(1, 3e-5, len(ratios))

    assert solved(*disguised("turning", change), 400, seeds=10) >= 6


def test_a_single_constraint_that_is_the_worst_of_all():
    assert solved(*disguised("welded-beam-1", lambda f, ratios: (f, [ratios.max()])), 400) == 3


def test_limits_that_say_only_pass_or_fail_do_not_starve_the_cohort():
    assert solved(*disguised("cantilever", lambda f, ratios: (f, 2.0 * (ratios > 1))), 2000) == 3


def test_a_model_that_fails_nearly_everywhere():
    def change(f, ratios):
        return (f, ratios) if ratios.max() < 1.05 else (np.nan, np.nan * ratios)

    assert solved(*disguised("truss-10-case1", change), 1000) == 3


def test_an_optimum_on_an_edge_of_failures():
    ball = cl.Problem(
        reals(7, -4, 4), model=lambda x: (x.sum() if x @ x <= 1 else np.nan, x @ x - 1)
    )
    assert solved(ball, -0.9999 * 7**0.5, 2000) == 3


def test_a_range_of_many_decades_that_starts_at_zero():
    rates = np.array([3e-3, 0.2, 40, 7e3])
    problem = cl.Problem(reals(4, 0, 1e5), lambda x: (np.log(x / rates + 1e-12) ** 2).sum())
    assert solved(problem, 1e-6, 300) == 3


def test_the_ten_bars_with_continuous_areas():
    model = cl.benchmarks.truss("truss-10-case1").weight_and_constraints
    problem = cl.Problem(reals(10, 0.1, 35), model=model, vectorized=True)
    assert solved(problem, 1.0001 * 5060.85, 1000, seeds=8) >= 4  # the rest stop at 5076.67
