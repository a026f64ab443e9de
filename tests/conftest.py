import importlib
import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import cohortlib as cl
from cohortlib.datafiles import DATA
from cohortlib.run.registry import METHODS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture
def script(root, monkeypatch):
    """Imports a module of `experiments/`."""
    monkeypatch.syspath_prepend(root / "experiments")
    return importlib.import_module


@pytest.fixture(params=METHODS, scope="session")
def method(request):
    return request.param


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def mixed():
    """A problem with every kind of variable. Its optimum is 1.25, at (1.5, 2, 0.5)."""
    return cl.Problem(
        [cl.Real("x", -3, 3), cl.Integer("n", 0, 9), cl.Choice("c", [0.25, 0.5, 2])],
        lambda v: 1 + (v[0] - 1) ** 2 + (v[1] - 2) ** 2 + (v[2] - 0.5) ** 2,
        lambda v: {"least x": 1.5 - v[0], "most n": v[1] - 7},
    )


@pytest.fixture
def ten_bars():
    """The content of a truss file, without the keys that only benchmarks have."""
    content = json.loads((DATA / "trusses" / "truss-10-case1.json").read_bytes())
    return {k: v for k, v in content.items() if k not in ("id", "status", "best_known")}
