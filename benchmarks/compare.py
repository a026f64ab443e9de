"""ci-refine, its ablations and three peers on the same problems, budget and seeds.

Writes data/results/comparison-*.csv. A killed run resumes. Name solvers to rerun only those.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from held_out import HELD_OUT
from peers import PEERS, Meter, ci_refine, run
from threadpoolctl import threadpool_limits
from tqdm import tqdm

import cohortlib as cl
from cohortlib import journal
from cohortlib.benchmarks import SOLVED_WITHIN
from cohortlib.methods.refine import INGREDIENTS

RESULTS = Path(__file__).parents[1] / "data" / "results"
BUDGET, SEEDS, ABLATION_SEEDS, TOWER_SEEDS, TOWER_STOREYS = 20_000, 30, 10, 5, 40
ENGINEERING = [name for name in cl.benchmarks.names() if name not in cl.benchmarks.names("integer")]
ABLATIONS = {f"no {part}": partial(ci_refine, without=[part]) for part in INGREDIENTS}
SOLVERS: dict[str, Callable] = {"ci-refine": ci_refine, **PEERS, **ABLATIONS}


def case(name: str) -> tuple[str, cl.Problem, float | None]:
    """A problem's group, the problem, and the value that counts as solving it."""
    if name == "tower":
        return "tower", cl.truss.tower(TOWER_STOREYS).problem(), None
    if name in HELD_OUT:
        kind, build = HELD_OUT[name]
        problem, best = build()
        return kind, problem, best + SOLVED_WITHIN * abs(best)
    known = cl.benchmarks.info(name)
    return known.family, cl.benchmarks.get(name), known.target


def trial(solver: str, name: str, seed: int) -> dict:
    group, problem, target = case(name)
    meter = Meter(problem, BUDGET, target)
    with threadpool_limits(1):
        start = time.perf_counter()
        run(SOLVERS[solver], meter, seed)
        seconds = time.perf_counter() - start
    solved = bool(meter.best <= meter.target)
    return {
        "solver": solver,
        "group": group,
        "problem": name,
        "seed": seed,
        "feasible": bool(np.isfinite(meter.best)),
        "fun": meter.sign * meter.best,
        "solved": solved,
        "evaluations": len(meter.seen) if solved else BUDGET,
        "seconds": round(seconds, 4),
    }


def plan(solver: str) -> list[tuple[str, int]]:
    if solver in ABLATIONS:
        return [(name, seed) for name in ENGINEERING for seed in range(ABLATION_SEEDS)]
    names = [*cl.benchmarks.names(), *HELD_OUT]
    towers = [("tower", seed) for seed in range(TOWER_SEEDS)]
    return [(name, seed) for name in names for seed in range(SEEDS)] + towers


def compare(solver: str, workers: int) -> None:
    stem = "comparison-" + solver.lower().replace(" ", "-")
    partial_file = RESULTS / f"{stem}.partial.jsonl"
    rows = journal.resume(partial_file, "comparison", {"plan": plan(solver), "budget": BUDGET})
    done = {(row["problem"], row["seed"]) for row in rows}
    jobs = [joblib.delayed(trial)(solver, *key) for key in plan(solver) if key not in done]
    finished = joblib.Parallel(workers, return_as="generator")(jobs)
    for row in tqdm(finished, desc=solver, total=len(jobs)):
        journal.append(partial_file, row)
    table = pd.DataFrame(journal.read(partial_file, "comparison")[1])
    table.to_csv(RESULTS / f"{stem}.csv", index=False, float_format="%.10g")
    partial_file.unlink()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", help=f"any of: {', '.join(SOLVERS)}")
    parser.add_argument("--workers", type=int, default=-1)
    arguments = parser.parse_args()
    for chosen in arguments.solvers or SOLVERS:
        compare(chosen, arguments.workers)
