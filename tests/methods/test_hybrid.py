"""The three readings of the hybrid."""

import numpy as np
import pytest

import cohortlib as cl
from cohortbook import beam
from cohortlib.methods.cbo import collide
from cohortlib.methods.cohort import roulette_of_others
from cohortlib.methods.hybrid import struck


def test_the_others_are_followed_in_proportion_to_their_slices():
    p, spins = np.array([0.5, 0.1, 0.15, 0.25]), (np.arange(1000) + 0.5) / 1000
    followed = np.array([roulette_of_others(p, np.full(4, spin)) for spin in spins])
    for own in range(4):
        expected = np.where(np.arange(4) == own, 0, p / (1 - p[own]))
        np.testing.assert_allclose(
            np.bincount(followed[:, own], minlength=4) / 1000, expected, atol=2e-3
        )


@pytest.mark.parametrize("best", range(3))
@pytest.mark.parametrize("spin", [0, 0.5, 1 - 1e-16])
def test_nobody_follows_itself_even_with_the_whole_wheel(best, spin):
    p = np.where(np.arange(3) == best, 1, 1e-100)
    assert (roulette_of_others(p, np.full(3, spin)) != np.arange(3)).all()


def test_a_struck_candidate_moves_as_a_stationary_body_does():
    points, p = np.array([(1.0, 2), (6, 1)]), np.array([0.8, 0.2])
    after = struck(points, p, np.array([1, 0]), 0.5)
    np.testing.assert_allclose(after[0], collide(points, p, 0.5)[1][0])
    np.testing.assert_allclose(after[1], collide(points[::-1], p[::-1], 0.5)[1][0])


def test_by_pairs_no_candidate_gets_worse_and_none_is_a_copy():
    history = cl.solve(beam(), "ci-sapf-cbo", offset=0, rng=0, max_evaluations=300).history
    assert (np.diff(history.phi, axis=0) <= 0).all()
    assert all(len(np.unique(attempt.points, axis=0)) == 6 for attempt in history)


def test_the_literal_form_draws_one_sample_around_the_worse_half_and_stops_once_merged():
    run = cl.solve(beam(), "ci-sapf-cbo", literal=True, rng=0, max_evaluations=10_000)
    first, second = run.history[0], run.history[1]
    assert (np.diff(run.history.nfev) == 6).all()
    assert (np.diff(first.phi[second.followed]) <= 0).all()
    sites, after = collide(first.points[second.followed], 1 / first.phi[second.followed], 1 - 6e-4)
    assert (np.abs(second.points - sites) <= np.abs(after) + 1e-12).all()
    assert run.status == "exhausted" and not np.ptp(run.history[-1].points, axis=0).any()


def test_an_unknown_reading_is_named():
    with pytest.raises(ValueError, match="Did you mean 'pairs'"):
        cl.solve(beam(), "ci-sapf-cbo", reading="pair")
