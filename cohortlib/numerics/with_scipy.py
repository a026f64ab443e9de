"""The routines, by SciPy. `with_numpy.py` has each of them again, in NumPy.

A *band* of the shape (n, width) holds the lower half of a symmetric matrix of the shape (n, n).
Its entry [j, k] is the matrix's [j + k, j].
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.spatial import KDTree

from cohortlib.problem import Array


def matrix(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Any:
    """A matrix with `values` at (`rows`, `columns`), and zeros elsewhere.

    All three have the shape (entries,). Values for the same place are added.
    """
    return sparse.csc_array((values, (rows, columns)), shape=shape)


def narrow_order(pairs: Array, count: int) -> Array:
    """An order of the numbers below `count` that keeps the two of each pair close.

    `pairs` is (pairs, 2), and the order is (count,). The method is reverse Cuthill-McKee.
    """
    links = sparse.csr_matrix((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return reverse_cuthill_mckee(links + links.T, symmetric_mode=True)


def solve_bands(bands: Array, sides: Array) -> tuple[Array, int | None]:
    """Solve A x = b by Cholesky's method, for several A, each with several b.

    Args:
        bands: Each A, shape (systems, n, width). It may be overwritten.
        sides: Each b, shape (cases, systems, n). It may be overwritten.

    Returns:
        x in the shape of `sides`, and None. Or, if an A is not positive definite, a meaningless
        x and the row at which the first such A fails.
    """
    # Laid end to end, the bands are that of one block-diagonal matrix.
    band = bands.reshape(-1, bands.shape[2])
    joined = sides.reshape(len(sides), -1)
    _, x, failed_at = lapack.dpbsv(band.T, joined.T, lower=1, overwrite_ab=1, overwrite_b=1)
    return x.T.reshape(sides.shape), (failed_at - 1) % bands.shape[1] if failed_at else None


def band_solver(band: Array) -> Callable[[Array], Array]:
    """A function from b to the x with A x = b, each (n,), given A's `band` (n, width).

    A must be positive definite.
    """
    factor, _ = lapack.dpbtrf(band.T, lower=1)
    return lambda side: lapack.dpbtrs(factor, side, lower=1)[0]


def inverse_root(definite: Array) -> Array | None:
    """The inverse of the lower triangle L with L Lᵀ = `definite`, or None if there is no such L.

    Both matrices are (n, n).
    """
    root, failed = lapack.dpotrf(definite, lower=1, clean=1)
    return None if failed else lapack.dtrtri(root, lower=1)[0]


def definite_solver(definite: Array) -> Callable[[Array], Array] | None:
    """A function from b to the x with A x = b, each (n,), given A = `definite` (n, n).

    None if A is not positive definite.
    """
    root, failed = lapack.dpotrf(definite)
    if failed:
        return None
    return lambda side: lapack.dpotrs(root, side)[0] if len(side) else side


def nnls(A: Array, b: Array, most_steps: int) -> tuple[Array, float] | None:
    """The x >= 0 that minimises |A x - b|, and that least value. None if the steps run out.

    A is (m, n), b is (m,) and x is (n,).
    """
    try:
        # SciPy loads `optimize` only now, which spares a truss the wait.
        return scipy.optimize.nnls(A, b, maxiter=most_steps)
    except RuntimeError:
        return None


def nearest_two(points: Array) -> tuple[Array, Array]:
    """For each point, the distances and numbers of the two nearest, counting itself.

    `points` is (points, axes), and each result is (points, 2).
    """
    return KDTree(points).query(points, k=2)


def count_within(points: Array, centres: Array, radii: Array) -> Array:
    """How many points lie in each ball.

    `points` is (points, axes) and `centres` is (balls, axes). `radii` and the result are (balls,).
    """
    return KDTree(points).query_ball_point(centres, radii, return_length=True)


def within(points: Array, centres: Array, radii: Array) -> list[list[int]]:
    """The numbers of the points in each ball, in order. The shapes are as in `count_within`."""
    return list(KDTree(points).query_ball_point(centres, radii))
