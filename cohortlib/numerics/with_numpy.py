"""The routines of `with_scipy.py` in NumPy alone, with every matrix dense.

That module states each one's problem and shapes, which are the same here.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from cohortlib.problem import Array

LARGEST_MATRIX = 10_000_000  # numbers, which take 80 MB
ROUNDING = 50 * np.finfo(float).eps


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


def inverse_root(definite: Array) -> Array | None:
    try:
        root = np.linalg.cholesky(definite)
    except np.linalg.LinAlgError:
        return None
    # An upper triangle needs no exchange of rows, so this is only back substitution.
    return np.linalg.inv(root.T).T


def definite_solver(definite: Array) -> Callable[[Array], Array] | None:
    inverse = inverse_root(definite)
    if inverse is None:
        return None
    return lambda side: inverse.T @ (inverse @ side)


def nnls(A: Array, b: Array, most_steps: int) -> tuple[Array, float] | None:
    """Minimise |A x - b| with x >= 0, by the active-set method of Lawson & Hanson.

    [A b] is kept rotated so that the columns in use form a triangle. The rows below it then
    hold the residual, free of the cancellation that would spoil A x - b when that is small.
    """
    rotated = np.column_stack([A, b]).astype(float)  # (m, n + 1)
    x = np.zeros(A.shape[1])
    lengths = np.linalg.norm(A, axis=0)
    used: list[int] = []
    for _ in range(most_steps):
        k = len(used)
        fit = np.linalg.solve(np.triu(rotated[:k, used]), rotated[:k, -1])
        if (fit <= 0).any():
            x[used] = _until_one_vanishes(x[used], fit)
            used = [column for column in used if x[column] > 0]
            rotation, _ = np.linalg.qr(rotated[:k, used], mode="complete")
            rotated[:k] = rotation.T @ rotated[:k]
            rotated[len(used) :, used] = 0
            continue
        x[used] = fit
        entering = _most_useful(rotated[k:], lengths)
        if entering is None:
            return x, float(np.linalg.norm(rotated[k:, -1]))
        _reflect(rotated[k:], entering)
        used.append(entering)
    return None


def _most_useful(rest: Array, lengths: Array) -> int | None:
    """The column that lowers the residual fastest, of those that do so beyond rounding.

    `rest` is the rotated [A b] below its triangle, shape (m - used, n + 1). `lengths` has the
    norms of A's columns, shape (n,).
    """
    columns, residual = rest[:, :-1], rest[:, -1]
    slopes = residual @ columns
    remainders = np.linalg.norm(columns, axis=0)  # outside the span of the columns in use
    independent = remainders > ROUNDING * lengths
    useful = independent & (slopes > ROUNDING * remainders * np.linalg.norm(residual))
    return int(np.where(useful, slopes, 0).argmax()) if useful.any() else None


def _reflect(rows: Array, column: int) -> None:
    """Clear `column` of the matrix `rows` below its first entry, by Householder's reflection."""
    normal = rows[:, column].copy()
    normal[0] += np.copysign(np.linalg.norm(normal), normal[0])
    rows -= np.outer(normal, 2 * (normal @ rows) / (normal @ normal))
    rows[1:, column] = 0


def _until_one_vanishes(start: Array, end: Array) -> Array:
    """The point on the way from `start` to `end` at which an entry first falls to zero."""
    falling = np.flatnonzero(end <= 0)
    shares = start[falling] / np.maximum(start[falling] - end[falling], np.finfo(float).tiny)
    reached = np.maximum(start + shares.min() * (end - start), 0)
    reached[falling[shares.argmin()]] = 0  # whatever the rounding
    return reached


def nearest_two(points: Array) -> tuple[Array, Array]:
    distances = []
    numbers = []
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
    """For each centre in turn, its distance from each point. All at once might not fit."""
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
    """The whole symmetric matrix of each band: from (systems, n, width) to (systems, n, n)."""
    count, size, width = bands.shape
    column, below = np.nonzero(np.arange(size)[:, None] + np.arange(width) < size)
    entries = bands[:, column, below]
    matrices = _zeros(count, size, size)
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
    """The last row of the smallest leading block of `faulty` (n, n) that is not definite."""
    sizes = range(1, len(faulty) + 1)
    return bisect_left(sizes, True, key=lambda size: not _is_definite(faulty[:size, :size]))
