"""Does SAPF need no tuning? CI meets each problem with seven ways to handle its constraints.

Writes data/results/penalty-tuning.csv, from which a static penalty is chosen for each problem,
and penalties.csv, in which it meets the others on new seeds. The budgets are additions.py's.
"""

import joblib
import numpy as np
import pandas as pd
import tabling
from tqdm import tqdm

import cohortlib as cl
from cohortbook.findings import evidence, yardstick
from cohortbook.findings.claims import budget_of
from cohortlib.methods.penalty import Penalty
from cohortlib.problem import Array

PROBLEMS = [n for n in cl.benchmarks.names() if cl.benchmarks.info(n).evidence != "stand-in"]
POWERS = np.arange(-3, 7.5, 0.5)  # of ten, for theta
TUNING_SEEDS, SEEDS = range(100, 105), range(20)


def deb(f: Array, violation: Array) -> Array:
    """Deb's rules: an infeasible design scores as the worst feasible one, plus its violation."""
    feasible = violation <= 0
    worst = f[feasible].max() if feasible.any() else 0
    return np.where(feasible, 0, worst + violation - f)


UNTUNED: dict[str, Penalty] = {
    "SAPF": cl.SelfAdaptivePenalty(),
    "SAPF + default": cl.SelfAdaptivePenalty("if-needed"),
    "SAPF + auto": cl.SelfAdaptivePenalty("auto"),
    "untuned": cl.StaticPenalty(1e6),
    "Deb": deb,
}


def losses(name: str, penalty: Penalty, seeds: range) -> list[dict]:
    """Each trial's result, negated if more is better, and infinite if nothing was feasible."""
    problem, published = cl.benchmarks.get(name), yardstick.settings(name, "ci-sapf")
    settings = {key: published[key] for key in "CRt"} | {"max_evaluations": budget_of(name)}
    sign, rows = -1 if problem.maximize else 1, []
    for seed in seeds:
        run = cl.solve(problem, "ci-sapf", penalty=penalty, rng=seed, history=False, **settings)
        rows.append({"seed": seed, "loss": sign * run.fun if run.feasible else np.inf})
    return rows


def best_power(tuning: pd.DataFrame) -> float:
    """The power whose trials have the best mean rank; of several, the middle one."""
    ranks = tuning["loss"].map(lambda value: float(f"{value:.10g}")).rank()
    means = ranks.groupby(tuning["power"]).mean()
    best = means.index[means == means.min()]
    return float(best[len(best) // 2])


def experiment(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    tuning = pd.DataFrame(
        {"problem": name, "power": power} | trial
        for power in POWERS
        for trial in losses(name, cl.StaticPenalty(10**power), TUNING_SEEDS)
    )
    power = best_power(tuning)
    with_integer = cl.SelfAdaptivePenalty(evidence.integers()["integer"][name])
    penalties = UNTUNED | {"SAPF + integer": with_integer, "tuned": cl.StaticPenalty(10**power)}
    trials = pd.DataFrame(
        {"problem": name, "penalty": label, "power": power if label == "tuned" else None} | trial
        for label, penalty in penalties.items()
        for trial in losses(name, penalty, SEEDS)
    )
    return tuning, trials


def main(workers: int) -> None:
    jobs = map(joblib.delayed(experiment), PROBLEMS)
    done = tqdm(joblib.Parallel(workers, return_as="generator")(jobs), total=len(PROBLEMS))
    for file, tables in zip(("penalty-tuning", "penalties"), zip(*done, strict=True), strict=True):
        path = tabling.RESULTS / f"{file}.csv"
        pd.concat(tables).to_csv(path, index=False, float_format="%.10g")


if __name__ == "__main__":
    main(tabling.workers(__doc__))
