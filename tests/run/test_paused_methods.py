"""A reader's method under ask and tell, which must pause it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import optimize

import cohortlib as cl

RUN = {"rng": 0, "max_evaluations": 40}


def plain(search):
    while True:
        search.evaluate(search.uniform(5))


def generator(search):
    while True:
        yield search.uniform(5)


def both(search):
    while True:
        yield search.uniform(5)
        search.evaluate(search.uniform(5))


def levenberg(search):
    while True:
        start = search.uniform(1)[0]
        optimize.least_squares(lambda x: search.evaluate(x).f.repeat(3), start, method="lm")


def cobyqa(search):
    while True:
        optimize.minimize(lambda x: search.evaluate(x).f[0], search.uniform(1)[0], method="COBYQA")


def step(run):
    run.tell(run.problem.evaluate(run.ask()))


def finished(run):
    while not run.done:
        step(run)
    return run.result().to_dict()


@pytest.mark.parametrize("form", [plain, generator, both])
def test_two_runs_in_turns_are_the_runs_that_solve_makes(mixed, form):
    runs = [cl.Optimizer(mixed, form, **RUN) for _ in "12"]
    for run in 3 * runs:
        step(run)
    assert finished(runs[0]) == finished(runs[1]) == cl.solve(mixed, form, **RUN).to_dict()


@pytest.mark.parametrize("form", [generator, lambda search: generator(search)])
def test_a_generator_may_be_told_from_any_thread(mixed, form):
    run = cl.Optimizer(mixed, form, **RUN)
    for _ in range(3):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(step, run).result()
    assert finished(run) == cl.solve(mixed, form, **RUN).to_dict()


def test_a_plain_function_told_from_another_thread_is_refused_and_loses_nothing(mixed):
    run = cl.Optimizer(mixed, plain, **RUN)
    with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="as a generator"):
        pool.submit(step, run).result()
    assert run.nfev == 0 and finished(run) == cl.solve(mixed, plain, **RUN).to_dict()


@pytest.mark.parametrize("form", [levenberg, cobyqa])
@pytest.mark.parametrize("ending", [finished, cl.Optimizer.close, lambda run: run.stop("enough")])
def test_a_second_run_is_refused_while_one_is_inside_a_routine_that_serves_one(mixed, form, ending):
    first = cl.Optimizer(mixed, form, **RUN)
    for _ in range(10):
        step(first)
    for start in (cl.Optimizer, cl.solve):
        with pytest.raises(RuntimeError, match="two runs at once"):
            start(mixed, form, **RUN)
    ending(first)
    assert finished(cl.Optimizer(mixed, form, **RUN)) == cl.solve(mixed, form, **RUN).to_dict()


def test_two_runs_that_enter_such_a_routine_later_are_refused_at_their_tell(mixed):
    def late(search):
        search.evaluate(search.uniform(1))
        cobyqa(search)

    first, second = (cl.Optimizer(mixed, late, **RUN) for _ in "12")
    step(first)
    with pytest.raises(RuntimeError, match="COBYQA"):
        step(second)
    assert finished(first) == finished(second)


def test_a_run_that_is_dropped_frees_the_routine(mixed):
    cl.Optimizer(mixed, cobyqa, **RUN)
    assert cl.solve(mixed, cobyqa, **RUN).nfev == 40


@pytest.mark.parametrize("drive", [cl.solve, lambda *a, **k: finished(cl.Optimizer(*a, **k))])
def test_a_method_whose_first_batch_fails_runs_once(mixed, drive):
    starts, calls = [], []

    def counted(search):
        starts.append(1)
        plain(search)

    def model(x):
        calls.append(x)
        return np.nan if len(calls) <= 5 else (x.sum(), [-1, -1])

    drive(cl.Problem(mixed.variables, model=model), counted, **RUN)
    assert len(starts) == 1 and len(calls) == 40


def test_a_faulty_point_ends_the_run_from_the_method_s_own_line(mixed):
    def faulty(search):
        yield search.uniform(2)
        yield [np.nan] * 3

    run = cl.Optimizer(mixed, faulty, **RUN)
    with pytest.raises(ValueError, match="NaN") as caught:
        step(run)
    assert "faulty" in [entry.name for entry in caught.traceback]
    assert (run.status, run.result().nfev) == ("error", 2)


@pytest.mark.parametrize("form", [plain, generator])
def test_a_method_s_errstate_and_the_caller_s_do_not_mix(mixed, form):
    def quiet(search):
        with np.errstate(divide="ignore"):
            yield from form(search)

    states = set()
    problem = cl.Problem(mixed.variables, lambda x: states.add(np.geterr()["divide"]) or x.sum())
    assert (
        finished(cl.Optimizer(problem, quiet, **RUN)) == cl.solve(problem, quiet, **RUN).to_dict()
    )
    assert states == {"warn"}


def test_an_endless_bare_except_does_not_hang_the_last_tell(mixed):
    def stubborn(search):
        while True:
            try:
                plain(search)
            except BaseException:
                continue

    with pytest.warns(UserWarning, match="swallows"):
        assert finished(cl.Optimizer(mixed, stubborn, **RUN))["nfev"] == 40


def test_an_argument_that_only_solve_can_honour_is_refused(mixed):
    with pytest.raises(ValueError, match="time_limit is only for solve"):
        cl.Optimizer(mixed, time_limit=60)


def test_a_run_that_was_closed_from_another_thread_can_still_be_unwound(mixed):
    run = cl.Optimizer(mixed, cobyqa, **RUN)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(run.close).result()
    run.close()
    assert cl.solve(mixed, cobyqa, **RUN).nfev == 40
