"""Two of the paper's claims about CI-SAPF that its own experiment does not test.

Writes data/results/claims.csv. One claim is that five candidates are enough, and the other
that it helps for the penalty parameter to change as the run goes on.
"""

import argparse
import itertools

import joblib
import pandas as pd
from compare import ENGINEERING, FIRST_SEED, RESULTS
from threadpoolctl import threadpool_limits
from tqdm import tqdm

import cohortlib as cl

SEEDS, ITERATIONS, R = 20, 100, 0.93  # so that every cohort's box closes on the same timetable
# Each pair is C and t. The first is the control. Three more have its t, and three its cost.
COHORTS = [(5, 10), (2, 10), (10, 10), (25, 10), (2, 25), (10, 5), (25, 2)]


def trials(name: str, seed: int) -> list[dict]:
    problem = cl.benchmarks.get(name)

    def run(method: str, C: int, t: int, **penalty: float) -> cl.Result:
        budget = C + ITERATIONS * C * t
        return cl.solve(
            problem,
            method,
            C=C,
            R=R,
            t=t,
            rng=seed,
            max_evaluations=budget,
            history=False,
            **penalty,
        )

    with threadpool_limits(1):
        runs = {("SAPF", C, t): run("ci-sapf", C, t) for C, t in COHORTS}
        settled = abs(runs["SAPF", *COHORTS[0]].fun)
        runs["frozen", *COHORTS[0]] = run("ci-spf", *COHORTS[0], theta=settled)
    return [
        {"problem": name, "seed": seed, "penalty": penalty, "C": C, "t": t}
        | {"feasible": result.feasible, "fun": result.fun}
        for (penalty, C, t), result in runs.items()
    ]


def main(workers: int) -> None:
    plan = list(itertools.product(ENGINEERING, range(FIRST_SEED, FIRST_SEED + SEEDS)))
    jobs = itertools.starmap(joblib.delayed(trials), plan)
    rows = tqdm(joblib.Parallel(workers, return_as="generator")(jobs), total=len(plan))
    table = pd.DataFrame(list(itertools.chain.from_iterable(rows)))
    table.to_csv(RESULTS / "claims.csv", index=False, float_format="%.10g")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    main(parser.parse_args().workers)
