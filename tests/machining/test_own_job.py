"""A job with laws of its own. The constants for aluminium are illustrative."""

import math
from dataclasses import fields, replace

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.machining import Milling, Turning

ALUMINIUM = Turning(
    life_constant=4e12,
    life_exponents=(4, 1, 0.5),
    life_range=(25, math.inf),
    life_per_pass=True,
    force_constant=40,
    force_exponents=(0.75, 1),
    temperature_constant=30,
    temperature_exponents=(0.4, 0.2, 0.1),
    max_temperature=400,
    max_spindle_speed=3000,
    speed_range=(50, 1000),
)


def test_a_cut_in_aluminium_agrees_with_a_hand_calculation():
    # Two rough passes of 2.5 mm at 300 m/min and 0.6 mm, then 1 mm at 450 m/min and 0.2 mm.
    verdict = cl.check(ALUMINIUM.problem(), [300, 0.6, 450, 0.2, 1, 2], search=0)
    by_hand = {
        "force_rough": 68.173 / 200 - 1,  # 40 × 0.68173 × 2.5 kgf
        "power_rough": 3.9316 / 5 - 1,  # 68.173 × 300 / (6120 × 0.85) kW
        "temperature_rough": 290.66 / 400 - 1,  # 30 × 9.7915 × 0.90288 × 1.09596 °C
        "life_min_rough": 1 - 520.54 / 25,  # 4e12 / (8.1e9 × 0.6 × 1.58114) min
        "life_max_rough": -1,
        "spindle_rough": 1909.86 / 3000 - 1,  # 300,000 / (50 π) rev/min
        "force_finish": 11.963 / 200 - 1,  # 40 × 0.29907 kgf
        "temperature_finish": 250.39 / 400 - 1,  # 30 × 11.5156 × 0.72478 °C
        "life_min_finish": 1 - 487.73 / 25,  # 4e12 / (4.100625e10 × 0.2) min
        "spindle_finish": 2864.79 / 3000 - 1,
    }
    assert {name: verdict.constraints[name] for name in by_hand} == pytest.approx(by_hand, rel=1e-4)
    # Roughing and finishing each take π/6 min, and the machine idles for 0.75 + 3 × 0.51.
    edges = 0.52360 / 520.54 + 0.52360 / 487.73
    assert verdict.fun == pytest.approx(0.5 * (2 * 0.52360 + 2.28) + 3.25 * edges, rel=1e-5)
    assert verdict.feasible


def test_the_best_cut_in_aluminium_is_the_one_found_by_hand():
    # One rough pass at the largest feed meets 110.88 kgf, so 5 kW drive it at 234.57 m/min.
    # The finish has the feed √(8 × 1.2 × 0.010) and the spindle's speed, 3000 × 0.05 π.
    best = cl.solve(ALUMINIUM.problem(), rng=0, max_evaluations=1500)
    np.testing.assert_allclose(best.x, [234.57, 0.9, 471.24, 0.30984, 3, 1], rtol=1e-4)
    assert {"power_rough", "roughness", "spindle_finish"} <= set(best.active)
    edges = 0.22321 / 847.5 + 0.32275 / 151.15
    assert best.fun == pytest.approx(0.5 * (0.22321 + 0.32275 + 1.77) + 3.25 * edges, rel=1e-5)


def test_milling_aluminium_agrees_with_a_hand_calculation():
    mill = Milling(
        cutter_diameter=64,
        width=32,
        rough_depth=4,
        life_constant=200,
        life_correction=1,
        taylor_exponent=0.25,
        life_exponents=(0.5, 1, 0.125, 0.5),
        force_constant=20,
        force_exponents=(0.5, 0.75),
        max_spindle_speed=1000,
    )
    assert mill.tool_life(0.25, 200, 4) == pytest.approx(16)  # (200 × 8 / (200 × 0.5 × 4 × 2))⁴
    assert mill.force(0.25, 4) == pytest.approx(320)  # 20 × 256 × 0.5 / 8
    limits = cl.check(mill.problem(), [0.25, 200, 0.25, 250], search=0).constraints
    assert limits["power_rough"] + 1 == pytest.approx(10.4575 / 3.85, rel=1e-5)
    assert limits["spindle_rough"] + 1 == pytest.approx(0.99472, rel=1e-5)
    assert limits["spindle_finish"] + 1 == pytest.approx(1.24340, rel=1e-5)


def best_lives(lathe):
    Vr, fr, Vs, fs, ds, n = cl.solve(lathe.problem(), rng=0, max_evaluations=1500).x
    return lathe.tool_life(Vr, fr, (6 - ds) / n), lathe.tool_life(Vs, fs, ds)


def test_with_a_life_for_each_pass_the_best_is_the_economic_one():
    assert best_lives(Turning()) == pytest.approx((25, 25), abs=0.01)
    assert best_lives(Turning(life_per_pass=True)) == pytest.approx((26, 26), abs=0.05)


def test_the_finish_may_have_its_own_range_of_life():
    lathe = Turning(life_per_pass=True, finish_life_range=(60, 90))
    assert best_lives(lathe) == pytest.approx((26, 60), abs=0.05)


def changes(process):
    """Each number among the parameters that are not bounds, raised by itself."""
    for parameter in fields(process):
        name, value = parameter.name, getattr(process, parameter.name)
        if name in ("speed_range", "feed_range", "max_rough_passes", "life_per_pass"):
            continue
        if isinstance(value, tuple):
            for k in range(len(value)):
                yield {name: (*value[:k], 1.1 * value[k], *value[k + 1 :])}
        else:
            yield {name: 2 * value}


@pytest.mark.parametrize(
    ("process", "design"),
    [
        (Turning(max_spindle_speed=900, finish_life_range=(9, 99)), [120, 0.5, 170, 0.2, 2, 2]),
        (Milling(max_spindle_speed=900), [0.3, 40, 0.4, 60]),
    ],
)
def test_every_constant_reaches_the_model(process, design):
    before = process.problem().evaluate(design)
    for change in changes(process):
        after = replace(process, **change).problem().evaluate(design)
        assert after.f != before.f or (after.g != before.g).any(), change


@pytest.mark.parametrize(
    ("process", "change", "message"),
    [
        (Turning, {"force_exponents": (0.75,)}, "force_exponents must hold 2 numbers"),
        (Turning, {"force_exponents": (0.75, -1)}, "force_exponents must not be negative"),
        (Turning, {"force_constant": None}, "force_constant must be a finite number"),
        (Turning, {"finish_life_range": 30}, "finish_life_range must hold 2 numbers"),
        (Turning, {"life_range": (45, 25)}, "life_range must run from low to high"),
        (Turning, {"life_range": (math.inf, math.inf)}, "life_range must be a finite number"),
        (Turning, {"life_per_pass": "no"}, "life_per_pass must be True or False"),
        (Turning, {"max_spindle_speed": 0}, "max_spindle_speed must be positive"),
        (Milling, {"life_exponents": (5, 1.75, 0.75)}, "life_exponents must hold 4 numbers"),
        (Milling, {"taylor_exponent": 0}, "taylor_exponent must be positive"),
    ],
)
def test_a_bad_parameter_is_named(process, change, message):
    with pytest.raises(ValueError, match=message):
        process(**change)
