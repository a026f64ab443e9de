"""Summaries and tests of a table of trials. An infeasible trial always ranks last."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.study import assumptions, ranks

MEASURES = ("fun", "nfev", "nfev_to_best_known", "cpu_seconds")
SIGNIFICANT = 0.05
FINDINGS = ("better", "not significant", "too few trials", "worse")


def _losses(trials: pd.DataFrame, measure: str = "fun") -> Array:
    """The measure such that lower is better, and infinite for a trial that failed."""
    sign = np.where(trials["maximize"] & (measure == "fun"), -1, 1)
    return (sign * trials[measure]).where(trials["feasible"]).fillna(np.inf).to_numpy(float)


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """One row for each problem and method.

    `best`, `mean`, `worst` and `std` describe the feasible trials, whose share is
    `feasible_rate`. `median` counts every trial, and is NaN unless most are feasible.
    `success_rate` is the share of all trials that came within 0.01% of the best known value.
    """
    rows = {}
    for key, group in assumptions.completed(trials).groupby(["problem", "method"], sort=False):
        first, losses = group.iloc[0], _losses(group)
        sign = -1 if first["maximize"] else 1
        feasible, median = pd.Series(losses[losses < np.inf]), np.median(losses)
        rows[key] = {
            "trials": len(group),
            "feasible_rate": group["feasible"].mean(),
            "success_rate": np.nan if np.isnan(first["best_known"]) else group["solved"].mean(),
            "best": sign * feasible.min(),
            "median": sign * median if median < np.inf else np.nan,
            "mean": sign * feasible.mean(),
            "worst": sign * feasible.max(),
            "std": feasible.std(),
            "nfev": group["nfev"].mean(),
            "cpu_seconds": group["cpu_seconds"].mean(),
            "best_known": first["best_known"],
            "evidence": first["evidence"],
        }
    index = pd.MultiIndex.from_tuples(list(rows), names=["problem", "method"])
    return pd.DataFrame(list(rows.values()), index=index)


def data_profile(needed: ArrayLike, budgets: Array) -> Array:
    """The share of runs solved within each budget. A failed run needed NaN or infinity."""
    return (np.asarray(needed, dtype=float)[:, None] <= budgets).mean(axis=0)


def holm(p_values: ArrayLike) -> Array:
    """Holm's correction: the k-th smallest of m p-values is multiplied by m - k + 1."""
    p = np.asarray(p_values, dtype=float)
    order = p.argsort()
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)[order.argsort()]


def rank_sum(trials: pd.DataFrame, first: str, second: str, measure: str = "fun") -> pd.DataFrame:
    """Wilcoxon's rank-sum test between two methods, on each problem that has both.

    `z` is negative where `first` ranks better, and `p_one_tailed` is the paper's Phi(z).
    `p_two_sided` is exact, with ties, and `p_holm` also allows for the number of problems.
    `effect` is the chance that a trial of `first` beats one of `second`, a tie counting half.
    `finding` says whether `first` is "better" or "worse" at 5%, by `p_holm`. Otherwise it is
    "not significant", or "too few trials" if no outcome of so few could have been significant.
    The trials are not paired by their seeds.

    A table from another program needs the columns `problem`, `method`, `fun` and `feasible`,
    and `maximize` where more is better, unless the problem is one of our benchmarks.
    """
    checks.require_known("measure", [measure], MEASURES)
    trials = assumptions.completed(trials, measure)
    checks.require_known("method", (first, second), trials["method"].unique())
    trials = assumptions.drop_identical(trials[trials["method"].isin([first, second])])
    assumptions.check_like_for_like(trials)
    rows, least_p = {}, []
    for problem, group in trials.groupby("problem", sort=False):
        losses = ranks.levels(_losses(group, measure))
        a, b = losses[group["method"] == first], losses[group["method"] == second]
        if not len(a) or not len(b):
            continue
        one_tailed = stats.ranksums(a, b, alternative="less")
        rows[problem] = {
            "z": one_tailed.statistic,
            "p_one_tailed": one_tailed.pvalue,
            "p_two_sided": ranks.two_sided_p(a, b),
            "effect": stats.mannwhitneyu(b, a).statistic / (len(a) * len(b)),
            "evidence": group["evidence"].iloc[0],
        }
        least_p.append(2 / math.comb(len(a) + len(b), len(a)))
    if not rows:
        raise ValueError(f"No problem has trials of both {first!r} and {second!r}.")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("problem")
    table.insert(3, "p_holm", holm(table["p_two_sided"]))
    sides = np.where(table["effect"] > 0.5, "better", "worse")
    others = np.where(holm(least_p) < SIGNIFICANT, "not significant", "too few trials")
    return table.assign(finding=np.where(table["p_holm"] < SIGNIFICANT, sides, others))
