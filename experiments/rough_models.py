"""Benchmarks in the disguises of real simulators, which round, jitter, fail or say only pass.

Each disguise takes a `cl.Problem` whose constraints are `ratio - 1`, and a seed, and returns
another. The solver sees only the disguise. The design that it returns is judged on the true model.
"""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import cohortlib as cl
from cohortlib.problem import Array

CONTINUOUS = ["welded-beam-1", "i-beam", "cantilever", "milling"]
MIXED = ["pressure-vessel", "speed-reducer", "stepped-cantilever", "truss-10-case1"]
BUDGETS = (300, 2000)
TOLERANCE = 1e-6


def _altered(
    problem: cl.Problem,
    change: Callable[[Array, Array], Array],
    before: Callable[[Array], Array] = lambda x: x,
) -> cl.Problem:
    """`problem`, with `change(x, y)` applied to its outputs y: the objective, then each ratio."""

    def model(x: Array) -> tuple[Array, Array]:
        values = problem.evaluate(before(x))
        y = change(x, np.column_stack([values.f, values.g + 1]))
        return y[:, 0], y[:, 1:] - 1

    return cl.Problem(
        problem.variables,
        model=model,
        vectorized=True,
        maximize=problem.maximize,
        tolerance=TOLERANCE,
    )


def _hashed(x: Array, count: int, seed: int) -> Array:
    """Numbers in [0, 1) that depend on every bit of each design, and on nothing else."""
    digests = (hashlib.shake_128(b"%d" % seed + (row + 0.0).tobytes()) for row in x)
    raw = b"".join(digest.digest(4 * count) for digest in digests)
    return np.frombuffer(raw, "<u4").reshape(len(x), count) / 2**32


def clean(problem: cl.Problem, seed: int = 0) -> cl.Problem:
    return _altered(problem, lambda x, y: y)


def printed(problem: cl.Problem, seed: int = 0, digits: int = 6) -> cl.Problem:
    """The outputs are read from a text file, with this many significant digits."""

    def change(x: Array, y: Array) -> Array:
        return np.reshape([float(f"{v:.{digits}g}") for v in y.ravel().tolist()], y.shape)

    return _altered(problem, change)


def single(problem: cl.Problem, seed: int = 0) -> cl.Problem:
    """The real inputs and all outputs are float32. The arithmetic between them is not."""
    real = np.array([isinstance(v, cl.Real) for v in problem.variables])
    return _altered(
        problem,
        lambda x, y: y.astype(np.float32).astype(float),
        lambda x: np.where(real, x.astype(np.float32), x),
    )


def jittery(problem: cl.Problem, seed: int = 0, level: float = 1e-4) -> cl.Problem:
    """Repeatable noise of up to `level`, relative, as from a mesher or an adaptive solver."""
    return _altered(problem, lambda x, y: y * (1 + level * (2 * _hashed(x, y.shape[1], seed) - 1)))


def stochastic(problem: cl.Problem, seed: int = 0, level: float = 0.01) -> cl.Problem:
    """Fresh Gaussian noise at every call, relative."""
    rng = np.random.default_rng([seed, 1])
    return _altered(problem, lambda x, y: y * (1 + level * rng.standard_normal(y.shape)))


def holes(problem: cl.Problem, seed: int = 0, share: float = 0.2) -> cl.Problem:
    """This share of all designs fail, repeatably and without pattern."""
    return _altered(problem, lambda x, y: np.where(_hashed(x, 1, seed) < share, np.nan, y))


def cliff(problem: cl.Problem, seed: int = 0, beyond: float = 1.05) -> cl.Problem:
    """The analysis diverges once any ratio passes `beyond`."""
    return _altered(problem, lambda x, y: np.where((y[:, 1:] > beyond).any(1)[:, None], np.nan, y))


def worst_only(problem: cl.Problem, seed: int = 0) -> cl.Problem:
    """One constraint, the largest ratio. It has a kink at the optimum."""
    return _altered(problem, lambda x, y: np.column_stack([y[:, 0], y[:, 1:].max(axis=1)]))


def pass_fail(problem: cl.Problem, seed: int = 0) -> cl.Problem:
    """Each constraint says only whether it is met: -1 or +1."""
    return _altered(
        problem, lambda x, y: np.column_stack([y[:, 0], 2.0 * (y[:, 1:] > 1 + TOLERANCE)])
    )


class Disguise(NamedTuple):
    wrap: Callable[[cl.Problem, int], cl.Problem]
    slack: float = 0.0  # the true violation that is forgiven
    gap: float = 1e-3  # the true relative gap that counts as solved
    repeatable: bool = True  # if not, a run must not be stopped as soon as it is solved


DISGUISES = {
    "clean": Disguise(clean),
    "float32": Disguise(single, 1e-6),
    "6 digits": Disguise(partial(printed, digits=6), 5e-6),
    "4 digits": Disguise(partial(printed, digits=4), 5e-4),
    "jitter 1e-6": Disguise(partial(jittery, level=1e-6), 1e-6),
    "jitter 1e-4": Disguise(partial(jittery, level=1e-4), 1e-4),
    "noise 1%": Disguise(stochastic, 0.02, 0.02, repeatable=False),
    "20% NaN": Disguise(holes),
    "NaN cliff": Disguise(cliff),
    "max only": Disguise(worst_only),
    "pass/fail": Disguise(pass_fail),
}


def true_gap(problem: cl.Problem, best: float, x: Array, slack: float) -> float:
    """How far x is from `best` on the true model; infinite if it is infeasible beyond `slack`."""
    values = problem.evaluate(x)
    if not values.g.max(initial=0) <= slack + 1.01 * TOLERANCE:
        return np.inf
    return float((values.f[0] - best) / abs(best) * (-1 if problem.maximize else 1))
