"""The paper's experiment, rerun. Writes lowest-phi.csv and replication*.jsonl.gz in data/results.

A killed run resumes.
"""

import argparse
import gzip
import json
import time
from pathlib import Path

import joblib
import pandas as pd

import cohortlib as cl
from cohortbook import evidence
from cohortlib.methods import PAPER_METHODS
from cohortlib.penalty import pseudo_objective
from cohortlib.variables import Array

RESULTS = Path(__file__).parents[1] / "data" / "results"
C, USUAL_R, USUAL_BUDGET, SEEDS, SENSIBLE_POPULATION = 5, 0.955, 10_000, 30, 40
STANDARD = cl.benchmarks.names()
VARIANTS = [name for name in cl.benchmarks.variants() if name.endswith("-paper")]

_SUMMARIES = evidence.published().query("table in @evidence.SUMMARY_TABLES")


def published(name: str, method: str, column: str, otherwise: float) -> float:
    """A setting from the paper's summary tables. CI-SPF and CBO borrow those of CI-SAPF."""
    row = (name.removesuffix("-paper"), "CI-SAPF-CBO" if method == "ci-sapf-cbo" else "CI-SAPF")
    return float(_SUMMARIES.set_index(["problem", "method"])[column].dropna().get(row, otherwise))


def lowest_phi(name: str) -> dict:
    """Minimise SAPF's phi itself. If that beats the best feasible value, SAPF is not exact."""
    problem, known = cl.benchmarks.get(name), cl.benchmarks.info(name)
    sign = -1 if problem.maximize else 1

    def phi(designs: Array) -> Array:
        values = problem.evaluate(designs)
        return pseudo_objective(sign * values.f, values.violation, cl.SelfAdaptivePenalty())

    unconstrained = cl.Problem(problem.variables, phi, vectorized=True)
    lowest = cl.solve(unconstrained, rng=0, max_evaluations=3000, x0=known.best_x)
    values = problem.evaluate(lowest.x)
    gain = (sign * known.best_f - lowest.fun) / abs(known.best_f)
    return {
        "problem": name,
        "phi": lowest.fun,
        "f": values.f[0],
        "violation": values.violation[0],
        "inexact": gain > 1e-6 and not values.feasible[0],
        "x": json.dumps(lowest.x.tolist()),
    }


def case(name: str, method: str, label: str = "", **options: object) -> cl.study.Case:
    known = cl.benchmarks.info(name)
    options = {"C": C, **options}
    if method in ("ci-spf", "ci-sapf"):
        options["R"] = published(name, method, "R", USUAL_R)
    budget = round(published(name, method, "evaluations_mean", USUAL_BUDGET))
    problem, label = cl.benchmarks.get(name), method + label
    return cl.study.Case(
        name, problem, label, method, budget, options, known.best_f, known.evidence
    )


def with_offset(name: str) -> list[cl.study.Case]:
    return [case(name, method, " + offset", offset="median") for method in evidence.PROPOSED]


def plan(inexact: set[str]) -> list[cl.study.Case]:
    cases = [case(name, method) for name in VARIANTS for method in evidence.PROPOSED]
    for name in STANDARD:
        cases += [case(name, method) for method in PAPER_METHODS]
        cases.append(case(name, "cbo", f", C = {SENSIBLE_POPULATION}", C=SENSIBLE_POPULATION))
        if name in inexact:
            cases += with_offset(name)
    return cases


def last_chances(inexact: set[str]) -> list[cl.study.Case]:
    """A variant and an offset together, for the figures that the variant alone did not give."""
    missed = [name for name in VARIANTS if not evidence.reached(name, evidence.PROPOSED)]
    return [case for name in missed if name in inexact for case in with_offset(name)]


def store(stem: str, cases: list[cl.study.Case], workers: int) -> None:
    unfinished, finished = RESULTS / f"{stem}.partial.jsonl", RESULTS / f"{stem}.jsonl.gz"
    if cases:
        cl.study.run_cases(cases, SEEDS, path=unfinished, workers=workers)
        finished.write_bytes(gzip.compress(unfinished.read_bytes(), mtime=0))
    else:
        finished.unlink(missing_ok=True)
    evidence.trials.cache_clear()


def main(workers: int) -> None:
    start = time.monotonic()
    if not (RESULTS / "replication.partial.jsonl").exists():
        rows = joblib.Parallel(workers)(map(joblib.delayed(lowest_phi), STANDARD + VARIANTS))
        pd.DataFrame(rows).to_csv(RESULTS / "lowest-phi.csv", index=False)
    inexact = set(evidence.results("lowest-phi").query("inexact")["problem"])
    store("replication", plan(inexact), workers)
    store("replication-last-chances", last_chances(inexact), workers)
    for path in RESULTS.glob("replication*.partial.jsonl"):
        path.unlink()
    print(f"{len(evidence.trials()):,} trials, in {(time.monotonic() - start) / 60:.1f} minutes.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    main(parser.parse_args().workers)
