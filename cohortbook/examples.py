"""What several chapters share: the timber beam, and a quick median over seeds."""

from typing import Any

import numpy as np

import cohortlib as cl
from cohortlib.variables import Array


def beam(rebate: float = 0.0) -> cl.Problem:
    """The least cross-section, less `rebate`, that is strong enough and not too slender."""

    def model(x: Array) -> tuple[Array, dict[str, Array]]:
        b, h = x.T
        return b * h - rebate, {"stress": 4000 / (b * h**2) - 1, "slenderness": h / (2 * b) - 1}

    variables = [cl.Real("b", 4, 24, "cm"), cl.Real("h", 8, 32, "cm")]
    name = "area − rebate" if rebate else "area"
    return cl.Problem(
        variables, model=model, vectorized=True, objective_name=name, objective_unit="cm^2"
    )


def median_of(seeds: int, problem: cl.Problem, method: str, **arguments: Any) -> float:
    """The median result of a minimisation over several seeds. An infeasible run is infinite."""
    runs = [cl.solve(problem, method, rng=s, history=False, **arguments) for s in range(seeds)]
    return float(np.median([run.fun if run.feasible else np.inf for run in runs]))
