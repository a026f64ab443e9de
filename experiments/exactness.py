"""Where is SAPF's phi lowest? Writes lowest-phi.csv and integers.csv in data/results.

The first has the lowest phi that we find at each scale of the violation. The second has an integer
for the paper's Eq. 2.5 on each problem, which the paper uses but does not print.
"""

import json
from collections.abc import Iterable, Iterator

import tabling

import cohortlib as cl
from cohortbook.findings import evidence
from cohortbook.findings.yardstick import SAME_OPTIMUM
from cohortlib.methods.penalty import Penalty

SCALES = (1, 2, 10, 100)  # of the violation
INTEGERS = (0, *(10**power for power in range(10)))
STANDARD = cl.benchmarks.names()
VARIANTS = [name for name in cl.benchmarks.variants() if name.endswith("-paper")]


def lowest_under(name: str, penalties: Iterable[Penalty]) -> Iterator[cl.Result]:
    """Minimise phi itself, with each penalty in turn.

    Five runs of ci-refine start at the best feasible design, and one where the previous penalty's
    lowest was. Long runs of the hybrid join them, as it does better along a knife edge.
    """
    starts = [cl.benchmarks.info(name).best_x] * 5
    for penalty in penalties:
        phi = evidence.phi_problem(cl.benchmarks.get(name), penalty)
        runs = [cl.solve(phi, rng=k, max_evaluations=3000, x0=x) for k, x in enumerate(starts)]
        long = {"max_evaluations": 10_000 * len(phi.space), "history": False}
        runs += [cl.solve(phi, "ci-sapf-cbo", rng=k, **long) for k in range(5)]
        lowest = min(runs, key=lambda run: run.fun)
        yield lowest
        starts[5:] = [lowest.x]


def gain(name: str, phi: float) -> float:
    """How far this phi lies below the best feasible value, as a share of that."""
    known = cl.benchmarks.info(name)
    return ((-1 if known.maximize else 1) * known.best_f - phi) / abs(known.best_f)


def scaled(name: str) -> list[dict]:
    """If the lowest phi beats the best feasible value, SAPF is not exact at that scale."""
    penalties = [lambda f, V, scale=scale: abs(f) * (scale * V) for scale in SCALES]
    rows = []
    for scale, lowest in zip(SCALES, lowest_under(name, penalties), strict=True):
        values = cl.benchmarks.get(name).evaluate(lowest.x)
        rows.append(
            {
                "problem": name,
                "scale": scale,
                "phi": lowest.fun,
                "f": values.f[0],
                "violation": values.violation[0],
                "inexact": gain(name, lowest.fun) > 1e-6 and not values.feasible[0],
                "x": json.dumps(lowest.x.tolist()),
            }
        )
    return rows


def least_integer(name: str) -> list[dict]:
    """The least of 0, 1, 10, 100, ... with which the lowest phi is near the best feasible value."""
    searches = lowest_under(name, map(cl.SelfAdaptivePenalty, INTEGERS))
    for integer, lowest in zip(INTEGERS, searches, strict=True):
        if gain(name, lowest.fun) < SAME_OPTIMUM:
            design = json.dumps(lowest.x.tolist())
            return [{"problem": name, "integer": integer, "phi": lowest.fun, "x": design}]
    raise ValueError(f"No integer up to {INTEGERS[-1]:,} is large enough for {name}.")


TABLES = {"lowest-phi": (scaled, STANDARD), "integers": (least_integer, STANDARD + VARIANTS)}

if __name__ == "__main__":
    parser = tabling.parser(__doc__)
    parser.add_argument("tables", nargs="*", default=list(TABLES))
    arguments = parser.parse_args()
    for table in arguments.tables:
        rows_of, names = TABLES[table]
        tabling.write(f"{table}.csv", rows_of, zip(names), arguments.workers, digits=17)
