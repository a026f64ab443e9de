"""What `cl.solve(problem)` costs and finds, from the stored runs of default_call.py."""

import numpy as np
import pandas as pd

from cohortbook.findings import evidence


def engineering() -> pd.DataFrame:
    """By solver. Evaluations and `typical seconds` are geometric means over the runs."""
    runs = evidence.results("default-call").query("family == 'engineering'").groupby("solver")
    return runs.agg(
        **{
            "runs": ("solved", "size"),
            "solved": ("solved", "mean"),
            "evaluations": ("evaluations", _geometric_mean),
            "typical seconds": ("seconds", _geometric_mean),
            "all seconds": ("seconds", "sum"),
        }
    )


def misses() -> pd.Series:
    """The number of the default call's unsolved runs on each engineering problem that has any."""
    runs = evidence.results("default-call")
    missed = runs.query("family == 'engineering' and solver == 'default' and not solved")
    return missed["problem"].value_counts()


def elsewhere() -> pd.DataFrame:
    """For each outside suite, and the rough models together, the runs solved by either call."""
    runs = evidence.results("default-call").query("family != 'engineering'")
    runs = runs.assign(set=runs["set"].where(runs["family"] == "outside", "rough"))
    solved = runs.pivot_table("solved", "set", "solver", "sum", sort=False)
    own = runs[runs["solver"] == "default"].groupby("set")["evaluations"]
    return solved.assign(runs=own.size(), evaluations=own.agg(_geometric_mean))


def _geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values).mean()))
