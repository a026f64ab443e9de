"""Three methods on one map, at equal counts of evaluations."""

from functools import cache
from typing import Any

import numpy as np

import cohortlib as cl
from cohortbook.draw.charts import gap_axis, gaps
from cohortbook.draw.style import METHODS
from cohortbook.players.shared import SAMPLES, TERRAINS, map_of, optimum, xy
from cohortlib.explore import Axis, Chart, Part, Timeline
from cohortlib.problem import Array


@cache
def _racer(landscape: str, name: str, budget: int, **settings: Any) -> tuple[Chart, Array]:
    """One method's map, and its distance from the optimum, at equal counts of evaluations."""
    method = {"CI-SAPF": "ci-sapf", "CBO": "cbo", "hybrid": "ci-sapf-cbo"}[name]
    run = cl.solve(TERRAINS[landscape], method, max_evaluations=budget, **settings)
    assert run.history is not None
    counts = _race_counts(budget)
    points = run.history.points[np.maximum(run.history.nfev.searchsorted(counts, "right") - 1, 0)]
    chart = map_of(landscape, name, legend=False, width=0.8, height=235)  # about square
    chart.add("dots", *xy(points), colour="grey", size=1.5, trail=True)
    colour = METHODS[name]
    chart.add("dots", *xy(points), colour=colour, size=5, name="candidates")
    return chart, gaps(run, optimum(landscape).fun, counts)


def _race_counts(budget: int) -> Array:
    return np.arange(1, 31) * budget // 30


def _distance(percent: float) -> str:
    return f"is within {percent:.3g}%" if np.isfinite(percent) else "has nothing feasible"


def race(landscape: str, C: int, R: float, seed: int, budget: int = 600) -> list[Part]:
    """CI-SAPF, CBO and the hybrid, side by side."""
    own: dict[str, dict] = {
        "CI-SAPF": {"R": R, "t": SAMPLES, "offset": 0},
        "CBO": {},
        "hybrid": {"offset": 0},
    }
    racers = {name: _racer(landscape, name, budget, C=C, rng=seed, **own[name]) for name in own}
    counts = _race_counts(budget)
    chart = Chart(
        "Best feasible design so far",
        Axis("evaluations", 0, budget),
        gap_axis(),
        width=3,
        height=230,
    )
    for name, (_, gap) in racers.items():
        colour = METHODS[name]
        curve = counts[:, None], np.where(np.isinf(gap), np.nan, gap)[:, None]
        chart.add("line", *curve, colour=colour, trail=True, size=2.6, label=name)
        chart.add("dots", *curve, colour=colour)
    steps = [
        f"After {count} evaluations: "
        + ", ".join(f"{name} {_distance(gap[k])}" for name, (_, gap) in racers.items())
        + "."
        for k, count in enumerate(counts)
    ]
    return [
        *(picture for picture, _ in racers.values()),
        chart,
        Timeline(steps, first=(2, 0), seconds=0.35),
    ]
