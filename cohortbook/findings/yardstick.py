"""How near a reading of the paper comes to its tables: the problems, their halves, and the score.

A reading is described on each problem by three figures, from the lowest phi of each trial. The
*gap* is the distance of their mean from the optimum, and the *spread* is their standard deviation.
Both are shares of the optimum. The *count* is the mean number of evaluations.
"""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import cohortlib as cl
from cohortbook.findings import evidence
from cohortlib.problem import Array

FIGURES = ["gap", "spread", "count"]
SAME_OPTIMUM = 2e-3  # our problem passes for the paper's if their best values are this near
FLOOR = 1e-4  # a smaller gap or spread counts as this one, at which a problem is solved
USUAL_R, USUAL_COUNT = 0.955, 10_000  # where the paper gives none
HALVES = CHOOSING, JUDGING = "first", "second"
#: Tables 34 and 35 round these rows more coarsely than the problem's own table does.
FINER_TABLES = {"helical-spring": "27"}


def as_published(name: str) -> str:
    """The problem itself, or its variant if the paper's best value needs one."""
    return (evidence.beyond_best_known(name) and evidence.variant_of(name)) or name


@cache
def halves() -> pd.Series:
    """The comparable problems, dealt into two halves by turns, in the order of Table 34."""
    comparable = []
    for name in evidence.published().query("table == '34'")["problem"]:
        ours = cl.benchmarks.info(as_published(name)).best_f
        theirs = evidence.records().loc[name]
        slack = max(SAME_OPTIMUM * theirs.best, evidence.last_place(theirs.printed))
        if abs(ours - theirs.best) < slack:
            comparable.append(as_published(name))
    return pd.Series({name: HALVES[place % 2] for place, name in enumerate(comparable)})


@cache
def published(method: str) -> pd.DataFrame:
    """The paper's three figures for "ci-sapf" or "ci-sapf-cbo", on each comparable problem."""
    rows = evidence.published().query("method == @method.upper()").set_index(["problem", "table"])
    figures = {}
    for name in halves().index:
        parent = name.removesuffix("-paper")
        row = rows.loc[parent, FINER_TABLES.get(parent, "34" if method == "ci-sapf" else "35")]
        # Where too few digits are printed to show the gap, it is taken to equal the deviation.
        gap = row["mean"] - row["best"] or row["std"]
        figures[name] = gap / row["best"], row["std"] / row["best"], row["evaluations_mean"]
    return pd.DataFrame.from_dict(figures, orient="index", columns=FIGURES)


def settings(name: str, method: str) -> dict[str, Any]:
    """The options with which we run a method on a problem, as the tables give or suggest them.

    Each candidate draws a sample for each bar of a truss, and otherwise for each variable.
    """
    parent = name.removesuffix("-paper")
    t = len(cl.benchmarks.get(name).space)
    if parent in cl.benchmarks.names("truss"):
        t = len(cl.benchmarks.truss(parent).members)
    shared = {"t": t, "offset": int(evidence.integers()["integer"][name])}
    if method == "ci-sapf-cbo":
        return {"C": 6, **shared}
    return {"C": 5, "R": float(_factors().get(parent, USUAL_R)), **shared}


@cache
def _factors() -> pd.Series:
    return evidence.published().query("table == '34'").set_index("problem")["R"]


@cache
def count(name: str, method: str) -> int:
    """The mean number of evaluations that the paper reports for a method on a problem."""
    rows = evidence.published().query("table in @evidence.SUMMARY_TABLES")
    counts = rows.set_index(["problem", "method"])["evaluations_mean"].dropna()
    return round(counts.get((name, method.upper()), USUAL_COUNT))


def figures(name: str, lowest: Array, counts: Array) -> dict[str, Any]:
    """Our three figures, from each trial's lowest phi and its count of evaluations."""
    gaps = np.asarray(lowest) / evidence.integers()["phi"][name] - 1
    return {"problem": name, "gap": gaps.mean(), "spread": gaps.std(ddof=1), "count": counts.mean()}


def ratios(ours: pd.DataFrame, method: str) -> pd.DataFrame:
    """Each of our figures over the published one. `ours` has a column `problem`."""
    theirs = published(method).loc[ours["problem"]].set_axis(ours.index)
    return ours[FIGURES].clip(lower=FLOOR) / theirs.clip(lower=FLOOR)


def score(ratios: pd.DataFrame) -> float:
    """The typical factor by which a figure misses, whether too high or too low. 1 is perfect."""
    return float(np.exp(np.abs(np.log(ratios.to_numpy())).mean()))
