"""Stored runs lose nothing, repeat nothing, and never answer for another model."""

import builtins
import json
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import cohortlib as cl
from cohortlib.storage import jsonl

STUDY = {"max_evaluations": 100, "workers": 1, "progress": False}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


def logged(name):
    """A benchmark, and the list of the designs that its model is given."""
    problem, given = cl.benchmarks.get(name), []

    def model(x):
        given.extend(map(tuple, x))
        return problem.model(x)

    return replace(problem, model=model), given


def test_a_study_refuses_a_loosened_limit(path, ten_bars):
    def study():
        return cl.study.run(
            {"ten": cl.truss.from_dict(ten_bars).problem()},
            ["ci-refine"],
            2,
            path=path,
            **STUDY | {"max_evaluations": 400},
        )

    assert study().equals(study())
    ten_bars["displacement_limit"]["value"] *= 2
    with pytest.raises(ValueError, match="the constraints of a stored design changed"):
        study()


def penalty(f, violation, theta):
    return theta * violation


def test_stored_runs_refuse_another_penalty(path, tmp_path, mixed):
    def study(theta):
        methods = {"ci-spf": {"penalty": partial(penalty, theta=theta)}}
        cl.study.run({"mixed": mixed}, methods, 1, path=path, **STUDY)

    def run(theta):
        chosen = partial(penalty, theta=theta)
        cl.solve(mixed, "ci-spf", max_evaluations=50, penalty=chosen, checkpoint=tmp_path / "c")

    for stored in (study, run):
        stored(1), stored(1)
        with pytest.raises(ValueError, match="penalty_values"):
            stored(1e6)


def test_large_seeds_stay_distinct(path):
    seeds = range(1_797_000_000_000_000_001, 1_797_000_000_000_000_031)
    cl.study.run(["three-bar"], ["ci-sapf"], seeds, path=path, **STUDY)
    assert cl.study.load(path)["seed"].tolist() == list(seeds)


def test_a_study_s_method_may_have_a_target_a_time_limit_and_a_start(path):
    methods = {"ci-sapf": {"target": 3.1, "time_limit": 60, "x0": [1.2, 0.5, 0.1]}}
    assert cl.study.run(["three-bar"], methods, 2, path=path, **STUDY)["nfev"].max() <= 5


def test_a_table_of_two_versions_says_so(path):
    cl.study.run(["three-bar"], ["ci-sapf"], 2, path=path, **STUDY)
    header, first, _ = path.read_text().splitlines()
    old = {key: value for key, value in json.loads(first).items() if key != "version"}
    path.write_text(f"{header}\n{json.dumps(old)}\n")
    with pytest.warns(UserWarning, match=f"cohortlib 0.1.0 and {cl.__version__}"):
        trials = cl.study.run(["three-bar"], ["ci-sapf"], 2, path=path, **STUDY)
    assert trials["version"].tolist() == ["0.1.0", cl.__version__]


@pytest.mark.filterwarnings("error")
def test_a_finished_checkpoint_can_be_given_more_budget(path, method):
    problem, given = logged("truss-10-case1")
    settings = {"rng": 0, "C": 20, "checkpoint": path, "recheck": False}
    first = cl.solve(problem, method, max_evaluations=300, **settings)
    for budget in (600, 900):
        stored, spent = set(given), len(given)
        more = cl.solve(problem, method, max_evaluations=budget, **settings)
        assert more.nfev == len(given) == budget and not stored & set(given[spent:])
        assert more.violation <= first.violation and (more.fun <= first.fun or not first.feasible)
    with pytest.raises(ValueError, match="already holds 900"):
        cl.solve(problem, method, max_evaluations=600, **settings)


def test_a_run_that_meets_other_rounding_repeats_nothing(path, monkeypatch, recwarn):
    warnings.simplefilter("always")
    problem, given = logged("turning")
    decode = problem.space.decode
    for k in range(1, 5):
        # Another BLAS kernel moves the computed steps, one design each, in their last bits.
        def rounded(points, k=k):
            return decode(points * (1 - 1e-15 * k * (len(points) == 1)))

        def paused(so_far, k=k):
            return so_far.nfev >= 250 * k

        monkeypatch.setattr(problem.space, "decode", rounded)
        result = cl.solve(
            problem, rng=0, max_evaluations=1000, checkpoint=path, callback=paused, recheck=False
        )
    assert result.nfev == len(given) == 1000 and len(set(given)) == 1000
    assert sum("parts from this run" in str(warning.message) for warning in recwarn) == 3


def test_minus_infinity_survives_a_checkpoint(path):
    problem = cl.Problem([cl.Real("x", 0, 1)], sum, lambda x: -np.inf)
    first, again = (cl.solve(problem, rng=0, max_evaluations=30, checkpoint=path) for _ in "12")
    assert again.feasible and again.fun == first.fun


def test_a_tell_that_meets_a_full_disk_can_be_tried_again(path, mixed, monkeypatch):
    class Full:
        def __enter__(self):
            return self

        def __exit__(self, *_):
            return False

        def write(self, line):
            with builtins.open(path, "ab") as file:
                file.write(line[:20])
            raise OSError("No space left on device")

    run = cl.Optimizer(mixed, rng=0, checkpoint=path)
    values = mixed.evaluate(run.ask())
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(jsonl, "open", lambda *_: Full(), raising=False)
        run.tell(values)
    run.tell(values)
    assert run.nfev == cl.Optimizer(mixed, rng=0, checkpoint=path).nfev == len(values.f)


@pytest.mark.parametrize("length", [1, 15, 60])
def test_a_torn_header_starts_afresh(path, mixed, length):
    whole = cl.solve(mixed, rng=0, max_evaluations=40, checkpoint=path)
    path.write_bytes(path.read_bytes()[:length])
    assert cl.solve(mixed, rng=0, max_evaluations=40, checkpoint=path).fun == whole.fun


def test_a_second_process_is_refused_until_the_first_is_done(path, tmp_path_factory, monkeypatch):
    command = [sys.executable, "-m", "cohortlib", "solve", "truss-6", "--max-evaluations", "300"]
    second = partial(
        subprocess.run, [*command, "--checkpoint", path], capture_output=True, text=True
    )
    problem = cl.benchmarks.get("truss-6")
    first = cl.Optimizer(problem, rng=0, max_evaluations=300, checkpoint=path)
    monkeypatch.setenv("TMPDIR", str(tmp_path_factory.mktemp("elsewhere")))
    assert "in use by another run" in second().stderr
    while not first.done:
        first.tell(problem.evaluate(first.ask()))
    finished = second()
    assert "300 evaluations" in finished.stdout and finished.stderr == ""
    assert list(path.parent.iterdir()) == [path]


KILLED_WITH_A_WORKER = """
import os, sys, signal
import cohortlib as cl

problem = cl.benchmarks.get("truss-6")
run = cl.Optimizer(problem, rng=0, max_evaluations=50, checkpoint=sys.argv[1])
run.tell(problem.evaluate(run.ask()))
if os.fork():
    os.kill(os.getpid(), signal.SIGKILL)
print("forked", flush=True)
sys.stdin.read()  # the worker lives until the test lets it go
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")
def test_a_worker_that_outlives_a_killed_run_does_not_hold_its_file(path):
    command = [sys.executable, "-c", KILLED_WITH_A_WORKER, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as killed:
        assert killed.stdout.readline() == b"forked\n" and killed.wait() < 0
        problem = cl.benchmarks.get("truss-6")
        assert cl.solve(problem, rng=0, max_evaluations=50, checkpoint=path).nfev == 50
    assert list(path.parent.iterdir()) == [path]


def test_of_two_runs_in_one_process_the_second_to_write_is_refused(path, mixed):
    first, second = (cl.Optimizer(mixed, rng=0, checkpoint=path) for _ in "12")
    first.tell(mixed.evaluate(first.ask()))
    with pytest.raises(ValueError, match="Another run has written"):
        second.tell(mixed.evaluate(second.ask()))
    assert second.nfev == 0 and len(jsonl.read(path, "checkpoint")[1]) == 1


def test_the_thread_limit_finds_blas():
    from threadpoolctl import threadpool_info

    assert any(pool["user_api"] == "blas" for pool in threadpool_info())
