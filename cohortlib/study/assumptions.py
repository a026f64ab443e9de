"""What a test between methods takes for granted, checked against the table of trials."""

import numpy as np
import pandas as pd

from cohortlib import benchmarks, checks

# The columns in which two methods should not differ on one problem.
_LIKE_FOR_LIKE = {
    "max_evaluations": "different budgets",
    "x0": "different starting designs",
}


def completed(trials: pd.DataFrame, measure: str = "fun") -> pd.DataFrame:
    """The table, with defaults for the columns that one from another program may lack."""
    needed = ["problem", "method", measure, "feasible"]
    if missing := [name for name in needed if name not in getattr(trials, "columns", ())]:
        raise ValueError(f"The table of trials needs the column {missing[0]!r}.")
    if "maximize" not in trials:
        trials = trials.assign(maximize=_senses(trials))
    defaults = {"evidence": "", "best_known": np.nan}
    defaults |= {"nfev": np.nan, "cpu_seconds": np.nan, "solved": np.nan}
    table = trials.assign(**{name: v for name, v in defaults.items() if name not in trials})
    for name in ("feasible", "maximize"):
        if not table[name].isin([True, False]).all():
            raise ValueError(f"The column {name!r} must hold True or False in every row.")
    senses = table.groupby("problem", sort=False)["maximize"].nunique()
    if (senses > 1).any():
        raise ValueError(f"The trials on {_listed(senses.index[senses > 1])} differ in `maximize`.")
    return table.astype({"feasible": bool, "maximize": bool}).reset_index(drop=True)


def _senses(trials: pd.DataFrame) -> pd.Series:
    """Whether each trial's problem is a benchmark that is maximised."""
    ours = set(trials["problem"]) & {*benchmarks.names(), *benchmarks.variants()}
    maximised = trials["problem"].isin([name for name in ours if benchmarks.info(name).maximize])
    if "fun" in trials:
        negated = maximised & trials["feasible"].eq(True) & (trials["fun"] < 0)
        if negated.any():
            raise ValueError(
                f"Our {_listed(trials['problem'][negated])} is maximised, but these values are "
                "negative. Say which sense you mean, in a column `maximize`."
            )
    return maximised


def drop_identical(trials: pd.DataFrame) -> pd.DataFrame:
    """The table with only one of each set of identical trials, and a warning of the others.

    To end at the same design is no sign, since independent trials often do. Trials are identical
    if they tried the same designs or, where that is not recorded, if seed and value are the same.
    """
    marks = trials.reindex(columns=["problem", "method", "fun", "trail", "seed"]).astype(object)
    marks.loc[marks["trail"].notna(), "seed"] = None
    repeated = marks.duplicated() & marks[["trail", "seed"]].notna().any(axis=1)
    for method, own in trials[repeated].groupby("method", sort=False):
        checks.warn(
            f"{len(own):,} trials of {method!r} are identical to others, on "
            f"{_listed(own['problem'])}, and count only once in the test. Unless the method is "
            "deterministic, take its random numbers from search.rng, and use each seed once."
        )
    return trials[~repeated]


def check_like_for_like(trials: pd.DataFrame) -> None:
    """Refuse two problems under one name, and warn where the methods had other terms on one."""
    if "signature" in trials:
        kinds = trials.groupby("problem", sort=False)["signature"].nunique()
        if (kinds > 1).any():
            raise ValueError(
                f"The trials on {_listed(kinds.index[kinds > 1])} had different problems under one "
                "name, as the column `signature` shows. Give each a name of its own."
            )
    for column, fault in _LIKE_FOR_LIKE.items():
        if column not in trials:
            continue
        # No x0 is a fact about a trial. In the other columns, a gap only means "not recorded".
        stated = trials if column == "x0" else trials.dropna(subset=column)
        values = stated[column].map(str).where(stated[column].notna(), "")
        kinds = values.groupby(stated["problem"], sort=False).nunique()
        if (kinds > 1).any():
            checks.warn(
                f"The trials on {_listed(kinds.index[kinds > 1])} had {fault}, so a difference "
                f"need not come from the methods. See the column `{column}`."
            )


def _listed(problems: pd.Series | pd.Index) -> str:
    return checks.first_few(map(repr, dict.fromkeys(problems)), 3)
