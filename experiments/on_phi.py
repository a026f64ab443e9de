"""One trial, reported both as the paper's tables report it and as an engineer would want it."""

import copy
import json
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

import cohortlib as cl
from cohortbook.findings import evidence
from cohortlib.methods.penalty import Penalty
from cohortlib.problem import Array
from cohortlib.run.best_design import BestDesign
from cohortlib.run.registry import Method

THREADS = ThreadpoolController()


def trial(name: str, method: Method, seed: int, penalty: Penalty, **options: Any) -> dict:
    """Let the method minimise phi, and watch for feasible designs on its way.

    `phi` is the lowest that it met, and `count` the evaluations up to then. `loss` is the best
    feasible objective, or infinity. Both are negated if the problem is to be maximised.
    """
    problem, known = cl.benchmarks.get(name), cl.benchmarks.info(name)
    watched, best, spent = copy.copy(problem), BestDesign(problem), 0

    def evaluate(designs: Array) -> cl.Values:
        nonlocal spent
        values = problem.evaluate(designs)
        best.consider(designs, values, spent)
        spent += len(designs)
        return values

    vars(watched)["evaluate"] = evaluate
    phi = evidence.phi_problem(watched, penalty)
    with THREADS.limit(limits=1):
        run = cl.solve(phi, method, rng=seed, history=False, **options)
    solved = (n for n, f in best.improvements if best.sign * f <= best.sign * known.target)
    return {
        "problem": name,
        "seed": seed,
        "phi": run.fun,
        "count": int(run.improvements[-1, 0]),
        "nfev": run.nfev,
        "loss": best.lowest,
        "solved_at": next(solved, np.nan),
        "phi_x": json.dumps(run.x.tolist()),
        "x": json.dumps(best.design.tolist()),
    }
