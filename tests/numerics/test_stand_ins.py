"""Each stand-in against SciPy."""

import inspect

import numpy as np
import pytest

from cohortlib.numerics import routines, stand_ins, with_scipy


def signatures(module):
    return {
        name: list(inspect.signature(function).parameters)
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }


def test_scipy_is_preferred_and_every_routine_has_a_stand_in():
    assert routines is with_scipy
    assert signatures(stand_ins) == signatures(with_scipy)


def test_entries_for_one_place_are_added():
    rng = np.random.default_rng(0)
    entries = rng.normal(size=60), rng.integers(4, size=60), rng.integers(5, size=60), (5, 7)
    np.testing.assert_allclose(stand_ins.matrix(*entries), with_scipy.matrix(*entries).toarray())


def definite_bands(rng, count, size, width):
    bands = rng.uniform(-1, 1, (count, size, width))
    bands[:, :, 0] += 2 * width
    return bands * (np.arange(size)[:, None] + np.arange(width) < size)


@pytest.mark.parametrize(("count", "size", "width"), [(1, 1, 1), (3, 9, 1), (4, 9, 3), (2, 6, 6)])
def test_banded_systems(count, size, width):
    rng = np.random.default_rng(0)
    bands, sides = definite_bands(rng, count, size, width), rng.normal(size=(2, count, size))
    expected, _ = with_scipy.solve_bands(bands.copy(), sides.copy())
    found, failed_at = stand_ins.solve_bands(bands.copy(), sides.copy())
    assert failed_at is None
    np.testing.assert_allclose(found, expected, atol=1e-14)
    for module in (stand_ins, with_scipy):
        solve = module.band_solver(bands[0])
        np.testing.assert_allclose(solve(sides[0, 0]), expected[0, 0], atol=1e-14)


@pytest.mark.parametrize("row", [0, 4, 8])
@pytest.mark.parametrize("pivot", [0, -1])
def test_a_band_that_is_not_definite_fails_at_the_same_row(row, pivot):
    bands = definite_bands(np.random.default_rng(0), 3, 9, 3)
    bands[1, row, 0], bands[2, 2, 0] = pivot, -1
    for module in (stand_ins, with_scipy):
        assert module.solve_bands(bands.copy(), np.ones((1, 3, 9)))[1] == row


@pytest.mark.parametrize("dimension", [2, 3])
def test_neighbours_on_a_grid_with_ties_and_repeats(dimension):
    rng = np.random.default_rng(0)
    points = rng.integers(5, size=(40, dimension)).astype(float)
    balls = points, points[:15] + [0.5, 0, 0][:dimension], rng.choice([0, 0.5, 1.5, 2.5], 15)
    assert stand_ins.within(*balls) == with_scipy.within(*balls)
    assert stand_ins.count_within(*balls).tolist() == with_scipy.count_within(*balls).tolist()
    distances, numbers = stand_ins.nearest_two(points)
    np.testing.assert_allclose(distances, with_scipy.nearest_two(points)[0])
    np.testing.assert_allclose(np.linalg.norm(points[numbers] - points[:, None], axis=2), distances)
    assert (numbers[:, 0] != numbers[:, 1]).all()
