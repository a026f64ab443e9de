"""ci-refine's own time and memory with 100 discrete variables.

Writes data/results/speed-overhead.csv. Each run has a process of its own, and the model's time is
left out.
"""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import cohortlib as cl

ROOT = Path(__file__).parents[1]
BUDGET, SEEDS = 5_000, range(2000, 2005)


def girder(bays: int = 20) -> cl.Problem:
    """A cantilever of five members a bay, each with its own area. Millimetres and newtons."""
    pattern = np.array([[0, 2], [1, 3], [2, 3], [0, 3], [1, 2]])
    return cl.truss.Truss(
        nodes=[[1000 * k, y] for k in range(bays + 1) for y in (0, 2000)],
        members=np.vstack([pattern + 2 * k for k in range(bays)]).tolist(),
        supports=[{"node": node, "axes": ["x", "y"]} for node in (0, 1)],
        load_cases=[[{"node": 2 * bays, "force": [0, -5e4]}]],
        E=2.1e5,
        density=7.85e-6,
        stress_limit=200,
        displacement_limit={"value": 100},
        sections=np.geomspace(100, 10_000, 40).round(),
    ).problem()


def dense() -> cl.Problem:
    """Twenty reciprocal constraints, each of which involves every variable."""
    rng = np.random.default_rng(0)
    weights, loads = rng.uniform(1, 3, 100), rng.random((20, 100)) ** 4 / 10
    variables = [cl.Choice(f"x{j}", np.geomspace(0.1, 30, 40)) for j in range(100)]
    return cl.Problem(
        variables, model=lambda x: (x @ weights, (1 / x) @ loads.T - 1), vectorized=True
    )


PROBLEMS = {"girder": girder, "dense": dense}


def measure(name: str, seed: int) -> dict:
    problem = PROBLEMS[name]()
    run = cl.Optimizer(problem, rng=seed, max_evaluations=BUDGET, history=False)
    own = 0.0
    while not run.done:
        values = problem.evaluate(run.ask())
        start = time.process_time()
        run.tell(values)
        own += time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in kB
    return {"ms": 1e3 * own / run.nfev, "megabytes": peak, "fun": run.result().fun}


def main() -> None:
    rows, settings = [], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for name in PROBLEMS:
        for seed in SEEDS:
            command = [sys.executable, __file__, name, str(seed)]
            figures = json.loads(subprocess.check_output(command, env=settings))
            rows.append({"problem": name, "seed": seed, **figures})
    table = pd.DataFrame(rows)
    table.to_csv(ROOT / "data/results/speed-overhead.csv", index=False, float_format="%.6g")
    print(table.groupby("problem")[["ms", "megabytes", "fun"]].mean())


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
    else:
        main()
