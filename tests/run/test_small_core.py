"""A student who runs the paper's methods meets only the three rooms of the core."""

import subprocess
import sys
from pathlib import Path

SCRIPT = """
import sys
import cohortlib as cl

beam = cl.Problem([cl.Real("b", 4, 24), cl.Integer("h", 8, 32)], sum, lambda x: 20 - x[0])
for method in ("ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo"):
    str(cl.solve(beam, method, rng=0, max_evaluations=100))
for name, module in sys.modules.items():
    if name.startswith("cohortlib"):
        print(module.__file__)
"""


def test_the_papers_methods_load_only_the_core():
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True)
    loaded = [Path(line) for line in printed.splitlines()]
    assert {path.parent.name for path in loaded} == {"cohortlib", "problem", "methods", "run"}


WITH_NUMPY_ALONE = """
import sys

for name in "greenlet scipy pandas matplotlib joblib filelock tqdm threadpoolctl".split():
    sys.modules[name] = None  # which makes its import fail
import cohortlib as cl
from cohortlib.run.registry import METHODS


def plain(search):
    while True:
        search.evaluate(search.uniform(7))


def generator(search):
    while True:
        yield search.uniform(7)


beam = cl.Problem([cl.Real("b", 4, 24), cl.Integer("h", 8, 32)], sum, lambda x: 20 - x[0])
for method in (*METHODS, plain, generator):
    result = cl.solve(beam, method, rng=0, max_evaluations=100)
    assert result.feasible and result.nfev == 100, result

run = cl.Optimizer(beam, generator, rng=0, max_evaluations=100)
while not run.done:
    run.tell(beam.evaluate(run.ask()))
assert run.result().to_dict() == result.to_dict()
try:
    cl.Optimizer(beam, plain)
except ImportError as error:
    print(error)
"""


def test_a_run_needs_only_numpy_unless_a_plain_function_must_be_paused():
    printed = subprocess.check_output([sys.executable, "-c", WITH_NUMPY_ALONE], text=True)
    assert "needs the package greenlet" in printed
