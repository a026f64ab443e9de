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


def test_if_needed_is_plain_sapf_until_that_has_misled_for_ten_attempts(method):
    settings = {"rng": 1, "max_evaluations": 3000, "C": 16}
    run = cl.solve(beam(rebate=150), method, offset="if-needed", **settings)
    attempts = [attempt for attempt in run.history[1:] if len(attempt.f) == 16]
    plain = [np.allclose(a.penalty, np.abs(a.f) * a.violation) for a in attempts]
    misled = [a.violation[a.phi.argmin()] > 1e-9 and not a.phi.min() >= a.best for a in attempts]
    raised = plain.index(False)
    assert raised >= MISLED_AFTER and all(misled[raised - MISLED_AFTER : raised])
    now, size = attempts[raised], abs(attempts[raised - 1].best)
    np.testing.assert_allclose(now.penalty, (np.abs(now.f) + size) * now.violation)


def test_one_honest_attempt_begins_the_wait_again():
    penalty = WaitingOffset(3.0)
    for is_misled in [True] * 9 + [False] + [True] * 9:
        penalty = penalty.watched(is_misled, np.inf)
    assert penalty(np.array([-2.0]), np.ones(1)) == 2
    assert penalty.watched(True, np.inf) == AutomaticOffset(3.0)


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
