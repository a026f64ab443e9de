"""A browser has NumPy and no other package. The library must do the same work there."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import cohortlib as cl

HIDDEN = [
    "scipy", "pandas", "matplotlib", "greenlet", "joblib",
    "filelock", "tqdm", "threadpoolctl", "openpyxl", "IPython", "charset_normalizer",
]  # fmt: skip


def findings(hidden, routines):
    script = Path(__file__).with_name("numpy_alone.py")
    found = json.loads(subprocess.check_output([sys.executable, script, *hidden]))
    assert found["routines"] == f"cohortlib.numerics.{routines}"
    assert list(found["problems"]) == cl.benchmarks.names()
    return found["problems"]


@pytest.fixture(scope="module")
def alone():
    return findings(HIDDEN, "with_numpy")


@pytest.fixture(scope="module")
def usual():
    return findings([], "with_scipy")


def test_the_papers_methods_and_a_plain_function_find_the_same_designs(alone, usual):
    for name in usual:
        for ours, theirs in zip(alone[name]["runs"], usual[name]["runs"], strict=True):
            assert ours == pytest.approx(theirs, rel=1e-9), name


def test_ci_refine_solves_as_many(alone, usual):
    for problems in (alone, usual):
        assert [
            name for name, found in problems.items() if not (found["solved"] or found["slow"])
        ] == []


def test_check_gives_the_same_verdicts(alone, usual):
    for name, found in alone.items():
        ours, theirs = found["verdict"], usual[name]["verdict"]
        assert ours["feasible"] and ours["fun"] == pytest.approx(theirs["fun"]), name
        assert ours["constraints"] == pytest.approx(theirs["constraints"], abs=1e-9), name
        assert ("utilisation" in found["report"]) == name.startswith("truss"), name
