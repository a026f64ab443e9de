"""Problems on which ci-refine is not tuned. Each optimum is derived here."""

from collections.abc import Callable

import numpy as np

import cohortlib as cl
from cohortlib.variables import Array

Case = tuple[cl.Problem, float]


def _reals(count: int, lower: float, upper: float) -> list[cl.Real]:
    return [cl.Real(f"x{i}", lower, upper) for i in range(count)]


def _problem(variables: list, f: Callable, g: Callable | None = None, h: Callable | None = None):
    return cl.Problem(variables, f, g, h, vectorized=True)


def product_on_sphere() -> Case:
    """By the inequality of the means, equal coordinates 1 give the largest product."""
    problem = _problem(
        _reals(6, 0, 3), lambda x: -x.prod(axis=1), h=lambda x: (x**2).sum(axis=1) - 6
    )
    return problem, -1.0


def load_sharing() -> Case:
    """Machines with quadratic costs c x^2 meet a demand D at cost D^2 / sum(1/c), if on."""
    costs, fees, demand = np.array([1, 2, 3, 5, 8.0]), np.array([60, 25, 30, 4, 9.0]), 12

    def cost(x: Array) -> Array:
        return (costs * x[:, :5] ** 2 + fees * x[:, 5:]).sum(axis=1)

    switches = (np.arange(1, 32)[:, None] >> np.arange(5)) & 1
    best = (demand**2 / (switches / costs).sum(axis=1) + switches @ fees).min()
    variables = _reals(5, 0, 12) + [cl.Integer(f"on{i}", 0, 1) for i in range(5)]
    problem = _problem(
        variables, cost, lambda x: x[:, :5] - 12 * x[:, 5:], lambda x: x[:, :5].sum(axis=1) - demand
    )
    return problem, float(best)


def circle_in_space() -> Case:
    """On a sphere cut by a plane through its centre, c.x is least at -r |c in the plane|."""
    c = np.array([3, -1, 4, 1, -5.0])

    def surfaces(x: Array) -> Array:
        return np.column_stack([(x**2).sum(axis=1) - 4, x.sum(axis=1)])

    best = -2 * np.linalg.norm(c - c.mean())
    return _problem(_reals(5, -3, 4), lambda x: x @ c, h=surfaces), float(best)


def minimax_fit() -> Case:
    """The best quartic misses s^5 by 1/16 on [-1, 1] (Chebyshev); the grid has its extrema."""
    s = np.cos(np.linspace(0, np.pi, 41))
    powers = s ** np.arange(5)[:, None]
    return _problem(_reals(5, -2, 3), lambda x: 1 + np.abs(x @ powers - s**5).max(axis=1)), 17 / 16


def taxicab() -> Case:
    """Cutting the sum from 21 to 15 is cheapest along the coordinate of least weight."""
    home, weights = np.arange(1, 7.0), np.array([4, 2, 6, 1.5, 3, 5])
    problem = _problem(
        _reals(6, -10, 10), lambda x: np.abs(x - home) @ weights, lambda x: x.sum(axis=1) - 15
    )
    return problem, 6 * 1.5


def stepped_tariff() -> Case:
    """Each started unit costs 1, so the best x is whole; the terms can be minimised singly."""
    wanted = np.array([2.3, 5.8, 1.1, 7.45])
    whole = np.arange(11)[:, None]
    best = (whole + 0.6 * (whole - wanted) ** 2).min(axis=0).sum()
    problem = _problem(
        _reals(4, 0, 10), lambda x: (np.ceil(x) + 0.6 * (x - wanted) ** 2).sum(axis=1)
    )
    return problem, float(best)


def mixed_units() -> Case:
    """Variables and constraints span 12 decades. In each pair u v >= k, so u + v >= 2 sqrt k."""
    units, k = np.logspace(-6, 6, 6), np.array([2, 5, 11.0])

    def products(x: Array) -> Array:
        u = x / units
        return (k - u[:, :3] * u[:, 3:]) * [1e-5, 1, 1e7]

    variables = [cl.Real(f"x{i}", 0.1 * unit, 50 * unit) for i, unit in enumerate(units)]
    problem = _problem(variables, lambda x: 1e9 * (x / units).sum(axis=1), products)
    return problem, float(2e9 * np.sqrt(k).sum())


def thin_ellipsoid() -> Case:
    """Over an ellipsoid with semi-axes a, the least of sum(x) is -|a|."""
    axes = np.logspace(-1.5, 0.5, 6)
    problem = _problem(
        _reals(6, -4, 5),
        lambda x: x.sum(axis=1),
        lambda x: 1e8 * (((x / axes) ** 2).sum(axis=1) - 1),
    )
    return problem, -float(np.linalg.norm(axes))


def scaled_allocation() -> Case:
    """Whole units go where they save most, which is optimal for a convex separable cost."""
    demand, units = np.array([90, 14, 260, 33, 7, 120, 51, 400.0]), np.ones(8)
    while units.sum() < 100:
        units[np.argmax(demand / units - demand / (units + 1))] += 1
    problem = _problem(
        [cl.Integer(f"n{i}", 1, 60) for i in range(8)],
        lambda n: 1e-7 * (demand / n).sum(axis=1),
        lambda n: 1e9 * (n.sum(axis=1) - 100),
    )
    return problem, float(1e-7 * (demand / units).sum())


def schwefel() -> Case:
    """Each term is least near 420.97."""
    grid = np.linspace(420, 422, 20_001)
    problem = _problem(_reals(5, -500, 500), lambda x: -(x * np.sin(np.abs(x) ** 0.5)).sum(axis=1))
    return problem, float(-5 * (grid * np.sin(grid**0.5)).max())


def griewank() -> Case:
    """Shifted, so that the centre of the box is no help; 1 at the shift."""

    def f(x: Array) -> Array:
        z = x - [13, -27, 41, 8]
        return 2 + (z**2).sum(axis=1) / 4000 - np.cos(z / np.sqrt(np.arange(1, 5))).prod(axis=1)

    return _problem(_reals(4, -100, 100), f), 1.0


def rotated_ripples() -> Case:
    """A rippled bowl whose ripples follow no axis; 1 at its centre."""
    rotation = np.linalg.qr(np.cos(np.arange(36.0).reshape(6, 6) ** 2))[0]

    def f(x: Array) -> Array:
        z = (x - np.linspace(-2, 3, 6)) @ rotation
        return 1 + (z**2 + 3 * (1 - np.cos(2 * np.pi * z))).sum(axis=1)

    return _problem(_reals(6, -5, 5), f), 1.0


HELD_OUT: dict[str, tuple[str, Callable[[], Case]]] = {
    build.__name__.replace("_", "-"): (kind, build)
    for kind, builds in {
        "equalities": (product_on_sphere, load_sharing, circle_in_space),
        "non-smooth": (minimax_fit, taxicab, stepped_tariff),
        "badly scaled": (mixed_units, thin_ellipsoid, scaled_allocation),
        "multimodal": (schwefel, griewank, rotated_ripples),
    }.items()
    for build in builds
}
