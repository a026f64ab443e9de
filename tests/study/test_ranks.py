"""A finding is one that the data support."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cohortlib as cl
from cohortlib.study import ranks


def table(a, b, problem="p"):
    methods = ["a"] * len(a) + ["b"] * len(b)
    return pd.DataFrame({"problem": problem, "method": methods, "fun": [*a, *b], "feasible": True})


def compared(a, b):
    return cl.study.rank_sum(table(a, b), "a", "b").iloc[0]


def test_one_odd_trial_in_three_is_no_finding():
    test = compared([1, 1, 2], [1] * 30)
    assert test.p_two_sided == pytest.approx(2 * 3 / 33) and test.finding == "not significant"


@pytest.mark.parametrize("seed", range(10))
def test_the_count_agrees_with_a_list_of_every_split(seed):
    rng = np.random.default_rng(seed)
    values, count = rng.integers(0, 4, 12), rng.integers(1, 7)
    ranked = stats.rankdata(values)
    sums, seen = np.sum(list(itertools.combinations(ranked, count)), axis=1), ranked[:count].sum()
    expected = min(2 * min((sums <= seen).mean(), (sums >= seen).mean()), 1)
    assert ranks.two_sided_p(values[:count], values[count:]) == pytest.approx(expected)


def test_many_trials_are_sampled_to_nearly_the_same_answer(monkeypatch):
    a, b = np.random.default_rng(0).integers(0, 5, (2, 40))
    exact = ranks.two_sided_p(a, b)
    monkeypatch.setattr(ranks, "MOST_STEPS", 0)
    assert 0 < abs(ranks.two_sided_p(a, b) - exact) < 0.015


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([5.6e-17] * 10, [0] * 10),
        ([2.0**-38] * 10, [0] * 10),
        ([float(np.float32(0.1))] * 10, [0.1] * 10),
        (7.123456789 + np.arange(30) * 1e-10, [7.12345678] * 30),
    ],
)
def test_values_that_differ_by_round_off_tie(a, b):
    test = compared(a, b)
    assert (test.effect, test.p_two_sided, test.finding) == (0.5, 1, "not significant")


def test_small_values_that_really_differ_do_not():
    assert compared([2.7e-12] * 10, [2.3e-11] * 10).finding == "better"


def test_three_against_three_are_too_few():
    assert compared([1, 1.1, 1.2], [1000, 1001, 1002]).finding == "too few trials"


def test_identical_methods_rarely_get_a_finding():
    rng, false = np.random.default_rng(0), 0
    for _ in range(300):
        counts, unsolved = rng.choice([3, 5, 10, 30], 2), rng.choice([0.03, 0.2, 0.6])
        draws = ([rng.binomial(3, unsolved, count) for count in counts] for _ in range(5))
        study = pd.concat(table(a, b, problem) for problem, (a, b) in enumerate(draws))
        false += cl.study.rank_sum(study, "a", "b").finding.isin(["better", "worse"]).any()
    assert false <= 15


def test_a_study_of_too_many_seeds_is_refused():
    with pytest.raises(ValueError, match="the limit of 1,000,000 trials"):
        cl.study.run(["gear-train"], "cbo", 10**9)
