"""Small smooth problems with many local optima, on which a solver must start again and again.

All but the last are classic tests of global optimisation. Their constants and least values are
recalled from memory, so they are stand-ins for the published problems.
"""

from collections.abc import Callable

import numpy as np

import cohortlib as cl
from cohortlib.problem import Array
from cohortlib.problem.feasibility import AS_THEY_STAND

# fmt: off
SHEKEL_CENTRES = np.array([
    [4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
    [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6],
])
SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
HARTMANN_CENTRES = 1e-4 * np.array([
    [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
    [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381],
])
HARTMANN_STEEPNESS = np.array([
    [10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14],
    [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14],
])
KOWALIK_DOSES = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])
KOWALIK_RATES = 1e-4 * np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246])
# fmt: on
TINY = 1e-30  # keeps a denominator from being 0 at a bound


def shekel(x: Array) -> tuple:
    return -(1 / (((x - SHEKEL_CENTRES) ** 2).sum(axis=1) + SHEKEL_WIDTHS)).sum(), []


def hartmann(x: Array) -> tuple:
    wells = np.exp(-(HARTMANN_STEEPNESS * (x - HARTMANN_CENTRES) ** 2).sum(axis=1))
    return -wells @ [1, 1.2, 3, 3.2], []


def shubert(x: Array) -> tuple:
    j = np.arange(1, 6)
    return (j * np.cos((j + 1) * x[:, None] + j)).sum(axis=1).prod(), []


def michalewicz(x: Array) -> tuple:
    j = np.arange(1, len(x) + 1)
    return -np.sin(x) @ np.sin(j * x**2 / np.pi) ** 20, []


def kowalik(x: Array) -> tuple:
    u = KOWALIK_DOSES
    fitted = x[0] * (u**2 + u * x[1]) / (u**2 + u * x[2] + x[3] + TINY)
    return ((KOWALIK_RATES - fitted) ** 2).sum(), []


def keane_bump(x: Array) -> tuple:
    squares, j = np.cos(x) ** 2, np.arange(1, len(x) + 1)
    height = abs(squares @ squares - 2 * squares.prod()) / np.sqrt(j @ x**2 + TINY)
    return -height, [0.75 - x.prod(), x.sum() - 7.5 * len(x)]


def g01(x: Array) -> tuple:
    a, b, c = x[:4], x[4:9], x[9:]
    pairs = [2 * a[i] + 2 * a[j] + c[i] + c[j] - 10 for i, j in ((0, 1), (0, 2), (1, 2))]
    chained = c[:3] - 2 * np.array([a[3], b[1], b[3]]) - b[::2]
    return 5 * a.sum() - 5 * a @ a - x[4:].sum(), np.r_[pairs, c[:3] - 8 * a[:3], chained]


def g08(x: Array) -> tuple:
    first, second = np.sin(2 * np.pi * x)
    limits = [x[0] ** 2 - x[1] + 1, 1 - x[0] + (x[1] - 4) ** 2]
    return -(first**3) * second / (x[0] ** 3 * x.sum() + TINY), limits


def concave_knapsack(x: Array) -> tuple:
    return x @ [42, 44, 45, 47, 47.5] - 50 * x @ x, [x @ [20, 12, 11, 7, 4] - 40]


def haverly_pooling(x: Array) -> tuple:
    """Two crudes mix in a pool of some sulphur content. With a third, it feeds two products."""
    crudes, direct, pooled, sulphur = x[:2], x[2:4], x[4:6], x[6]
    products = direct + pooled
    cost = crudes @ [6, 16] + 10 * direct.sum() - products @ [9, 15]
    limits = np.r_[products - [100, 200], sulphur * pooled + 2 * direct - products * [2.5, 1.5]]
    return cost, limits, [crudes.sum() - pooled.sum(), crudes @ [3, 1] - sulphur * pooled.sum()]


def seven_points(x: Array) -> tuple:
    """Spread points over a unit square, so that the least `distance` between two is largest."""
    distance, points = x[0], x[1:].reshape(-1, 2)
    i, j = np.triu_indices(len(points), 1)
    return -distance, distance**2 - ((points[i] - points[j]) ** 2).sum(axis=1)


def two_peaks(x: Array) -> tuple:
    """Recover the height, place and width of two bell curves from their sum."""
    times = np.linspace(0, 10, 25)[:, None]

    def signal(peaks: Array) -> Array:
        heights, places, widths = peaks.reshape(2, 3).T
        return np.exp(-(((times - places) / widths) ** 2)) @ heights

    return ((signal(x) - signal(np.array([2, 2.5, 0.7, 1, 6.5, 1.2]))) ** 2).sum(), []


# Each model's bounds, and its least value.
MODELS: dict[Callable[[Array], tuple], tuple[list[tuple[float, float]], float]] = {
    shekel: ([(0, 10)] * 4, -10.53641),
    hartmann: ([(0, 1)] * 6, -3.322368),
    shubert: ([(-10, 10)] * 2, -186.7309),
    michalewicz: ([(0, np.pi)] * 5, -4.687658),
    kowalik: ([(-5, 5)] * 4, 3.07486e-4),
    keane_bump: ([(0, 10)] * 4, -0.622281),
    g01: ([(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)], -15),
    g08: ([(0, 10)] * 2, -0.095825),
    concave_knapsack: ([(0, 1)] * 5, -17),
    haverly_pooling: ([(0, 300)] * 2 + [(0, 100), (0, 200)] * 2 + [(1, 3)], -400),
    seven_points: ([(0, 1)] * 15, -0.535898),
    two_peaks: ([(0, 10), (0, 10), (0.01, 10)] * 2, 0),
}


def problems() -> dict[str, tuple[cl.Problem, float]]:
    """Each problem by name, with its target."""
    return {
        model.__name__: (
            cl.Problem(
                [cl.Real(f"x{j}", *ends) for j, ends in enumerate(bounds)],
                model=model,
                **AS_THEY_STAND,
            ),
            least + max(1e-4 * abs(least), 1e-6),
        )
        for model, (bounds, least) in MODELS.items()
    }
