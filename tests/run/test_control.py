"""Starting, stopping, saving and showing a run."""

import dataclasses
import json
import time

import numpy as np
import pytest
from matplotlib.figure import Figure

import cohortlib as cl

RUN = {"rng": 0, "max_evaluations": 200}


def failing_at(call, error, problem):
    calls = []

    def objective(x):
        calls.append(x)
        if len(calls) == call:
            raise error
        return problem.objective(x)

    return dataclasses.replace(problem, objective=objective), calls


def test_one_model_is_called_once_a_design(mixed):
    calls = []

    def model(x):
        calls.append(x)
        return mixed.objective(x), mixed.constraints(x)

    result = cl.solve(cl.Problem(mixed.variables, model=model), **RUN)
    assert len(calls) == result.nfev and result.to_dict() == cl.solve(mixed, **RUN).to_dict()


def test_the_starting_design_comes_first(method, mixed):
    result = cl.solve(mixed, method, x0={"x": 1.5, "n": 2, "c": 0.5}, target=1.25, **RUN)
    assert (result.nfev, result.fun, result.status) == (1, 1.25, "target")


def test_the_time_limit_stops_a_slow_model(mixed, monkeypatch):
    calls = []
    monkeypatch.setattr(time, "time", lambda: 20.0 * len(calls))  # each design takes 20 s
    slow = dataclasses.replace(mixed, objective=lambda x: calls.append(x) or 1.0)
    result = cl.solve(slow, time_limit=50, **RUN)
    assert result.status == "time" and result.nfev == len(calls) == 3


def test_a_callback_stops_the_run(method, mixed):
    result = cl.solve(mixed, method, callback=lambda so_far: so_far.nfev > 20, **RUN)
    assert result.status == "callback" and 20 < result.nfev < 100


def test_the_progress_bar_counts_evaluations(mixed, capsys):
    cl.solve(mixed, progress=True, **RUN)
    assert "200/200" in capsys.readouterr().err


@pytest.mark.parametrize("vectorized", [False, True])
def test_workers_do_not_change_the_run(mixed, vectorized):
    # Not a truss, whose last digits can depend on how many designs are analysed together.
    problem = cl.benchmarks.get("knapsack") if vectorized else mixed
    alone, shared = (cl.solve(problem, "ci-sapf", workers=n, **RUN).to_dict() for n in (1, 2))
    assert alone == shared


def test_ctrl_c_returns_the_best_so_far(method, mixed):
    problem, calls = failing_at(40, KeyboardInterrupt, mixed)
    with pytest.warns(UserWarning, match="Interrupted"):
        result = cl.solve(problem, method, **RUN)
    values = mixed.evaluate(calls[:-1])
    assert (result.status, result.nfev) == ("interrupted", 40)
    assert result.fun == values.f[values.feasible].min()


def test_a_crash_keeps_its_result_and_the_checkpoint_resumes_exactly(method, mixed, tmp_path):
    path = tmp_path / "run.jsonl"
    problem, calls = failing_at(43, ZeroDivisionError, mixed)
    with pytest.raises(ZeroDivisionError) as caught:
        cl.solve(problem, method, checkpoint=path, **RUN)
    assert caught.value.result.feasible and caught.value.result.nfev == 43
    with path.open("a") as file:
        file.write('{"x":[[0.3')

    resumed = cl.solve(problem, method, checkpoint=path, **RUN)
    unbroken = cl.solve(mixed, method, **RUN)
    assert resumed.to_dict() == unbroken.to_dict()
    np.testing.assert_array_equal(resumed.history.points, unbroken.history.points)
    assert len(calls) == unbroken.nfev + 2  # the design that crashed, and the recheck


def test_a_checkpoint_of_another_run_is_left_alone(mixed, tmp_path):
    path = tmp_path / "run.jsonl"
    cl.solve(mixed, checkpoint=path, **RUN)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="other settings"):
        cl.solve(mixed, checkpoint=path, rng=1, max_evaluations=200)
    assert path.read_bytes() == before


def test_ask_and_tell_is_the_same_run(method, mixed):
    run = cl.Optimizer(mixed, method, **RUN)
    while not run.done:
        run.tell(mixed.evaluate(run.ask()))
    assert run.result().to_dict() == cl.solve(mixed, method, **RUN).to_dict()
    with pytest.raises(RuntimeError, match="over"):
        run.ask()


def test_a_run_may_be_stopped_with_any_word(mixed):
    run = cl.Optimizer(mixed, **RUN)
    run.tell(mixed.evaluate(run.ask()))
    run.stop("enough")
    assert run.done and run.result().status == "enough" and "enough" in run.result().message


def test_values_that_were_told_may_be_overwritten(mixed):
    run = cl.Optimizer(mixed, **RUN)
    values = mixed.evaluate(run.ask())
    run.tell(values)
    before = run.result().to_dict()
    values.f[:], values.g[:] = -1, 7
    assert run.result().to_dict() == before


def test_a_warning_points_at_the_caller_s_line():
    with pytest.warns(UserWarning, match="loses b") as caught:
        cl.Choice("x", [1, 1], labels="ab")
    assert caught[0].filename == __file__


def test_a_result_shows_names_and_saves_its_fields(mixed, tmp_path):
    result = cl.solve(mixed, **RUN)
    assert result.design == pytest.approx({"x": 1.5, "n": 2, "c": 0.5})
    for shown in (str(result), result._repr_html_()):
        assert "least x" in shown and "most n (5)" in shown and "budget" in shown
    assert result.active == ["least x"]
    result.to_json(tmp_path / "result.json")
    saved = json.loads((tmp_path / "result.json").read_text())
    fields = {field.name for field in dataclasses.fields(result)} - {"history"}
    assert set(saved) == fields | {"format_version"} and saved["x"] == result.x.tolist()


def test_names_stay_text():
    name = r"<b>$\oops{$</b>"
    choice = cl.Choice(name, [1, 2], labels=[name, "\x1b[2J"])
    result = cl.solve(cl.Problem([choice], sum, objective_name=name), rng=0)
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
    assert "\x1b" not in str(cl.solve(cl.Problem([choice], sum, maximize=True), rng=0))
    figure = Figure()
    line = result.plot(figure.add_subplot()).lines[0]
    figure.draw_without_rendering()  # fails if the name is read as a formula
    assert line.get_ydata()[-1] == 1


def test_no_evaluation_starts_once_the_callback_has_used_up_the_time(mixed, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "time", lambda: now[0])
    result = cl.solve(mixed, "cbo", time_limit=1, callback=lambda so_far: now.insert(0, 2.0))
    assert (result.status, result.nfev) == ("time", 6)


def test_an_error_in_workers_that_return_a_list_counts_the_batch(mixed):
    problem = cl.Problem(mixed.variables, lambda x: 1 / 0)
    with pytest.raises(ZeroDivisionError) as caught:
        cl.solve(problem, "cbo", workers=lambda call, pieces: list(map(call, pieces)))
    assert caught.value.result.nfev == 6


def test_stopping_counts_no_design_twice_and_leaves_a_finished_run_alone(mixed):
    run = cl.Optimizer(mixed, "cbo", rng=0, max_evaluations=6)
    designs = run.ask()
    run.tell(mixed.evaluate(designs[:2]))
    run.stop("lost", unanswered=4)
    with pytest.raises(RuntimeError, match="over"):
        run.tell(mixed.evaluate(designs[2:]))
    with pytest.raises(ValueError, match="cannot be unanswered"):
        run.stop("lost", unanswered=4)
    run.close()
    assert (run.status, run.nfev) == ("lost", 6)
