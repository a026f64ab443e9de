"""The search of chapter 13 has the library's methods among its readings, and scores fairly."""

import itertools

import numpy as np
import pandas as pd
import pytest

import cohortlib as cl
from cohortbook.findings import evidence, readings, yardstick
from cohortbook.nearest import ci_then_cbo

ENDLESS = 10**12  # so that ε stays at 1, whether it is counted in iterations or in evaluations


@pytest.mark.parametrize(
    ("reading", "options", "iterations"),
    [
        (readings.CHAPTER_4, {"R": 0.6}, 60),  # it saturates, and reopens its box
        (readings.PAIRS, {"reading": "pairs"}, 15),
        (readings.LITERAL, {"literal": True}, 3),
        (readings.chosen(readings.HYBRID), {"method": ci_then_cbo}, 25),
    ],
)
def test_a_reading_that_a_chapter_runs_makes_the_same_moves(script, reading, options, iterations):
    problem = cl.benchmarks.get("cantilever")
    phi = evidence.phi_problem(problem, cl.SelfAdaptivePenalty(2))
    trials = script("lockstep").Trials(reading, phi, trials=1, C=6, t=3, R=0.6, seed=1)
    steps = itertools.islice(trials.iterations(ENDLESS), iterations)
    cohorts, saturated = zip(*((trials.cohorts.points[0], now[0]) for now in steps), strict=True)

    settings = {"C": 6, "t": 3, "offset": 2, "rng": 1, "max_evaluations": ENDLESS}
    settings |= {"method": reading.method, **options}
    run = cl.solve(problem, callback=lambda run: len(run.history) > iterations, **settings)
    np.testing.assert_allclose(cohorts, run.history.points[1 : iterations + 1], rtol=1e-6)
    assert any(saturated) == (reading == readings.CHAPTER_4)


def test_each_stop_by_hand(script):
    lowest = np.array([9, 7, 7, 5, *[5] * 40, *[4] * 200, 3.0])[:, None]
    saturated = (np.arange(len(lowest)) == 2)[:, None]
    found = [script("deduce").stopped(stop, lowest, saturated) for stop in readings.STOPS]
    assert np.squeeze(found).tolist() == [[7, 3], [5, 4], [4, 45], [3, 245]]


def test_the_score_by_hand():
    gap, spread, count = yardstick.published("ci-sapf-cbo").loc["truss-6"]
    assert (gap, count) == (pytest.approx(1.77 / 4962.09), 2449)
    ours = {"problem": "truss-6", "gap": 4 * gap, "spread": spread / 2, "count": count}
    assert yardstick.score(yardstick.ratios(pd.DataFrame([ours]), "ci-sapf-cbo")) == pytest.approx(
        2
    )

    solved = {"problem": "truss-6", "gap": 5e-5, "spread": 0, "count": 2735}
    assert yardstick.score(yardstick.ratios(pd.DataFrame([solved]), "ci-sapf")) == 1


@pytest.mark.parametrize("round_", readings.ROUNDS)
def test_each_round_ran_what_the_rules_choose_and_only_on_its_own_half(script, round_):
    stops, names = script("deduce").plan(round_)
    stored = evidence.results(f"readings-{round_}")
    planned = {(r.name, stop, name) for r in stops for stop in stops[r] for name in names}
    assert set(stored[["reading", "stop", "problem"]].itertuples(index=False, name=None)) == planned
    half = yardstick.JUDGING if round_ == readings.TEST else yardstick.CHOOSING
    assert set(yardstick.halves()[names]) == {half}


@pytest.mark.parametrize("reading", [readings.PAIRS, readings.chosen(readings.CI)])
def test_a_stored_experiment_comes_out_again(script, reading):
    name = "concrete-beam"  # its model rounds alike everywhere
    again = pd.DataFrame(script("deduce").experiment(reading, name, 10, readings.STOPS))
    both = evidence.results("readings-final").merge(
        again, on=["reading", "stop", "repeat", "problem"]
    )
    assert len(both) == len(readings.STOPS)
    for figure in yardstick.FIGURES:
        np.testing.assert_allclose(both[f"{figure}_x"], both[f"{figure}_y"], rtol=1e-3, atol=1e-9)
