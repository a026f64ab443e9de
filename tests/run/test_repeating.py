"""A result says how to repeat its run, and a long run shows that it is working."""

import json
import pickle
import sys

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.run import progress

RNGS = {
    "none": lambda: None,
    "seed": lambda: 7,
    "generator": np.random.default_rng,
    "twister": lambda: np.random.Generator(np.random.MT19937()),
    "sequence": np.random.SeedSequence,
}


@pytest.mark.parametrize("rng", RNGS.values(), ids=RNGS)
def test_a_saved_result_repeats_its_run(mixed, method, rng):
    settings = {"max_evaluations": 90, "x0": {"x": 2, "n": 3, "c": 2}, "patience": 70, "C": 4}
    first = cl.solve(mixed, method, rng=rng(), penalty=cl.StaticPenalty(30), **settings)
    saved = json.loads(first.to_json())
    again = cl.solve(mixed, saved["method"], rng=saved["seed"], **saved["options"])
    assert again.to_dict() == saved and saved["version"] == cl.__version__
    np.testing.assert_array_equal(again.history.x, first.history.x)


def test_a_default_penalty_is_recorded_so_that_a_new_default_cannot_change_the_run(mixed):
    options = cl.solve(mixed, "ci-sapf", max_evaluations=20).options
    assert options == {"max_evaluations": 20, "offset": "if-needed"}


def test_a_resumed_run_with_no_seed_records_that_of_its_file(mixed, tmp_path):
    settings = {"max_evaluations": 60, "checkpoint": tmp_path / "run.jsonl"}
    cl.solve(mixed, "cbo", callback=lambda so_far: True, **settings)
    resumed = cl.solve(mixed, "cbo", **settings)
    assert cl.solve(mixed, "cbo", rng=resumed.seed, **resumed.options).fun == resumed.fun


def test_a_result_can_be_pickled_whatever_its_options_were(mixed):
    result = cl.solve(mixed, "cbo", max_evaluations=20, penalty=lambda f, violation: violation)
    assert pickle.loads(pickle.dumps(result)).options["penalty"].endswith("<lambda>")


def test_every_limit_has_its_margin(mixed):
    result = cl.solve(mixed, rng=0, x0=[1.5, 2, 0.5], max_evaluations=1)
    assert list(result.margins.items()) == [("least x", 0), ("most n", 5)]
    assert "most n (5)" in str(result)


@pytest.mark.parametrize(
    ("wanted", "long", "terminal", "shown"),
    [
        (None, True, True, True),
        (None, False, True, False),
        (None, True, False, False),
        (False, True, True, False),
    ],
)
def test_a_long_run_in_a_terminal_shows_its_progress(
    mixed, capsys, monkeypatch, wanted, long, terminal, shown
):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0 if long else np.inf)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    cl.solve(mixed, "cbo", max_evaluations=30, progress=wanted)
    assert ("/30" in capsys.readouterr().err) == shown
