"""When a published design fails, the verdict says how its paper's problem may differ."""

import pytest

import cohortlib as cl

TEN = [33.5, 1.62, 22.9, 14.2, 1.62, 1.62, 7.97, 22.9, 22, 1.62]


@pytest.mark.parametrize(
    ("name", "design", "feasible", "order"),
    [
        ("helical-spring", "1.223041 9 0.283", False, "N, D (in), d (in)"),
        ("gear-train", "43, 16, 19, 49", True, "za, zb, zc, zd"),
        ("pressure-vessel", "13 7 42.098 176.64", False, "Ts (in), Th (in), R (in), L (in)"),
        ("truss-10-case1", [645.16 * area for area in TEN], False, "A0 to A9 (in^2)"),
    ],
)
def test_a_failure_comes_with_our_order_and_units(name, design, feasible, order):
    verdict = cl.check(name, design)
    assert verdict.feasible == feasible and verdict.gap > 1 and not verdict.variants
    assert "Papers differ" in str(verdict) and f"Our order is {order}." in str(verdict)


@pytest.mark.parametrize(
    ("name", "variant"),
    [("pressure-vessel", "pressure-vessel-paper"), ("truss-25-case1", "truss-25-classic")],
)
def test_the_variant_under_which_a_design_holds_is_named(name, variant):
    verdict = cl.check(name, cl.benchmarks.info(variant).best_x, search=0)
    assert not verdict.feasible and f"It holds under {variant}" in str(verdict)
    assert verdict.variants == [variant] and "discrete" not in str(verdict)


def test_so_is_one_under_which_only_its_rounding_fails():
    verdict = cl.check("pressure-vessel", "0.75 0.375 38.86 221.36")
    assert verdict.variants == ["pressure-vessel-paper"]
    assert "But for its rounding, it holds under pressure-vessel-paper (length up" in str(verdict)


def test_the_continuous_spring_is_told_that_ours_is_discrete():
    verdict = cl.check("helical-spring", "0.051689 0.356718 11.288966")
    assert not verdict.feasible and "Ours is the discrete helical spring" in str(verdict)


@pytest.mark.parametrize(
    ("name", "design"),
    [("truss-10-case1", TEN), ("pressure-vessel", "0.8125 0.4375 42.0984 176.6366")],
)
def test_a_design_that_holds_or_was_only_rounded_needs_no_excuse(name, design):
    assert cl.check(name, design).notes == []


@pytest.mark.parametrize("name", cl.benchmarks.names())
def test_the_best_known_design_is_as_good_as_the_best_known_value(name):
    verdict = cl.check(name, cl.benchmarks.info(name).best_x)
    assert "this design is as good as that" in str(verdict) or verdict.best_known == 0
