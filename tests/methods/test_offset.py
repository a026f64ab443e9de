"""The automatic offset, and the message that recommends it."""

import numpy as np
import pytest

import cohortlib as cl
from cohortbook import beam, median_of
from cohortlib.cli import main
from cohortlib.methods.penalty import MISLED_AFTER, AutomaticOffset, WaitingOffset


def test_it_mends_an_inexact_penalty_in_every_method(method):
    settings = {"C": 30 if method == "cbo" else 6, "max_evaluations": 3000}
    assert median_of(5, beam(rebate=100), method, offset="auto", **settings) < 101


def test_it_follows_its_rule_in_every_method(method):
    run = cl.solve(beam(rebate=150), method, rng=1, max_evaluations=600, offset="auto", C=16)
    first, second, third = [attempt for attempt in run.history if len(attempt.f) == 16][:3]
    offset = np.median(np.abs(first.f))
    np.testing.assert_allclose(second.penalty, (np.abs(second.f) + offset) * second.violation)
    multiple = 1.1 if second.violation[second.phi.argmin()] > 1e-9 else 1 / 1.1
    assert third.violation.any()
    offset = multiple * abs(second.best)
    np.testing.assert_allclose(third.penalty, (np.abs(third.f) + offset) * third.violation)


@pytest.mark.parametrize("name", ["ci-sapf", "ci-sapf-cbo"])
def test_by_default_a_misled_search_is_mended(name):
    runs = [cl.solve(beam(rebate=100), name, rng=seed) for seed in range(5)]
    assert max(run.fun for run in runs) < 101 and not any("settled" in r.message for r in runs)
    assert median_of(5, beam(rebate=100), name, offset=0) > 101


def test_if_needed_is_plain_sapf_until_that_has_misled_for_a_tenth_of_the_budget(method):
    settings = {"rng": 1, "max_evaluations": 3000, "C": 16}
    run = cl.solve(beam(rebate=150), method, offset="if-needed", **settings)
    attempts = [attempt for attempt in run.history[1:] if len(attempt.f) == 16]
    raised = [np.allclose(a.penalty, np.abs(a.f) * a.violation) for a in attempts].index(False)
    now, last = attempts[raised], attempts[raised - 1]
    wait = [attempt for attempt in attempts[:raised] if attempt.nfev > last.nfev - 300]
    assert all(a.violation[a.phi.argmin()] > 1e-9 and a.phi.min() < a.best for a in wait)
    assert {attempt.best for attempt in wait} == {last.best}
    np.testing.assert_allclose(now.penalty, (np.abs(now.f) + abs(last.best)) * now.violation)


@pytest.mark.parametrize(("lured_outside", "best"), [(False, 5.0), (True, 4.0)])
def test_an_honest_leader_or_a_better_design_begins_the_wait_again(lured_outside, best):
    penalty = WaitingOffset(3.0, 5.0, misled=MISLED_AFTER - 1).watched(lured_outside, best, 0.5)
    for _ in range(MISLED_AFTER - 1):
        penalty = penalty.watched(True, best, 0.59)
    assert penalty(np.array([-2.0]), np.ones(1)) == 2
    assert penalty.watched(True, best, 0.59) == AutomaticOffset(best)


@pytest.mark.parametrize("name", ["ci-sapf", "ci-sapf-cbo"])
def test_the_default_mostly_leaves_the_ten_bars_to_plain_sapf(name):
    problem = cl.benchmarks.get("truss-10-case1")

    def weights(**options):
        return np.array([cl.solve(problem, name, rng=seed, **options).fun for seed in range(20)])

    plain = weights(offset=0)
    assert (weights() <= plain + 1e-6).sum() >= 14


def test_it_never_vanishes_or_overflows():
    low = high = AutomaticOffset(3.0)
    for _ in range(10_000):
        low, high = low.steered(False, 0.0), high.steered(True, np.inf)
    assert low(np.zeros(1), np.ones(1)) == pytest.approx(0.06)
    assert high(np.ones(1), np.zeros(1)) == 0


def test_it_finds_feasibility_when_the_objective_is_zero_everywhere():
    problem = cl.Problem(
        [cl.Real(n, 0, 100) for n in "xy"], lambda x: 0, lambda x: abs(x - 7) - 0.1
    )
    assert cl.solve(problem, "ci-sapf-cbo", rng=0, max_evaluations=2000, offset="auto").feasible


@pytest.mark.parametrize("name", ["ci-sapf", "ci-sapf-cbo"])
@pytest.mark.parametrize("history", [True, False])
def test_a_cohort_that_settles_outside_is_reported_with_the_remedy(name, history):
    for seed in range(5):
        settings = {"rng": seed, "max_evaluations": 3000, "history": history}
        misled = cl.solve(beam(rebate=100), name, offset=0, **settings).message
        assert "settled on an infeasible design" in misled and 'offset="auto"' in misled
        assert "settled" not in cl.solve(beam(rebate=100), name, offset="auto", **settings).message
        assert "settled" not in cl.solve(beam(), name, offset=0, **settings).message


def test_the_command_takes_the_remedy(capsys):
    command = ["solve", "helical-spring", "--method", "ci-sapf-cbo", "--max-evaluations", "3000"]
    main([*command, "--offset", "0"])
    assert "settled" in capsys.readouterr().out
    assert main([*command, "--offset", "auto"]) == 0
    assert "settled" not in capsys.readouterr().out
    assert main([*command, "--offset", "often"]) == 2
    assert '"auto"' in capsys.readouterr().err
