"""Timings, each taken in turns with its rival in one run. Writes data/results/speed-*.csv.

Name parts to rerun only those: evaluation, analysis, scaling.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import entry
import numpy as np
import pandas as pd
from compare import RESULTS
from peers import PEERS
from threadpoolctl import threadpool_limits

import cohortlib as cl
from cohortlib.run.registry import METHODS

sys.path.append(str(Path(__file__).parents[1] / "tests" / "truss"))
import independent_fem

EVALUATIONS, ROUNDS = 15_000, 7
TRUSS = cl.benchmarks.truss("truss-10-case1")


def microseconds_each(jobs: dict[str, Callable[[], int]]) -> pd.DataFrame:
    """The median time for each of the designs that a job says it handled."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            start = time.process_time()
            designs = job()
            times[name].append(1e6 * (time.process_time() - start) / designs)
    return pd.DataFrame(times).median().rename_axis("job").reset_index(name="microseconds")


def evaluation() -> pd.DataFrame:
    """Whole runs on the 10-bar truss, every solver with its defaults."""
    problem = TRUSS.problem()

    def ours(method: str) -> int:
        return cl.solve(problem, method, rng=0, max_evaluations=EVALUATIONS, history=False).nfev

    def theirs(peer: str) -> int:
        return entry.run(problem, 0, EVALUATIONS, None, peer=PEERS[peer], free_repeats=False).nfev

    jobs = {method: partial(ours, method) for method in METHODS}
    return microseconds_each(jobs | {p: partial(theirs, p) for p in ("SciPy DE", "pymoo DE")})


def _batches(truss: cl.truss.Truss, size: int, count: int) -> int:
    areas = np.random.default_rng(0).choice(truss.sections, (size, len(truss.weight_per_area)))
    for _ in range(count):
        truss.analyse(areas)
    return size * count


def analysis() -> pd.DataFrame:
    """One design of the 10-bar truss. PyNite's model is built outside the timing."""
    model, _ = independent_fem.build(TRUSS, cl.benchmarks.info("truss-10-case1").best_x)

    def pynite() -> int:
        for _ in range(5):
            independent_fem.solve(model)
        return 5

    return microseconds_each(
        {
            "PyNite": pynite,
            "cohortlib, one at a time": partial(_batches, TRUSS, 1, 200),
            "cohortlib, 50 at a time": partial(_batches, TRUSS, 50, 100),
        }
    )


def scaling() -> pd.DataFrame:
    """One design of a tower, and of one ten times as tall."""
    towers = [cl.truss.tower(storeys) for storeys in (40, 400)]
    return microseconds_each(
        {f"{len(tower.members)} members": partial(_batches, tower, 10, 3) for tower in towers}
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (evaluation, analysis, scaling)}
    for name in sys.argv[1:] or parts:
        with threadpool_limits(1):
            table = parts[name]()
        table.to_csv(RESULTS / f"speed-{name}.csv", index=False, float_format="%.4g")
        print(table.head(10).to_string(index=False), end="\n\n")
