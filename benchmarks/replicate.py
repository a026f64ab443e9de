"""The paper's experiment, rerun. Writes lowest-phi.csv and replication-* in data/results.

A killed run resumes.
"""

import argparse
import gzip
import itertools
import json
import time
from pathlib import Path

import joblib
import pandas as pd

import cohortlib as cl
from cohortbook.findings import evidence, verdicts
from cohortbook.findings.evidence import AUTO, HYBRIDS, PHI

RESULTS = Path(__file__).parents[1] / "data" / "results"
USUAL_R, USUAL_BUDGET, SEEDS = 0.955, 10_000, 30
SCALES = (1, 2, 10, 100)  # of the violation
STANDARD = cl.benchmarks.names()
VARIANTS = [name for name in cl.benchmarks.variants() if name.endswith("-paper")]
# The paper gives C = 5 for CI-SAPF only. Its collision equations need an even number.
METHODS: dict[str, dict] = {
    "ci-spf": {"C": 5},
    "ci-sapf": {"C": 5},
    "cbo": {"C": 6},
    "cbo, C = 40": {"C": 40},
    HYBRIDS["pairs"]: {"C": 6},
    HYBRIDS["halves"]: {"C": 6, "reading": "halves"},
    HYBRIDS["literal"]: {"C": 6, "literal": True},
}

_SUMMARIES = evidence.published().query("table in @evidence.SUMMARY_TABLES")


def published(name: str, method: str, column: str, otherwise: float) -> float:
    """A setting from the paper's summary tables. CI-SPF and CBO borrow those of CI-SAPF."""
    row = (name.removesuffix("-paper"), "CI-SAPF-CBO" if method == "ci-sapf-cbo" else "CI-SAPF")
    return float(_SUMMARIES.set_index(["problem", "method"])[column].dropna().get(row, otherwise))


def lowest_phi(name: str) -> list[dict]:
    """Minimise SAPF's phi itself, at each scale of the violation.

    Five runs start at the best feasible design, and one where the previous scale's lowest was.
    """
    rows, starts = [], [cl.benchmarks.info(name).best_x] * 5
    for scale in SCALES:
        phi = evidence.phi_problem(name, scale)
        runs = (cl.solve(phi, rng=k, max_evaluations=3000, x0=x) for k, x in enumerate(starts))
        lowest = min(runs, key=lambda run: run.fun)
        rows.append(exactness(name, scale, lowest))
        starts[5:] = [lowest.x]
    return rows


def exactness(name: str, scale: float, lowest: cl.Result) -> dict:
    """If the lowest phi beats the best feasible value, SAPF is not exact."""
    known = cl.benchmarks.info(name)
    values = cl.benchmarks.get(name).evaluate(lowest.x)
    gain = ((-1 if known.maximize else 1) * known.best_f - lowest.fun) / abs(known.best_f)
    return {
        "problem": name,
        "scale": scale,
        "phi": lowest.fun,
        "f": values.f[0],
        "violation": values.violation[0],
        "inexact": gain > 1e-6 and not values.feasible[0],
        "x": json.dumps(lowest.x.tolist()),
    }


def case(name: str, label: str) -> cl.study.Case:
    """A labelled method on a problem, with the paper's settings for it."""
    plain, base = label.removesuffix(AUTO), name.removesuffix(PHI)
    method, options = plain.split(",")[0], dict(METHODS[plain])
    if label != plain:
        options["offset"] = "auto"
    if method in ("ci-spf", "ci-sapf"):
        options["R"] = published(base, method, "R", USUAL_R)
    budget = round(published(base, method, "evaluations_mean", USUAL_BUDGET))
    known = cl.benchmarks.info(base)
    best = known.best_f if name == base else None
    return cl.study.Case(
        name, evidence.problem(name), label, method, budget, options, best, known.evidence
    )


def plan() -> list[tuple[str, str]]:
    """The trials that are run whatever their outcome."""
    inexact = evidence.lowest_phi().query("inexact").index
    hybrid_auto = HYBRIDS["pairs"] + AUTO
    return [
        *itertools.product(STANDARD, [*METHODS, hybrid_auto]),
        *itertools.product(inexact, ["ci-sapf" + AUTO]),
        *itertools.product(VARIANTS, [*evidence.PROPOSED, hybrid_auto]),
    ]


def further_chances() -> list[tuple[str, str]]:
    """The trials that some verdict still waits for. A figure once reached needs no more."""
    stored = set(evidence.trials().groupby(["problem", "method"]).groups)
    wanted = []
    for name, form in itertools.product(STANDARD, HYBRIDS):
        for chance in verdicts.chances(name, form):
            if verdicts.succeeds(name, chance):
                break
            if missing := [m for m in chance.methods if (chance.problem, m) not in stored]:
                wanted += [(chance.problem, method) for method in missing]
                break
    return list(dict.fromkeys(wanted))


def store(stage: int, pairs: list[tuple[str, str]], workers: int) -> None:
    unfinished = RESULTS / f"replication-{stage}.partial.jsonl"
    cl.study.run_cases([case(*pair) for pair in pairs], SEEDS, path=unfinished, workers=workers)
    records = [json.loads(line) for line in unfinished.read_text().splitlines()]
    for record in records:
        record.pop("improvements", None)  # most of the file, and the book does not draw them
    lines = "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records)
    zipped = gzip.compress(lines.encode(), mtime=0)
    (RESULTS / f"replication-{stage}.jsonl.gz").write_bytes(zipped)
    evidence.trials.cache_clear()


def main(workers: int) -> None:
    start = time.monotonic()
    if not list(RESULTS.glob("replication-*.partial.jsonl")):
        found = joblib.Parallel(workers)(map(joblib.delayed(lowest_phi), STANDARD))
        pd.DataFrame(itertools.chain(*found)).to_csv(RESULTS / "lowest-phi.csv", index=False)
    for path in RESULTS.glob("replication-*.jsonl.gz"):
        path.unlink()  # each stage is planned from those before it alone
    stage, pairs = 1, plan()
    while pairs:
        store(stage, pairs, workers)
        stage, pairs = stage + 1, further_chances()
    for path in RESULTS.glob("replication-*.partial.jsonl"):
        path.unlink()
    print(f"{len(evidence.trials()):,} trials, in {(time.monotonic() - start) / 60:.1f} minutes.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    main(parser.parse_args().workers)
