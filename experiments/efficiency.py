"""Differential evolution and a GA, at the budgets of the paper's methods in additions.py.

Writes data/results/efficiency.csv. Every solver pays for repeated designs, and stops once it has
solved the problem.
"""

import itertools

import entry
import tabling
from peers import PEERS

import cohortlib as cl
from cohortbook.findings.claims import ENGINEERING, budget_of

SEEDS = range(10)


def trial(solver: str, name: str, seed: int) -> list[dict]:
    budget = budget_of(name)
    problem, target = cl.benchmarks.get(name), cl.benchmarks.info(name).target
    result = entry.run(problem, seed, budget, target, free_repeats=False, peer=PEERS[solver])
    fun, needed = entry.outcome(result, problem, target)
    run = {"solver": solver, "problem": name, "seed": seed, "budget": budget}
    return [run | {"fun": fun, "solved": needed is not None, "evaluations": needed or result.nfev}]


if __name__ == "__main__":
    plan = itertools.product(PEERS, ENGINEERING, SEEDS)
    tabling.write("efficiency.csv", trial, plan, tabling.workers(__doc__))
