"""The paper's experiment, rerun as its tables suggest. Writes data/results/replication.csv.gz.

Its two methods have the t, the integer and the stop of chapter 13. CBO and CI-SPF have a static
penalty, and CI-SAPF's published count of evaluations as their budget.
"""

import itertools
from typing import Any

import on_phi
import tabling
from exactness import STANDARD, VARIANTS

import cohortlib as cl
from cohortbook.findings import evidence, readings, yardstick

STATIC: dict[str, dict[str, Any]] = {"ci-spf": {}, "cbo": {"C": 6}, "cbo, C = 40": {"C": 40}}


def options(name: str, label: str) -> dict[str, Any]:
    """The arguments of `on_phi.trial` for a labelled method on a problem."""
    if label in STATIC:
        own = dict(STATIC[label] or yardstick.settings(name, readings.CI))
        own.pop("offset", None)
        shared = {
            "penalty": cl.StaticPenalty(),
            "max_evaluations": yardstick.count(name, readings.CI),
        }
        return {"method": label.split(",")[0], **shared, **own}
    own = yardstick.settings(name, label)
    idle = readings.IDLE[readings.stop_of(readings.TAUGHT[label][0])]
    iteration = own["C"] * own["t"]
    return {
        "method": label,
        "penalty": cl.SelfAdaptivePenalty(own.pop("offset")),
        "max_evaluations": own["C"] + readings.ITERATIONS * iteration,
        "patience": idle * iteration,
        **own,
    }


def trials(name: str, label: str) -> list[dict]:
    settings = options(name, label)
    seeds = range(readings.TRIALS)
    return [{"method": label} | on_phi.trial(name, seed=seed, **settings) for seed in seeds]


if __name__ == "__main__":
    plan = [
        *itertools.product(STANDARD + VARIANTS, evidence.PROPOSED),
        *itertools.product(STANDARD, STATIC),
    ]
    tabling.write("replication.csv.gz", trials, plan, tabling.workers(__doc__), digits=12)
