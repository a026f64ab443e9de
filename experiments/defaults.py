"""What does a user get from the paper's methods, with no option and 10,000 evaluations?

Writes data/results/defaults.csv. Beside the default offset it has plain SAPF and offset="auto",
and beside the library's two methods the reading of the hybrid that is nearest to the tables.
"""

import itertools

import numpy as np
import tabling

import cohortlib as cl
from cohortbook.findings.defaults import METHODS, NEAREST, OFFSETS, PROBLEMS
from cohortbook.nearest import ci_then_cbo

SEEDS = range(6000, 6030)  # the offset's rule was developed on others


def trials(name: str, method: str, offset: str) -> list[dict]:
    """A trial stops once it is solved, so a gap below 0.01% is no more than a bound."""
    problem, known = cl.benchmarks.get(name), cl.benchmarks.info(name)
    solver = ci_then_cbo if method == NEAREST else method
    options = {"offset": OFFSETS[offset], "target": known.target, "history": False}
    runs = {seed: cl.solve(problem, solver, rng=seed, **options) for seed in SEEDS}
    return [
        {"problem": name, "method": method, "offset": offset, "seed": seed}
        | {"gap": abs(run.fun / known.best_f - 1) if run.feasible else np.inf}
        for seed, run in runs.items()
    ]


if __name__ == "__main__":
    plan = itertools.product(PROBLEMS, METHODS, OFFSETS)
    tabling.write("defaults.csv", trials, plan, tabling.workers(__doc__), digits=4)
