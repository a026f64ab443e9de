"""ci-refine, its ablations and its peers, on the same problems and seeds.

Writes data/results/comparison-*.csv. A killed run resumes. Name solvers to rerun only those.
"""

import argparse
import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import joblib
import pandas as pd
import suites
from meter import Meter, run
from peers import PEERS, ci_refine, nomad, pycma
from slsqp import slsqp_milp, slsqp_round
from threadpoolctl import threadpool_limits
from tqdm import tqdm

import cohortlib as cl
from cohortbook import evidence
from cohortlib.refine import INGREDIENTS
from cohortlib.storage import jsonl

RESULTS = Path(__file__).parents[1] / "data" / "results"
FIRST_SEED = 2000  # the solver was developed on lower ones
ENGINEERING = [name for name in cl.benchmarks.names() if name not in cl.benchmarks.names("integer")]
SAMPLE = ["truss-10-case1", "pressure-vessel", "speed-reducer", "welded-beam-1"]
HS, MIXINT, CONSTRAINED = map(suites.names, ("hs", "mixint", "constrained"))
ABLATIONS = {f"no {part}": partial(ci_refine, without=[part]) for part in INGREDIENTS}
SOLVERS: dict[str, Callable] = {
    "ci-refine": ci_refine,
    "SLSQP-MILP": slsqp_milp,
    "SLSQP": slsqp_round,
    "pycma": pycma,
    "NOMAD": nomad,
    **PEERS,
    **ABLATIONS,
}
# For each solver: problems, the number of seeds, and the budget. Dear peers get fewer seeds.
PLANS: dict[str, list[tuple[list[str], int, int]]] = {
    "ci-refine": [
        (cl.benchmarks.names(), 30, 20_000),
        ([name for name in cl.benchmarks.larger() if name != "truss-160"], 30, 5_000),
        (["truss-160"], 30, 1_000),  # few runs reach its target, so most spend the whole budget
        (HS, 5, 2_000),
        (MIXINT + CONSTRAINED, 3, 5_000),
    ],
    "SLSQP-MILP": [(ENGINEERING, 10, 5_000)],
    "SLSQP": [(ENGINEERING, 3, 5_000), (HS, 5, 2_000), (CONSTRAINED, 3, 5_000)],
    "pycma": [(ENGINEERING, 1, 5_000), (MIXINT, 3, 5_000)],
    "NOMAD": [(SAMPLE, 1, 500)],
    **{peer: [(ENGINEERING, 3, 5_000)] for peer in PEERS},
    **{part: [(ENGINEERING, 3, 5_000)] for part in ABLATIONS},
    "no kicks": [(ENGINEERING, 10, 5_000)],
}


def case(name: str) -> tuple[str, cl.Problem, float]:
    """A problem's group, the problem, and the value that counts as solving it."""
    if (suite := name.split("-")[0]) in suites.NUMBERS:
        return suite + " held out" * suites.held_out(name), *suites.get(name)
    known, problem = cl.benchmarks.info(name), cl.benchmarks.get(name)
    if name in cl.benchmarks.larger():
        return "larger", problem, cl.benchmarks.target_near(evidence.lightest_published(name))
    return known.family, problem, known.target


def trial(solver: str, name: str, seed: int, budget: int) -> dict:
    group, problem, target = case(name)
    meter, start = Meter(problem, budget, target), time.process_time()
    with threadpool_limits(1):
        run(SOLVERS[solver], meter, seed)
    solved, feasible = bool(meter.best <= meter.target), meter.best_x is not None
    return {
        "solver": solver,
        "group": group,
        "problem": name,
        "seed": seed,
        "budget": budget,
        "feasible": feasible,
        "fun": meter.sign * meter.best,
        "solved": solved,
        "evaluations": meter.spent if solved else budget,
        "seconds": round(time.process_time() - start, 3),
        "x": json.dumps(meter.best_x.tolist()) if group == "larger" and feasible else None,
    }


def plan(solver: str) -> list[tuple[str, int, int]]:
    return [
        (name, FIRST_SEED + seed, budget)
        for names, seeds, budget in PLANS[solver]
        for name in names
        for seed in range(seeds)
    ]


def file_stem(solver: str) -> str:
    return "comparison-" + solver.lower().replace(" ", "-")


def compare(solver: str, workers: int) -> None:
    stem = file_stem(solver)
    partial_file = RESULTS / f"{stem}.partial.jsonl"
    rows = jsonl.resume(partial_file, "comparison", {"plan": plan(solver)})
    done = {(row["problem"], row["seed"], row["budget"]) for row in rows}
    jobs = [joblib.delayed(trial)(solver, *key) for key in plan(solver) if key not in done]
    workers = 1 if solver == "NOMAD" else workers  # it starts a process of its own
    finished = joblib.Parallel(workers, return_as="generator")(jobs)
    for row in tqdm(finished, desc=solver, total=len(jobs)):
        jsonl.append(partial_file, row)
    table = pd.DataFrame(jsonl.read(partial_file, "comparison")[1])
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
