"""The routines of `with_scipy.py`, which describes them, in NumPy alone. All matrices are dense."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from cohortlib.problem import Array

LARGEST_MATRIX = 10_000_000  # numbers, which take 80 MB


def matrix(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Array:
    dense = _zeros(*shape)
    np.add.at(dense, (rows, columns), values)
    return dense


def narrow_order(pairs: Array, count: int) -> Array:
    """A dense solver gains nothing from a narrow band, so the order stays as it is."""
    return np.arange(count)


def solve_bands(bands: Array, sides: Array) -> tuple[Array, int | None]:
    matrices = _unpacked(bands)
    if not _is_definite(matrices):
        faulty = next(each for each in matrices if not _is_definite(each))
        return sides, _failing_row(faulty)
    return np.linalg.solve(matrices, sides.transpose(1, 2, 0)).transpose(2, 0, 1), None


def band_solver(band: Array) -> Callable[[Array], Array]:
    return partial(np.linalg.solve, _unpacked(band[None])[0])


def nearest_two(points: Array) -> tuple[Array, Array]:
    distances, numbers = [], []
    for row in _distances(points, points):
        numbers.append(np.argsort(row, kind="stable")[:2].copy())  # a view would keep all of them
        distances.append(row[numbers[-1]])
    return np.array(distances), np.array(numbers)


def count_within(points: Array, centres: Array, radii: Array) -> Array:
    balls = zip(_distances(points, centres), radii, strict=True)
    return np.array([np.count_nonzero(row <= radius) for row, radius in balls])


def within(points: Array, centres: Array, radii: Array) -> list[list[int]]:
    balls = zip(_distances(points, centres), radii, strict=True)
    return [np.flatnonzero(row <= radius).tolist() for row, radius in balls]


def _distances(points: Array, centres: Array) -> Iterator[Array]:
    """One centre at a time, as all pairs at once might not fit in memory."""
    return (np.linalg.norm(points - centre, axis=1) for centre in centres)


def _zeros(*shape: int) -> Array:
    rows, columns = map(int, shape[-2:])  # NumPy's own integers may have only 32 bits
    if rows * columns > LARGEST_MATRIX:
        raise ValueError(
            f"A matrix of {rows:,} by {columns:,} is too large for NumPy alone, whose limit here "
            f"is {LARGEST_MATRIX:,} numbers. Run this where SciPy is installed."
        )
    return np.zeros(shape)


def _unpacked(bands: Array) -> Array:
    """The whole symmetric matrix of each band."""
    count, size, width = bands.shape
    column, below = np.nonzero(np.arange(size)[:, None] + np.arange(width) < size)
    matrices, entries = _zeros(count, size, size), bands[:, column, below]
    matrices[:, column + below, column] = entries
    matrices[:, column, column + below] = entries
    return matrices


def _is_definite(matrices: Array) -> bool:
    try:
        np.linalg.cholesky(matrices)
    except np.linalg.LinAlgError:
        return False
    return True


def _failing_row(faulty: Array) -> int:
    """The last row of the smallest leading block that is not positive definite."""
    sizes = range(1, len(faulty) + 1)
    return bisect_left(sizes, True, key=lambda size: not _is_definite(faulty[:size, :size]))
