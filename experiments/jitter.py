"""What jitter of several sizes costs ci-refine, on the eight problems of `rough.py` and eight more.

Writes data/results/jitter.csv.
"""

import argparse
import itertools
from functools import partial

import joblib
import pandas as pd
from compare import RESULTS
from problem_sets import EIGHT, MIXED, RELAXED, with_best_value
from rough import judged
from rough_models import Disguise, jittery
from tqdm import tqdm

SEEDS = range(3000, 3020)  # the solver was developed on lower ones
OTHERS = [*MIXED, "truss-120", *RELAXED]
LEVELS = (0, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4)


def trial(name: str, level: float, seed: int) -> dict:
    disguise = Disguise(partial(jittery, level=level), slack=level)
    run = judged(*with_best_value(name), disguise, seed, method="ci-refine")
    outcome = {"solved": run["solved_by_2000"], "evaluations": run["evaluations"]}
    return {"problem": name, "other": name in OTHERS, "level": level, "seed": seed, **outcome}


def main(workers: int) -> None:
    plan = list(itertools.product(EIGHT + OTHERS, LEVELS, SEEDS))
    jobs = itertools.starmap(joblib.delayed(trial), plan)
    rows = tqdm(joblib.Parallel(workers, return_as="generator")(jobs), "jitter", len(plan))
    pd.DataFrame(list(rows)).to_csv(RESULTS / "jitter.csv", index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    main(parser.parse_args().workers)
