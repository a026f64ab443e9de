"""ci-refine, its ablations and three peers on the same problems, budget and seeds.

Writes data/results/comparison-*.csv. A killed run resumes. Name solvers to rerun only those.
"""

import argparse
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
from cohortlib.methods.refine import INGREDIENTS

RESULTS = Path(__file__).parents[1] / "data" / "results"
BUDGET, TOWER_STOREYS = 20_000, 40
SEEDS, HELD_OUT_SEEDS, ABLATION_SEEDS, TOWER_SEEDS = 30, 10, 3, 3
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
        return kind, problem, cl.benchmarks.target_near(best)
    known = cl.benchmarks.info(name)
    return known.family, cl.benchmarks.get(name), known.target


def trial(solver: str, name: str, seed: int) -> dict:
    group, problem, target = case(name)
    meter = Meter(problem, BUDGET, target)
    with threadpool_limits(1):
        run(SOLVERS[solver], meter, seed)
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
    }


def plan(solver: str) -> list[tuple[str, int]]:
    if solver in ABLATIONS:
        seeds = dict.fromkeys(ENGINEERING, ABLATION_SEEDS)
    else:
        seeds = dict.fromkeys(cl.benchmarks.names(), SEEDS)
        seeds |= dict.fromkeys(HELD_OUT, HELD_OUT_SEEDS) | {"tower": TOWER_SEEDS}
    return [(name, seed) for seed in range(SEEDS) for name in seeds if seed < seeds[name]]


def file_stem(solver: str) -> str:
    return "comparison-" + solver.lower().replace(" ", "-")


def compare(solver: str, workers: int) -> None:
    stem = file_stem(solver)
    partial_file = RESULTS / f"{stem}.partial.jsonl"
    rows = journal.resume(partial_file, "comparison", {"plan": plan(solver), "budget": BUDGET})
    done = {(row["problem"], row["seed"]) for row in rows}
    jobs = [joblib.delayed(trial)(solver, *key) for key in plan(solver) if key not in done]
    finished = joblib.Parallel(workers, return_as="generator")(jobs)
    for row in tqdm(finished, desc=solver, total=len(jobs)):
        journal.append(partial_file, row)
    table = pd.DataFrame(journal.read(partial_file, "comparison")[1])
    table = table.sort_values(["group", "problem", "seed"])
    table.to_csv(RESULTS / f"{stem}.csv", index=False, float_format="%.10g")
    partial_file.unlink()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", help=f"any of: {', '.join(SOLVERS)}")
    parser.add_argument("--workers", type=int, default=-1)
    arguments = parser.parse_args()
    for chosen in arguments.solvers or SOLVERS:
        compare(chosen, arguments.workers)
