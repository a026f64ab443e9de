"""What `test_numpy_alone.py` runs in a fresh Python. It prints its findings as JSON.

The arguments name the packages to hide, which must be done before cohortlib is imported.
"""

import json
import sys

sys.modules.update(dict.fromkeys(sys.argv[1:]))  # importing any of them now fails

import cohortlib as cl  # noqa: E402
from cohortlib.numerics import routines  # noqa: E402

PAPERS_METHODS = ("ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo")
SLOW = ("truss-45", "gear-train")  # ci-refine takes thousands of evaluations on these


def random_search(search):
    while True:
        search.evaluate(search.uniform(10))


def findings(name):
    problem, known = cl.benchmarks.get(name), cl.benchmarks.info(name)
    runs = [
        cl.solve(problem, method, rng=0, max_evaluations=100)
        for method in (*PAPERS_METHODS, random_search)
    ]
    # For the others, that is ten times the most that any stored run needed.
    budget = 1500 if name in SLOW else 15_000
    refined = cl.solve(problem, "ci-refine", rng=0, max_evaluations=budget, target=known.target)
    sign = -1 if known.maximize else 1
    verdict = cl.check(name, known.best_x)
    return {
        "runs": [[run.nfev, run.fun, *run.x.tolist()] for run in runs],
        "solved": bool(refined.feasible and sign * refined.fun <= sign * known.target),
        "slow": name in SLOW,
        "verdict": json.loads(verdict.to_json()),
        "report": str(verdict),
    }


if __name__ == "__main__":
    problems = {name: findings(name) for name in cl.benchmarks.names()}
    print(json.dumps({"routines": routines.__name__, "problems": problems}))
