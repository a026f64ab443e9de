"""A user's trials, beside the stored ones of the book's contest."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cohortlib import benchmarks
from cohortlib.datafiles import DATA
from cohortlib.storage.recheck import changed_values
from cohortlib.study import assumptions, ranks
from cohortlib.study.case import fingerprint
from cohortlib.study.statistics import FINDINGS, data_profile, rank_sum

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(repr=False, eq=False)
class Scoreboard:
    """Your methods and the stored ones, on the same problems and budget.

    Attributes:
        successes: For each method, its trials, the shares of them that were feasible and that
            came within 0.01% of the best known value, and the problems solved in most trials.
        profile: The data profile: for each number of evaluations, the share of each method's
            trials that were solved within it.
        tests: For each of your methods and each rival, the number of problems on which yours
            ranks better or worse. The test is two-sided, at 5% after Holm's correction for the
            number of problems. Solved trials rank first, by their evaluations, then the other
            feasible ones, by their objective. The other two columns count the problems on
            which the test is not significant, or could not have been with so few trials.
        details: The test on each problem, as `rank_sum` gives it.
    """

    successes: pd.DataFrame
    profile: pd.DataFrame
    tests: pd.DataFrame
    details: pd.DataFrame

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the data profile, and return the axes."""
        labels = {"xlabel": "evaluations", "ylabel": "share of trials solved"}
        # As plain text: Matplotlib reads $...$ as a formula, and hides a label that starts with _.
        names = [str(name).replace("$", r"\$") for name in self.profile.columns]
        ax = self.profile.plot(ax=ax, logx=True, ylim=(0, 1.02), legend=False, **labels)
        ax.legend(ax.lines[-len(names) :], names)
        return ax

    def __repr__(self) -> str:
        return f"{self.successes.round(2).to_string()}\n\n{self.tests.to_string()}"


def scoreboard(trials: pd.DataFrame) -> Scoreboard:
    """Compare the table from `run` with the paper's methods, ci-refine and four peers.

    The stored trials cover the paper's 40 problems, with seeds 2000 to 2009 and a budget of
    5,000. Every method pays for a repeated design, as yours does.
    """
    stored = pd.concat(map(pd.read_csv, sorted((DATA / "results").glob("scoreboard-*.csv"))))
    budget = int(stored["budget"].max())
    _require_comparable(trials, budget)
    stored = stored[stored["problem"].isin(trials["problem"])].rename(columns={"solver": "method"})
    stored["nfev_to_best_known"] = stored["evaluations"].where(stored["solved"])
    labels = {label: f"{label} (yours)" for label in stored["method"].unique()}
    yours = trials.assign(method=trials["method"].replace(labels))
    both = _ranked(pd.concat([yours, stored], ignore_index=True))

    methods = both.groupby("method", sort=False)
    mostly_solved = both.groupby(["method", "problem"])["solved"].mean() > 0.5
    successes = methods.agg(trials=("seed", "size"), feasible=("feasible", "mean"))
    successes["solved"] = methods["solved"].mean()
    successes["problems"] = mostly_solved.groupby("method").sum()
    budgets = np.unique(np.geomspace(1, budget, 100).round().astype(int))
    profile = {method: data_profile(own["nfev_to_best_known"], budgets) for method, own in methods}

    distinct = assumptions.drop_identical(both)  # here, so that each warning is given only once
    tested = {
        (mine, rival): rank_sum(distinct, mine, rival)
        for mine in yours["method"].unique()
        for rival in successes.index.drop(mine)
    }
    details = pd.concat(tested, names=["method", "rival"])
    tests = pd.DataFrame({finding: details["finding"] == finding for finding in FINDINGS})
    return Scoreboard(
        successes.sort_values("solved", ascending=False, kind="stable"),
        pd.DataFrame(profile, pd.Index(budgets, name="evaluations")),
        tests.groupby(["method", "rival"], sort=False).sum(),
        details,
    )


def _require_comparable(trials: pd.DataFrame, budget: int) -> None:
    if not isinstance(trials, pd.DataFrame) or "max_evaluations" not in trials or trials.empty:
        raise ValueError("scoreboard takes the table of trials that cl.study.run returns.")
    if others := set(trials["max_evaluations"]) - {budget}:
        raise ValueError(
            f"The stored trials had a budget of {budget:,}, but yours had {min(others):,}. Run "
            f"the study with max_evaluations={budget}."
        )
    for (name, best_known), _ in trials.groupby(["problem", "best_known"], dropna=False):
        if name not in benchmarks.names() or best_known != benchmarks.info(name).best_f:
            raise ValueError(f"{name!r} is not one of the paper's 40 problems, as they are stored.")
    if "x0" in trials and len(started := trials[trials["x0"].notna()]):
        raise ValueError(
            f"{started['method'].iloc[0]!r} was given a starting design, and the stored methods "
            "were not. Run the study without x0."
        )
    for name, own in trials.groupby("problem"):
        if not _is_the_benchmark(name, own):
            raise ValueError(
                f"Your {name!r} has other variables or other values than the benchmark of that "
                "name. Give cl.study.run the id itself."
            )
    counts = trials.groupby(["method", "problem"]).size().unstack(fill_value=0)
    if uneven := list(counts.index[counts.nunique(axis=1) > 1]):
        raise ValueError(f"{uneven[0]!r} needs the same number of trials on every problem.")


def _is_the_benchmark(name: str, trials: pd.DataFrame) -> bool:
    """Whether the benchmark has these trials' variables, and agrees on each of their designs."""
    problem = benchmarks.get(name)
    if "signature" in trials and (trials["signature"].dropna() != fingerprint(problem)).any():
        return False
    for trial in trials.dropna(subset="fun").to_dict("records"):
        x = json.loads(trial["x"]) if isinstance(trial["x"], str) else trial["x"]  # text in a CSV
        stored = {"x": x} | {key: trial[key] for key in ("fun", "violation", "feasible")}
        if len(x) != len(problem.space) or changed_values(problem, stored):
            return False
    return True


def _ranked(trials: pd.DataFrame) -> pd.DataFrame:
    """With a rank for `fun`, since a stored trial stopped once it had solved its problem."""
    known = {name: benchmarks.info(name) for name in trials["problem"].unique()}
    sign = trials["problem"].map(lambda name: -1 if known[name].maximize else 1)
    loss = (sign * trials["fun"]).fillna(np.inf)
    loss = loss.groupby(trials["problem"]).transform(lambda own: ranks.levels(own.to_numpy()))
    keys = trials.assign(speed=trials["nfev_to_best_known"], loss=loss.mask(trials["solved"]))
    rank = keys.groupby(["speed", "loss"], dropna=False).ngroup()
    evidence = trials["problem"].map(lambda name: known[name].evidence)
    return trials.assign(fun=rank, maximize=False, evidence=evidence)
