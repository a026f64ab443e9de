"""What several chapters share: three landscapes, and quick runs over several seeds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cohortlib as cl
from cohortlib.problem import Array


def beam(rebate: float = 0.0, strength: float = 4000) -> cl.Problem:
    """The least cross-section, less `rebate`, that is strong enough and not too slender."""

    def model(x: Array) -> tuple[Array, dict[str, Array]]:
        b, h = x.T
        limits = {"stress": strength / (b * h**2) - 1, "slenderness": h / (2 * b) - 1}
        return b * h - rebate, limits

    variables = [cl.Real("b", 4, 24, "cm"), cl.Real("h", 8, 32, "cm")]
    name = "area − rebate" if rebate else "area"
    return cl.Problem(
        variables, model=model, vectorized=True, objective_name=name, objective_unit="cm^2"
    )


def hollows() -> cl.Problem:
    """A bowl dimpled with hollows, the deepest of which lies in a forbidden disc."""

    def model(points: Array) -> tuple[Array, dict[str, Array]]:
        x, y = points.T
        bowl = 12 + ((x - 0.8) ** 2 + (y - 0.3) ** 2) / 4
        outside = 1 - ((x - 1) ** 2 + y**2) / 2.3**2
        return bowl - 3 * (np.cos(2 * x) + np.cos(2 * y)), {"disc": outside}

    return cl.Problem([cl.Real("x", -5, 5), cl.Real("y", -5, 5)], model=model, vectorized=True)


def valley() -> cl.Problem:
    """Rosenbrock's narrow, curved valley, with its lowest point cut off by a straight limit."""

    def model(points: Array) -> tuple[Array, dict[str, Array]]:
        x, y = points.T
        return 1 + (1 - x) ** 2 + 20 * (y - x**2) ** 2, {"line": (x + y) / 1.5 - 1}

    return cl.Problem([cl.Real("x", -2, 2), cl.Real("y", -1, 3)], model=model, vectorized=True)


def repeatable(problem: cl.Problem) -> cl.Problem:
    """The problem with its constraints rounded to eight decimals, for a figure of the hybrid.

    Two computers solve a truss's equations to different last digits. The hybrid's steps depend on
    its scores, so it would magnify that difference until the same seed gave another run.
    """

    def model(x: Array) -> tuple[Array, Array]:
        values = problem.evaluate(x)
        return values.f, values.g.round(8)

    names = {"objective_name": problem.objective_name, "objective_unit": problem.objective_unit}
    return cl.Problem(problem.variables, model=model, vectorized=True, **names)  # type: ignore[arg-type]


def seeded(seeds: int, problem: cl.Problem, method: str, **arguments: Any) -> list[cl.Result]:
    """A run for each of the first few seeds."""
    return [cl.solve(problem, method, rng=s, history=False, **arguments) for s in range(seeds)]


def median(runs: Sequence[cl.Result], maximize: bool = False) -> float:
    """The median result. An infeasible run is infinitely bad."""
    worst = -np.inf if maximize else np.inf
    return float(np.median([run.fun if run.feasible else worst for run in runs]))


def median_of(seeds: int, problem: cl.Problem, method: str, **arguments: Any) -> float:
    return median(seeded(seeds, problem, method, **arguments), problem.maximize)


def medians(groups: Mapping[str, Sequence[cl.Result]], maximize: bool = False) -> str:
    """A line for beneath an explorer: where the median run of each group ended."""
    ends = []
    for name, runs in groups.items():
        value = median(runs, maximize)
        unit = runs[0].objective_unit.replace("^2", "²")
        unit = unit.replace("$", "dollars")
        ends.append(f"{value:,.5g} {unit}".strip() if np.isfinite(value) else "infeasible")
        ends[-1] += f" ({name})" if len(groups) > 1 else ""
    return f"The median of {len(runs)} runs is {'; '.join(ends)}."
