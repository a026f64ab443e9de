"""Two of the paper's claims about CI-SAPF that its own experiment does not test.

Writes data/results/claims.csv. One claim is that five candidates are enough, and the other
that it helps for the penalty parameter to change as the run goes on.
"""

import itertools

import on_phi
import tabling

import cohortlib as cl
from cohortbook.findings import evidence
from cohortbook.findings.claims import ENGINEERING
from cohortlib.methods.penalty import Penalty

SEEDS = range(2000, 2020)
ITERATIONS, R = 100, 0.93  # so that every cohort's box closes on the same timetable
# Each pair is C and t. The first is the control. Three more have its t, and three its cost.
COHORTS = [(5, 10), (2, 10), (10, 10), (25, 10), (2, 25), (10, 5), (25, 2)]


def trials(name: str, seed: int) -> list[dict]:
    def run(label: str, penalty: Penalty, C: int, t: int) -> dict:
        settings = {"C": C, "R": R, "t": t, "max_evaluations": C + ITERATIONS * C * t}
        found = on_phi.trial(name, "ci-sapf", seed, penalty, **settings)
        trial = {"problem": name, "seed": seed, "penalty": label, "C": C, "t": t}
        return trial | {"phi": found["phi"], "loss": found["loss"]}

    integer = evidence.integers()["integer"][name]
    rows = [run("SAPF", cl.SelfAdaptivePenalty(integer), C, t) for C, t in COHORTS]
    frozen = cl.StaticPenalty(abs(rows[0]["phi"]) + integer)
    return [*rows, run("frozen", frozen, *COHORTS[0])]


if __name__ == "__main__":
    plan = itertools.product(ENGINEERING, SEEDS)
    tabling.write("claims.csv", trials, plan, tabling.workers(__doc__))
