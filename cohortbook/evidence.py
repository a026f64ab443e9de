"""The published figures, our stored results, and the verdict that follows from both."""

from decimal import Decimal
from functools import cache

import pandas as pd

import cohortlib as cl
from cohortlib.datafiles import DATA

PROPOSED = ["ci-sapf", "ci-sapf-cbo"]
SUMMARY_TABLES = ["34", "35", "36", "42", "44"]
REPRODUCED, CHANGED = "reproduced", "reached only under a stated change"
NOT_REACHED, UNJUDGED = "not reached", "cannot be judged"
VERDICTS = (REPRODUCED, CHANGED, NOT_REACHED, UNJUDGED)


def published() -> pd.DataFrame:
    """The paper's tables, a row for each problem and method. `printed` keeps `best` as text."""
    path = DATA / "paper" / "results.csv"
    return pd.read_csv(path).assign(printed=pd.read_csv(path, dtype=str)["best"])


def published_tests() -> pd.DataFrame:
    """The paper's Tables 37 to 40."""
    return pd.read_csv(DATA / "paper" / "wilcoxon.csv")


@cache
def records() -> pd.DataFrame:
    """For each problem, the better row of the paper's two methods in its summary tables."""
    rows = published()
    rows = rows[rows["table"].isin(SUMMARY_TABLES) & rows["method"].str.lower().isin(PROPOSED)]
    sign = rows["problem"].map(lambda name: -1 if cl.benchmarks.info(name).maximize else 1)
    best_rows = (sign * rows["best"]).groupby(rows["problem"]).idxmin()
    return rows.loc[best_rows].set_index("problem").loc[cl.benchmarks.names()]


@cache
def trials() -> pd.DataFrame:
    """Our replication, a row for each trial."""
    paths = sorted((DATA / "results").glob("replication*.jsonl.gz"), reverse=True)
    return pd.concat(map(cl.study.load, paths), ignore_index=True)


def results(pattern: str) -> pd.DataFrame:
    """The stored tables whose names match, as one."""
    paths = sorted((DATA / "results").glob(f"{pattern}.csv"))
    return pd.concat(map(pd.read_csv, paths), ignore_index=True)


def reaches(value: float, printed: str, maximize: bool) -> bool:
    """Whether a value is as good as a printed figure, whose last digit may have been cut off."""
    last_place = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    shortfall = float(printed) - value if maximize else value - float(printed)
    return bool(shortfall < 0.999 * last_place)


def beyond_best_known(name: str) -> bool:
    """Whether the paper's figure is better than every feasible design we know."""
    known = cl.benchmarks.info(name)
    return not reaches(known.best_f, records()["printed"][name], known.maximize)


def best_trial(name: str, methods: list[str]) -> float:
    """The best feasible value among the stored trials of these methods; NaN if there is none."""
    rows = trials()
    rows = rows[(rows["problem"] == name) & rows["method"].isin(methods) & rows["feasible"]]
    return rows["fun"].max() if rows["maximize"].any() else rows["fun"].min()


def reached(problem: str, methods: list[str]) -> bool:
    """Whether a trial of these methods, on a problem or its variant, gives the paper's figure."""
    printed = records()["printed"][problem.removesuffix("-paper")]
    return reaches(best_trial(problem, methods), printed, cl.benchmarks.info(problem).maximize)


def verdict(name: str) -> tuple[str, str]:
    """Whether the paper's two methods reach its figure, and with what change if they need one."""
    known, printed = cl.benchmarks.info(name), records()["printed"][name]
    with_offset = [f"{method} + offset" for method in PROPOSED]
    variant = f"{name}-paper"
    has_variant = variant in cl.benchmarks.variants()
    if known.evidence == "stand-in":
        return UNJUDGED, "the original problem is unknown"
    if reached(name, PROPOSED):
        return REPRODUCED, ""
    if reached(name, with_offset):
        return CHANGED, "an offset in SAPF"
    if has_variant and reached(variant, PROPOSED):
        return CHANGED, cl.benchmarks.info(variant).change
    if has_variant and reached(variant, with_offset):
        return CHANGED, cl.benchmarks.info(variant).change + ", and an offset"
    if f"{results('lowest-phi').set_index('problem')['phi'][name]:.2f}" == printed:
        return CHANGED, "φ in place of f"
    if not beyond_best_known(name):
        return NOT_REACHED, "our runs fall short"
    if has_variant:
        return NOT_REACHED, "possible only in the variant, where our runs fall short"
    return NOT_REACHED, "better than any known feasible design"
