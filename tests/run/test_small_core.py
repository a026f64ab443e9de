"""A student who runs the paper's methods meets only the three rooms of the core."""

import subprocess
import sys
from pathlib import Path

import cohortlib as cl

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
    package = Path(cl.__file__).parent
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True)
    loaded = [Path(line) for line in printed.splitlines()]
    assert {path.parent.name for path in loaded} == {"cohortlib", "problem", "methods", "run"}
    assert sum(len(path.read_bytes().splitlines()) for path in loaded) <= 2600
    assert sum(path.is_file() for path in package.iterdir()) <= 8
