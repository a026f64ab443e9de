"""The published figures, and our stored results."""

from decimal import Decimal
from functools import cache

import pandas as pd

import cohortlib as cl
from cohortlib.datafiles import DATA
from cohortlib.methods.penalty import Penalty, pseudo_objective
from cohortlib.problem import Array

PROPOSED = ["ci-sapf", "ci-sapf-cbo"]
SUMMARY_TABLES = ["34", "35", "36", "42", "44"]
#: The label under which the trials of each form of the hybrid are stored.
HYBRIDS = {
    "pairs": "ci-sapf-cbo",
    "halves": "ci-sapf-cbo, halves",
    "literal": "ci-sapf-cbo, literal",
}
#: The problems on which distances are compared in percent. The gear train's optimum is all but 0.
IN_PERCENT = [
    n for n in cl.benchmarks.names() if n not in [*cl.benchmarks.names("integer"), "gear-train"]
]
AUTO, PHI = " + auto", "-phi"  # the endings of a method with offset="auto", and of a `phi_problem`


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
    paths = sorted((DATA / "results").glob("replication-*.jsonl.gz"))
    # Each method has the paper's own budget for it, on purpose, so no test need warn of that.
    return pd.concat(map(cl.study.load, paths), ignore_index=True).drop(columns="max_evaluations")


def results(pattern: str) -> pd.DataFrame:
    """The stored tables whose names match, as one."""
    paths = sorted((DATA / "results").glob(f"{pattern}.csv*"))
    return pd.concat(map(pd.read_csv, paths), ignore_index=True)


def last_place(printed: str) -> float:
    """One unit in the last digit of a printed figure."""
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def reaches(value: float, printed: str, maximize: bool) -> bool:
    """Whether a value is as good as a printed figure, whose last digit may have been cut off."""
    shortfall = float(printed) - value if maximize else value - float(printed)
    return bool(shortfall < 0.999 * last_place(printed))


def beyond_best_known(name: str) -> bool:
    """Whether the paper's figure is better than every feasible design we know."""
    known = cl.benchmarks.info(name)
    return not reaches(known.best_f, records()["printed"][name], known.maximize)


def variant_of(name: str) -> str | None:
    """The id of the problem's `-paper` variant, if it has one."""
    return variant if (variant := f"{name}-paper") in cl.benchmarks.variants() else None


def lowest_phi(scale: float = 1) -> pd.DataFrame:
    """The lowest phi found on each problem, with the violation multiplied by `scale`."""
    rows = results("lowest-phi")
    return rows[rows["scale"] == scale].set_index("problem")


@cache
def integers() -> pd.DataFrame:
    """Our integer of the paper's Eq. 2.5 for each problem, and the lowest phi that it leaves."""
    return results("integers").set_index("problem")


def phi_problem(problem: cl.Problem, penalty: Penalty) -> cl.Problem:
    """Phi as an objective of its own. A run on it reports the lowest phi that it met."""
    sign = -1 if problem.maximize else 1

    def phi(designs: Array) -> Array:
        values = problem.evaluate(designs)
        return pseudo_objective(sign * values.f, values.violation, penalty)

    return cl.Problem(problem.variables, phi, vectorized=True)


def problem(name: str) -> cl.Problem:
    """The problem behind a stored trial."""
    return phi_problem(name.removesuffix(PHI)) if name.endswith(PHI) else cl.benchmarks.get(name)


@cache
def summary() -> pd.DataFrame:
    return cl.study.summarise(trials())


def median_gaps() -> pd.DataFrame:
    """How far each method's median trial is from the best known value, as a share of it."""
    gaps = (summary()["median"] / summary()["best_known"] - 1).abs()
    return gaps.unstack().loc[cl.benchmarks.names()].rename_axis("problem")


def compared_means() -> pd.DataFrame:
    """Each published mean and deviation beside ours, by method and problem.

    Where the paper's best needs a variant, ours are from that variant, and are not `comparable`.
    Nor is turning, for which the paper's limits appear to differ from ours.
    """
    printed, rows = published().query("table in @SUMMARY_TABLES").dropna(subset="mean"), {}
    for row in printed[printed["method"].str.lower().isin(PROPOSED)].itertuples():
        name = (beyond_best_known(row.problem) and variant_of(row.problem)) or row.problem
        method, ours = row.method.lower(), summary().loc[name]
        rows[method, name] = {
            "published mean": row.mean,
            "our mean": ours["mean"][method],
            "with the offset": ours["mean"].get(method + AUTO),
            "published deviation": row.std,
            "our deviation": ours["std"][method],
            "feasible": ours["feasible_rate"][method],
            "above": ours["mean"][method] / row.mean - 1,
            "comparable": name == row.problem != "turning",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["method", "problem"])


def lightest_published(name: str) -> float:
    """The weight of a larger truss's lightest published design that is feasible in our model."""
    designs = [design["x"] for design in cl.benchmarks.info(name).published]
    values = cl.benchmarks.get(name).evaluate(designs)
    return float(values.f[values.feasible].min())


def turning_design(printed: list[float]) -> dict[str, float]:
    """A design of the paper's Table 41, which gives the rough depth where we have a count."""
    Vr, fr, dr, Vs, fs, ds = printed
    passes = (cl.machining.Turning().total_depth - ds) / dr
    return {"Vr": Vr, "fr": fr, "Vs": Vs, "fs": fs, "ds": ds, "n": round(passes, 4)}


def standard_trials() -> pd.DataFrame:
    """Our replication on the standard problems, without the two stand-ins."""
    names = [n for n in cl.benchmarks.names() if cl.benchmarks.info(n).evidence != "stand-in"]
    return trials()[trials()["problem"].isin(names)]
