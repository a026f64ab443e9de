"""A truss whose bars swell and thin as a cohort sizes it."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

import cohortlib as cl
from cohortbook import draw
from cohortbook.draw.style import METHODS, label
from cohortlib.explore import Axis, Chart, Part, Timeline
from cohortlib.methods.cohort import saturated


def _until_saturation(history: cl.History) -> cl.History:
    """A run of CI, up to the attempt after which its box is restored."""
    for k in range(1, len(history)):
        if saturated(np.concatenate([history[k - 1].phi, history[k].phi])):
            return cl.History(history.attempts[: k + 1])
    return history


def sizing(
    name: str, settings: Mapping[str, Any], iterations: int = 60, **timeline: Any
) -> list[Part]:
    """CI-SAPF sizing a benchmark truss. The truss drawn is the candidate with the lowest phi."""
    structure, problem, best_known = _truss(name)
    budget = settings["C"] * (1 + iterations * settings["t"])
    run = cl.solve(problem, "ci-sapf", max_evaluations=budget, **settings)
    assert run.history is not None
    history = _until_saturation(run.history)
    unit = run.objective_unit
    leader = np.arange(len(history)), history.phi.argmin(axis=1)
    weight = history.f[leader]
    violation = history.violation[leader]
    title = "The leading candidate"
    picture = draw.truss(title, structure, history.x[leader], width=1.5, height=360)

    up = Axis(label("weight", unit), 0.92 * best_known, 1.5 * best_known)
    chart = Chart("Convergence", Axis("evaluations", 0, budget), up, height=330)
    counts = history.nfev[:, None]
    chart.add(
        "line", [0, budget], best_known, colour="grey", size=1.2, dashed=True, label="best known"
    )
    chart.add(
        "line",
        counts,
        history.best[:, None],
        colour=METHODS["CI-SAPF"],
        size=2.6,
        trail=True,
        label="best feasible",
    )
    chart.add(
        "dots",
        counts,
        weight.clip(up.low, up.high)[:, None],
        colour="orange",
        size=4.5,
        label="the leader",
    )
    steps = [
        f"Iteration {k}: the leader weighs {w:,.2f} {unit} and "
        + (f"is over its limits by {v:.2%}." if v > problem.tolerance else "is feasible.")
        for k, (w, v) in enumerate(zip(weight, violation, strict=True))
    ]
    found = (
        "This run met no safe design."
        if np.isnan(history.best[-1])
        else f"This run's result is {history.best[-1]:,.2f} {unit}: the lightest safe design that "
        "it met, which need not be its leader."
    )
    summary = f"{found} The best known is {best_known:,.2f} {unit}."
    return [
        picture,
        chart,
        Timeline(steps, first=(iterations, 0), seconds=0.2, **timeline),
        summary,
    ]


@cache
def _truss(name: str) -> tuple[cl.truss.Truss, cl.Problem, float]:
    structure = cl.benchmarks.truss(name)
    return structure, structure.problem(), cl.benchmarks.info(name).best_f
