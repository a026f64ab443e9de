"""A reader's method gets the same accounting as ours, whichever way it is written."""

import contextlib
import json
import sys
import threading
from functools import partial

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

import cohortlib as cl
from cohortlib.methods import Cohort, pseudo_objective
from cohortlib.methods.ci import cohort_intelligence


def plain(search, batch=7):
    while True:
        search.evaluate(3 * search.uniform(batch))  # most of them outside the box


def generator(search, batch=7):
    while True:
        yield 3 * search.uniform(batch)


def from_scipy(search):
    def phi(point):
        scores = search.evaluate(point)
        return pseudo_objective(scores.f, scores.violation, cl.SelfAdaptivePenalty())[0]

    box = list(zip(search.space.lower, search.space.upper, strict=True))
    while True:
        differential_evolution(phi, box, rng=search.rng)


def from_pymoo(search):
    class Posed(Problem):
        def _evaluate(self, points, out):
            scores = search.evaluate(points)
            out["F"], out["G"] = scores.f, scores.violation

    space = search.space
    posed = Posed(len(space), n_ieq_constr=1, xl=space.lower, xu=space.upper)
    minimize(posed, DE(pop_size=20), seed=int(search.rng.integers(2**31)))


FORMS = [plain, generator, from_scipy, from_pymoo]


def logged(problem, path):
    """The problem, with a model that notes each call in a file, whichever process makes it."""

    def objective(x):
        with open(path, "a") as log:
            log.write(json.dumps(x.tolist()) + "\n")
        return problem.objective(x)

    return cl.Problem(problem.variables, objective, problem.constraints)


def calls(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("form", FORMS)
def test_the_count_is_exact_and_every_design_legal_with_one_worker_or_two(form, mixed, tmp_path):
    runs, seen = [], []
    for workers in (1, 2):
        log = tmp_path / f"{workers}.log"
        runs.append(cl.solve(logged(mixed, log), form, rng=3, max_evaluations=101, workers=workers))
        seen.append(sorted(calls(log)))
    assert seen[0] == seen[1] and len(seen[0]) == runs[0].nfev == runs[1].nfev == 101
    mixed.space.encode_each(seen[0])
    values = mixed.evaluate(seen[0])
    assert runs[0].fun == runs[1].fun == values.f[values.feasible].min()
    assert (runs[0].method, runs[0].status) == (form.__name__, "budget")


def test_a_study_counts_alike_with_one_worker_or_two(mixed, tmp_path):
    tables, seen = [], []
    for workers in (1, 2):
        log = tmp_path / f"{workers}.log"
        problems = {"mixed": logged(mixed, log)}
        table = cl.study.run(problems, FORMS, 2, max_evaluations=60, workers=workers)
        tables.append(table.drop(columns="cpu_seconds"))
        seen.append(sorted(calls(log)))
    assert tables[0].equals(tables[1])
    assert seen[0] == seen[1] and len(seen[0]) == tables[0]["nfev"].sum() == 4 * 2 * 60


def test_a_function_and_a_generator_make_the_same_run(mixed):
    first, second = (
        cl.solve(mixed, form, rng=0, batch=4, max_evaluations=50) for form in FORMS[:2]
    )
    np.testing.assert_array_equal(first.improvements, second.improvements)


def test_our_own_generator_can_be_entered_as_a_reader_s(mixed):
    options = {"rng": 0, "max_evaluations": 400, "R": 0.8, "offset": 2}
    entered, ours = (cl.solve(mixed, m, **options) for m in (cohort_intelligence, "ci-sapf"))
    np.testing.assert_array_equal(entered.history.x, ours.history.x)


def test_stopping_rules_and_a_start_apply(mixed):
    assert cl.solve(mixed, plain, rng=0, target=10).status == "target"
    assert cl.solve(mixed, plain, rng=0, patience=20).status == "stalled"
    assert cl.solve(mixed, plain, rng=0, callback=lambda result: True).nfev == 7
    assert cl.solve(mixed, plain, rng=0, x0=[1.5, 2, 0.5], max_evaluations=9).found_at == 1


def test_a_checkpoint_resumes_a_plain_function(mixed, tmp_path):
    log, options = tmp_path / "calls.log", {"rng": 0, "checkpoint": tmp_path / "run.jsonl"}
    cl.solve(logged(mixed, log), plain, max_evaluations=35, **options)
    resumed = cl.solve(logged(mixed, log), plain, max_evaluations=70, recheck=False, **options)
    assert len(calls(log)) == resumed.nfev == 70
    assert resumed.fun == cl.solve(mixed, plain, rng=0, max_evaluations=70).fun


def test_a_reported_cohort_is_kept_as_it_was(mixed):
    def reporting(search):
        points = search.uniform(3)
        while True:
            search.report(Cohort.of(points, search.evaluate(points)))
            points[:] = search.uniform(3)

    history = cl.solve(mixed, reporting, rng=0, max_evaluations=12).history
    assert len(np.unique(history.points, axis=0)) == len(history) >= 3


def test_ask_and_tell_drive_a_generator(mixed):
    run = cl.Optimizer(mixed, generator, rng=0, max_evaluations=30)
    while not run.done:
        run.tell(mixed.evaluate(run.ask()))
    assert run.result().fun == cl.solve(mixed, generator, rng=0, max_evaluations=30).fun


def test_a_method_that_returns_ends_the_run_and_one_that_is_ended_cleans_up(mixed):
    assert cl.solve(mixed, lambda search: search.evaluate(search.uniform(5))).nfev == 5
    cleaned = []

    def tidy(search):
        try:
            plain(search)
        finally:
            cleaned.append(True)

    cl.solve(mixed, tidy, max_evaluations=10)
    assert cleaned == [True]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (lambda search: search.evaluate(np.zeros((3, 5))), {}, r"rows of 3 numbers.*\(3, 5\)"),
        (lambda search: search.evaluate([]), {}, "rows of 3 numbers"),
        (lambda search: search.evaluate([0, np.nan, 0]), {}, "NaN"),
        (lambda search: search.uniform(5), {}, "evaluated nothing"),
        (lambda search: search.report(search.uniform(5)), {}, "takes a Cohort"),
        (lambda search, batch: None, {}, "batch"),
        (lambda: None, {}, r"\(search, \.\.\.\)"),
        (cohort_intelligence, {"R": 5}, r"R must lie in \(0, 1\]"),
        (partial(cohort_intelligence, C=1), {}, "C must be a whole number of at least 2"),
        (plain, {"bacth": 3}, "Did you mean 'batch'"),
        (plain, {"max_evaluation": 3}, "Did you mean 'max_evaluations'"),
    ],
)
def test_a_slip_is_named(mixed, method, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cl.solve(mixed, method, **options)


def test_catching_exception_does_not_swallow_the_end(mixed):
    def guarded(search):
        while True:
            try:
                search.evaluate(search.uniform(3))
            except Exception:
                continue

    result = cl.solve(mixed, guarded, max_evaluations=10)
    assert result.nfev == 10 and not result.warnings


def test_a_bare_except_is_named_and_cannot_overspend(mixed, tmp_path):
    def stubborn(search):
        for _ in range(1000):
            try:
                search.evaluate(search.uniform(3))
            except BaseException:
                continue

    with pytest.warns(UserWarning, match="swallows"):
        result = cl.solve(logged(mixed, tmp_path / "log"), stubborn, max_evaluations=10)
    assert len(calls(tmp_path / "log")) == result.nfev == 10


def test_bare_excepts_in_endless_loops_do_not_hang_the_run(mixed):
    def stubborn(search):
        while True:
            try:
                while True:
                    try:
                        search.evaluate(search.uniform(3))
                    except BaseException:
                        continue
            except BaseException:
                continue

    tracer = sys.gettrace()
    with pytest.warns(UserWarning, match="swallows"):
        assert cl.solve(mixed, stubborn, max_evaluations=10).nfev == 10
    assert sys.gettrace() is tracer


def test_a_method_cannot_hide_the_model_s_error(mixed):
    def guarded(search):
        while True:
            with contextlib.suppress(Exception):
                search.evaluate(search.uniform(3))

    with pytest.raises(ZeroDivisionError) as caught:
        cl.solve(cl.Problem(mixed.variables, lambda x: 1 / 0), guarded)
    assert caught.value.result.nfev == 1


def test_evaluating_from_another_thread_is_refused(mixed):
    faults = []

    def threaded(search):
        def work():
            with pytest.raises(RuntimeError, match="own thread") as fault:
                search.evaluate(search.uniform(1))
            faults.append(fault)

        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
        search.evaluate(search.uniform(1))

    assert cl.solve(mixed, threaded).nfev == len(faults) == 1
