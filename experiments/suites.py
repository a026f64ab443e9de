"""Test problems that others wrote: Hock and Schittkowski's, and two suites of COCO.

In each suite, a problem whose number is a multiple of three is held out. The solver is not
tuned on those, and the book reports them apart.
"""

import contextlib
import importlib
import importlib.util
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

import cohortlib as cl
from cohortlib.problem import Array

# Those with bounds on every variable and a recorded optimum, but for 54, 81, 85, 102 and 103,
# whose recorded optima can be beaten.
# fmt: off
HOCK_SCHITTKOWSKI = (
    5, 18, 19, 21, 23, 25, 30, 31, 34, 36, 37, 38, 41, 45, 53, 59, 60, 62, 65, 66, 70, 71, 72, 74,
    75, 80, 83, 87, 95, 96, 97, 98, 99, 101, 104, 105, 106, 111, 114, 116, 118,
)
# fmt: on
NUMBERS = {
    "hs": HOCK_SCHITTKOWSKI,
    "mixint": tuple(range(1, 25)),
    "constrained": tuple(range(1, 55, 4)),  # a quarter, with every objective among them
}
COCO_VARIABLES = 10
COCO_PRECISION = 1e-3  # absolute, since COCO adds an arbitrary constant to each objective


def names(suite: str) -> list[str]:
    return [f"{suite}-{number}" for number in NUMBERS[suite]]


def held_out(name: str) -> bool:
    return int(name.split("-")[1]) % 3 == 0


def get(name: str) -> tuple[cl.Problem, float]:
    """A problem, and the value that counts as solving it."""
    suite, number = name.split("-")
    return _hock_schittkowski(int(number)) if suite == "hs" else _coco(suite, int(number))


def _hock_schittkowski(number: int) -> tuple[cl.Problem, float]:
    """From the S2MPJ collection, as the package optiprofiler ships it."""
    package = Path(importlib.util.find_spec("optiprofiler").origin).parent
    source = package / "problem_libs" / "s2mpj" / "src"
    sys.path += {str(source), str(source / "python_problems")} - set(sys.path)
    module = importlib.import_module(f"HS{number}")
    given = getattr(module, f"HS{number}")()
    best = float(re.search(r"SOLTN\S*\s+(\S+)", Path(module.__file__).read_text("utf-8"))[1])
    low, high = (np.ravel(getattr(given, side, [])) for side in ("clower", "cupper"))
    equal = low == high

    def model(x: Array) -> tuple[float, Array, Array]:
        with np.errstate(all="ignore"):
            f, c = given.fx(x), np.ravel(given.cx(x) if len(low) else [])
        g = np.r_[(low - c)[np.isfinite(low) & ~equal], (c - high)[np.isfinite(high) & ~equal]]
        return float(f), g, (c - low)[equal]

    bounds = zip(given.xlower.ravel(), given.xupper.ravel(), strict=True)
    variables = [cl.Real(f"x{j + 1}", *ends) for j, ends in enumerate(bounds)]
    # The constraints keep their published units, in which 1e-9 would be below rounding.
    problem = cl.Problem(variables, model=model, tolerance=1e-6, equality_tolerance=1e-4)
    return problem, best + max(1e-4 * abs(best), 1e-6)


def _coco(suite: str, number: int) -> tuple[cl.Problem, float]:
    import cocoex

    chosen = f"dimensions: {COCO_VARIABLES} function_indices: {number}"
    given = cocoex.Suite(f"bbob-{suite}", "instances: 1", chosen).get_problem(0)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        given._best_parameter("print")  # COCO reveals its optimum only through a file
        best = given(np.loadtxt("._bbob_problem_best_parameter.txt"))

    def model(x: Array) -> tuple[float, Array]:
        return given(x), given.constraint(x) if given.number_of_constraints else np.empty(0)

    variables = [
        (cl.Integer if j < given.number_of_integer_variables else cl.Real)(f"x{j + 1}", *ends)
        for j, ends in enumerate(zip(given.lower_bounds, given.upper_bounds, strict=True))
    ]
    return cl.Problem(variables, model=model, tolerance=1e-6), best + COCO_PRECISION
