"""Studies of a reader's methods."""

import joblib
import numpy as np
import pytest

import cohortlib as cl

STUDY = {"problems": ["truss-6"], "seeds": 3, "max_evaluations": 100, "progress": False}


def drawing(settings):
    """A method as a notebook has it: no module to import it from, and settings from outside."""

    def mine(search):
        while True:
            late = search.nfev > 80
            search.evaluate(search.uniform(10) * (settings["scale"] if late else 1))

    return mine


def test_a_method_without_a_module_runs_on_dask():
    from distributed import Client

    method = drawing({"scale": 1})
    alone = cl.study.run(methods=method, workers=1, **STUDY)
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with Client(host="127.0.0.1", **options), joblib.parallel_config("dask"):
        shared = cl.study.run(methods={"mine": {"method": method}}, **STUDY)
    assert shared.drop(columns="cpu_seconds").equals(alone.drop(columns="cpu_seconds"))


@pytest.mark.parametrize("options", [{}, {"time_limit": 60}])
def test_a_stored_study_resumes_unless_the_method_now_does_something_else(tmp_path, options):
    path, settings = tmp_path / "study.jsonl", {"scale": 1}
    study = {"methods": {"mine": {"method": drawing(settings), **options}}, "path": path}
    whole = cl.study.run(**study, **STUDY, workers=1)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    stored = path.read_bytes()

    settings["scale"] = 0.01  # which spoils only its last designs, and so changes no result
    with pytest.raises(ValueError, match="another version of 'mine'"):
        cl.study.run(**study, **STUDY, workers=1)
    assert path.read_bytes() == stored

    settings["scale"] = 1
    assert cl.study.run(**study, **STUDY, workers=1)["x"].equals(whole["x"])


def unseeded(search):
    search.evaluate(np.random.default_rng().uniform(0, 20, (50, 6)))


def remembering():
    class Climber:
        best = None

        def __call__(self, search):
            points = search.uniform(50)
            if Climber.best is not None:
                points[0] = Climber.best
            Climber.best = points[search.evaluate(points[:10]).f.argmin()]

    return Climber()


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("make", [lambda: unseeded, remembering])
def test_trials_that_are_not_independent_are_refused(make, workers):
    with pytest.raises(ValueError, match=r"not independent.*search\.rng"):
        cl.study.run(methods={"mine": make()}, workers=workers, **STUDY)


def test_the_repeat_costs_no_evaluation_and_allows_a_noisy_model():
    calls, rng = [], np.random.default_rng(0)
    noisy = cl.Problem([cl.Real("x", 0, 1)], lambda x: calls.append(x) or rng.random())

    def halving(search):
        points = search.uniform(5)
        while True:
            points = (points[search.evaluate(points).f.argmin()] + search.uniform(5)) / 2

    trials = cl.study.run({"p": noisy}, halving, 2, max_evaluations=48, workers=1, progress=False)
    assert len(calls) == trials.nfev.sum() == 96


def test_two_functions_of_one_name_need_labels():
    with pytest.raises(ValueError, match="one name"):
        cl.study.run(methods=[drawing({}), drawing({})], **STUDY)
