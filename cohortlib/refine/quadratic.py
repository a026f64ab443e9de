"""Quadratic programmes: the best step, and the step that comes nearest to feasibility."""

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array

DAMPING = 0.02


def quadratic_step(B: Array, slope: Array, A: Array, c: Array) -> tuple[Array, Array] | None:
    """The d that minimises slope.d + d.B.d/2 with c + A d <= 0, and the multipliers.

    It is solved as a least-distance problem (Lawson & Hanson). None if there is no such d.
    """
    inverse = routines.inverse_root(B)
    if inverse is None:
        return None
    rows, centre = inverse @ A.T, inverse @ slope
    gaps = c - centre @ rows
    size = max(gaps.max(), 1e-8)
    system = np.vstack([-rows, gaps / size])
    norms = np.sqrt((system**2).sum(axis=0))
    if not np.isfinite(norms).all():
        return None
    fit = routines.nnls(system / norms, np.eye(len(system))[-1], most_steps=20 * len(c))
    if fit is None:
        return None
    weights, residual = fit
    if residual < 1e-7:
        return None
    multipliers = size * weights / norms / residual**2
    d = -inverse.T @ (centre + rows @ multipliers)
    # Rounding leaves the active constraints slightly off; project back onto them.
    active = multipliers > 0
    if active.any():
        d -= np.linalg.lstsq(A[active], c[active] + A[active] @ d, rcond=1e-10)[0]
    return d, multipliers


def bounded_step(
    B: Array, slope: Array, A: Array, c: Array, lower: Array, upper: Array
) -> tuple[Array, Array] | None:
    """The same, with d between two bounds."""
    identity = np.eye(len(slope))
    rows = np.vstack([A, -identity, identity])
    # Constraints and bounds may pin a variable. Only a little give then leaves any room.
    # The bounds give first, since a design is put back on them before it is evaluated.
    for margin, give in ((1e-13, 0), (1e-13, 1e-8), (-1e-11, 1e-8)):
        gaps = np.concatenate([c + margin, lower - give, -upper - give])
        if solution := quadratic_step(B, slope, rows, gaps):
            return solution[0], solution[1][: len(c)]
    return None


def restoring_step(A: Array, c: Array, lower: Array, upper: Array) -> Array | None:
    """The d between two bounds that leaves the least sum of squared violations of c + A d <= 0.

    Each broken constraint gets a slack variable. A small charge on d keeps the step short, as in
    the method of Levenberg and Marquardt.
    """
    n, slacks = len(lower), -np.eye(len(c))[:, c > 0]
    identity = np.eye(n, n + slacks.shape[1])
    rows = np.vstack([np.hstack([A, slacks]), -identity, identity])
    share = min(np.linalg.norm(c.clip(0)) / (upper - lower).max(), 1)
    charges = np.r_[np.full(n, DAMPING * share**2 / n), np.ones(slacks.shape[1])]
    gaps = np.concatenate([c, lower - 1e-8, -upper - 1e-8])
    solution = quadratic_step(np.diag(charges), 0 * charges, rows, gaps)
    return solution[0][:n] if solution else None
