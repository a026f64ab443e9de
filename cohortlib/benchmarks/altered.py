"""Small edits of the benchmarks that give the paper's figures.

The paper prints few designs and no formulas, so each edit is an inference: it shows what
would give the printed number, not what the authors did. None is fit for real design work.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from cohortlib import truss
from cohortlib.benchmarks import design, integer
from cohortlib.benchmarks.building import (
    Outcome,
    at_most,
    edited,
    linear,
    vectorised,
    with_variable,
    without,
)
from cohortlib.datafiles import DATA
from cohortlib.machining import NEWTONS_PER_KGF, Milling, Turning
from cohortlib.problem import Array, Problem, Real


def _truss_file(name: str) -> dict[str, Any]:
    return json.loads((DATA / "trusses" / f"{name}.json").read_text(encoding="utf-8"))


def _sizing(content: dict[str, Any]) -> Problem:
    return linear(truss.from_dict(content)).problem()


def higher_stress(name: str, factor: float) -> Problem:
    content = _truss_file(name)
    return _sizing(content | {"stress_limit": factor * content["stress_limit"]})


def one_load_case(name: str, case: int) -> Problem:
    content = _truss_file(name)
    return _sizing(content | {"load_cases": [content["load_cases"][case]]})


def turning() -> Problem:
    lathe = Turning(max_force=50, max_power=200)

    def limits(speed: Array, feed: Array, depth: Array, cut: str) -> dict[str, Array]:
        kept = lathe.pass_limits(speed, feed, depth)
        kept["temperature"] = (kept["temperature"] + 1) * feed**0.1 - 1  # exponent 0.3
        if cut == "finish":
            kept["stability"] = 1 - speed**2 * feed * depth**0.95 / lathe.min_stability
        return {f"{name}_{cut}": g for name, g in kept.items() if not name.startswith("life")}

    def model(Vr: Array, fr: Array, dr: Array, Vs: Array, fs: Array, ds: Array) -> Outcome:
        passes = (lathe.total_depth - ds) / dr
        return lathe.cost((Vr, fr, dr), (Vs, fs, ds), passes), {
            **limits(Vr, fr, dr, "rough"),
            "roughness": at_most(fs**2 / (8 * lathe.nose_radius), lathe.max_roughness),
            **limits(Vs, fs, ds, "finish"),
        }

    Vr, fr, Vs, fs, ds, _ = lathe.problem().variables
    dr = Real("dr", *lathe.depth_range, "mm")
    return vectorised([Vr, fr, dr, Vs, fs, ds], model, "cost", "$/piece")


def milling() -> Problem:
    mill = Milling(feed_range=(0.5, 3.571), speed_range=(30, 395.84))

    def edit(x: Array, time: Array, g: dict[str, Array]) -> Outcome:
        cutting = mill.rough_passes * mill.pass_time(*x.T[:2]) + mill.pass_time(*x.T[2:])
        looser = {name: 1000 if name.startswith("power") else NEWTONS_PER_KGF for name in g}
        return time - cutting, {name: (g[name] + 1) / looser[name] - 1 for name in g}

    return edited(mill.problem(), edit)


# For each parent: the change in words, and the problem that results.
ALTERED: dict[str, tuple[str, Callable[[], Problem]]] = {
    **{
        name: ("second load case only", partial(one_load_case, name, 1))
        for name in ("truss-25-case1", "truss-25-case2")
    },
    "truss-52": ("a tolerance of 2% on stress", partial(higher_stress, "truss-52", 1.02)),
    **{
        name: ("first load case only", partial(one_load_case, name, 0))
        for name in ("truss-72-case1", "truss-72-case2")
    },
    "stepped-cantilever": (
        "no deflection limit",
        lambda: without(design.stepped_cantilever(), "deflection"),
    ),
    "pressure-vessel": (
        "length up to 240",
        lambda: with_variable(design.pressure_vessel(), Real("L", 10, 240, "in")),
    ),
    "speed-reducer": (
        "no stress limit on shaft 2",
        lambda: without(design.speed_reducer(), "shaft 2 stress"),
    ),
    "welded-beam-1": ("(h + t)²/2 for (h + t)²/4 in J", lambda: design.welded_beam_1(1 / 2)),
    "welded-beam-2": (
        "J doubled, and l at least 1",
        lambda: with_variable(design.welded_beam_2(2), Real("l", 1, 10, "in")),
    ),
    "clutch-brake": ("torque in N mm", lambda: design.clutch_brake(1000)),
    "i-beam": ("2 b tw for 2 b tf in the area", lambda: design.i_beam(flange_area_uses_web=True)),
    "knapsack": (
        "55 x1 in place of 55 x4 in the profit",
        lambda: integer.knapsack((592 + 55, 381, 273, 0, 48, 37, 23)),
    ),
    "integer-linear-a": (
        "only the first and last of the four constraints, both limited to 300",
        lambda: integer.integer_linear_a(integer.LINEAR_ROWS[::3], (300, 300)),
    ),
    "mixed-discrete": (
        "the quadratic constraint left out",
        lambda: without(integer.mixed_discrete(), "parabola"),
    ),
    **{
        f"monotone-{number}": (
            "row 5 reversed",
            partial(integer.monotone, number, integer.at_least),
        )
        for number in integer.MONOTONE_OBJECTIVES
    },
    "turning": ("fractional passes and other limits", turning),
    "milling": ("limits in N and W, no cutting time, raised lower bounds", milling),
}
