"""Why the hybrid beats CI-SAPF: its collisions, its roulette, or our three additions?

Writes data/results/additions.csv. The box and the collision each gain the additions one by one, on
the problems, budgets and seeds of efficiency.py. Every trial spends its budget.
"""

import itertools

import on_phi
import tabling
from efficiency import SEEDS
from switches import switched

import cohortlib as cl
from cohortbook.findings import yardstick
from cohortbook.findings.claims import ENGINEERING, budget_of

ADDITIONS = ("best of t", "greedy", "redraw")
# Each variant is a step, our additions, and whether the roulette favours the better candidates.
VARIANTS = [
    ("CI-SAPF", ADDITIONS[:1], True),
    ("equal masses", ADDITIONS, True),
    *itertools.product(["box", "collision"], [ADDITIONS, ()], [False]),
    *itertools.product(["box", "collision"], [ADDITIONS[:k] for k in range(4)], [True]),
]


def settings(name: str, step: str, additions: tuple[str, ...], roulette: bool) -> dict:
    """Every variant has the hybrid's C. Its box shrinks as CI-SAPF's does, per evaluation."""
    ci, hybrid = (yardstick.settings(name, method) for method in ("ci-sapf", "ci-sapf-cbo"))
    C = ci["C"] if step == "CI-SAPF" else hybrid["C"]
    t = ci["t"] if "best of t" in additions else 1
    return {
        "penalty": cl.SelfAdaptivePenalty(ci["offset"]),
        "max_evaluations": budget_of(name),
        "step": "box" if step == "CI-SAPF" else step,
        "C": C,
        "t": t,
        "R": ci["R"] ** (C * t / (ci["C"] * ci["t"])),
        "greedy": "greedy" in additions,
        "redraw": "redraw" in additions,
        "roulette": roulette,
    }


def trial(variant: tuple[str, tuple[str, ...], bool], name: str, seed: int) -> list[dict]:
    step, additions, roulette = variant
    found = on_phi.trial(name, switched, seed, **settings(name, *variant))
    row = {"step": step, "additions": " + ".join(additions) or "none", "roulette": roulette}
    return [row | {key: found[key] for key in ("problem", "seed", "phi", "loss", "solved_at")}]


if __name__ == "__main__":
    plan = itertools.product(VARIANTS, ENGINEERING, SEEDS)
    tabling.write("additions.csv", trial, plan, tabling.workers(__doc__))
