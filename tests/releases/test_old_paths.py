"""Programs and pickles that were written against a release keep working."""

import importlib
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import cohortlib as cl

STORED = Path(__file__).parent / "stored"
RELEASED = {
    module: names
    for module, *names in map(str.split, (STORED / "names.txt").read_text().splitlines()[1:])
}


@pytest.mark.parametrize("module", [module for module, names in RELEASED.items() if names])
def test_a_released_module_offers_its_names(module):
    for name in RELEASED[module]:
        exec(f"from {module} import {name}", {})


def test_every_released_module_imports_and_an_old_path_leads_somewhere():
    """An old path is an empty module until it is asked for a name, so each is asked."""
    for module in RELEASED:
        names = {}
        exec(f"from {module} import *", names)
        assert len(names) > 1 or module == "cohortlib.__main__", module


def test_an_old_path_leads_to_the_same_object():
    from cohortlib.methods.refine.leap import Walk
    from cohortlib.variables import Space

    assert (
        Space is cl.problem.Space and Walk is importlib.import_module("cohortlib.refine.walk").Walk
    )
    everything = {}
    exec("from cohortlib.variables import *", everything)
    assert everything["Real"] is cl.Real


def test_old_modules_are_attributes_without_an_import_of_their_own():
    code = "import cohortlib as cl; cl.history.Attempt, cl.methods.refine.model, cl.truss.columns"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("path", ["nothing", "variables.nothing", "methods.refine.nothing"])
def test_a_name_that_never_existed_is_still_an_error(path):
    with pytest.raises(AttributeError, match="nothing"):
        reduce(getattr, path.split("."), cl)
    with pytest.raises(ImportError):
        importlib.import_module(f"cohortlib.{path}")


def test_a_pickled_result_loads_whole():
    stored = pickle.loads((STORED / "result-0.2.0.pickle").read_bytes())
    again = cl.solve(cl.benchmarks.get("three-bar"), "ci-sapf", rng=0, max_evaluations=60)
    assert type(stored) is cl.Result and str(stored) == str(again)
    assert stored.to_dict().keys() == again.to_dict().keys()
    assert stored.history.phi == pytest.approx(again.history.phi)
