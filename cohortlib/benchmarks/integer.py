"""The seventeen integer and discrete problems of the paper's Table 36."""

from collections.abc import Callable, Sequence

import numpy as np

from cohortlib.benchmarks.building import Outcome, at_most, vectorised
from cohortlib.problem import Array, Choice, Integer, Problem

SHIPPING_COSTS = np.array([(0.9, 1, 1), (1, 1.4, 0.8), (1.3, 1, 0.8)])
SUPPLIES, DEMANDS = (20, 15, 10), (5, 20, 20)
KNAPSACK_PROFITS = (592, 381, 273, 55, 48, 37, 23)
KNAPSACK_WEIGHTS = (3534, 2356, 1767, 589, 528, 451, 304)
KNAPSACK_CAPACITY = 119_567
LINEAR_PROFITS = (3, 1, 2, 1, -1)
LINEAR_ROWS = ((25, -40, 16, 21, 1), (1, 20, -50, 1, -1), (60, 1, -1, 2, 1), (-7, 4, 15, -1, 65))
LINEAR_LIMITS = (300, 200, 600, 700)


def at_least(value: Array, limit: float) -> Array:
    return 1 - value / limit


def _integers(count: int, lower: int, upper: int) -> list[Integer]:
    return [Integer(f"x{i + 1}", lower, upper) for i in range(count)]


def _dot(coefficients: Sequence[float], x: Sequence[Array]) -> Array:
    return (np.array(coefficients)[:, None] * np.array(x)).sum(axis=0)


def _linear(
    profits: Sequence[int], rows: Sequence[Sequence[int]], limits: Sequence[int], upper: int
) -> Problem:
    def model(*x: Array) -> Outcome:
        used = [at_most(_dot(row, x), limit) for row, limit in zip(rows, limits, strict=True)]
        return _dot(profits, x), {f"resource {i + 1}": g for i, g in enumerate(used)}

    return vectorised(_integers(len(profits), 0, upper), model, "profit", maximize=True)


def dynamic() -> Problem:
    """A stand-in, made up to fit the table. It is not the original."""

    def model(x1: Array, x2: Array, x3: Array) -> Outcome:
        return 3 * x1 + 4 * x2 + 8 * x3 - x3**2, {"total": at_most(x1 + x2 + x3, 3)}

    return vectorised(_integers(3, 0, 10), model, maximize=True)


def transportation() -> Problem:
    def model(*x: Array) -> tuple[Array, None, dict[str, Array]]:
        shipped = np.reshape(x, (3, 3, -1))  # by source, destination and design
        sent, received = shipped.sum(axis=1), shipped.sum(axis=0)
        balances = {f"supply {i + 1}": sent[i] / SUPPLIES[i] - 1 for i in range(3)}
        balances |= {f"demand {i + 1}": received[i] / DEMANDS[i] - 1 for i in range(3)}
        return _dot(SHIPPING_COSTS.ravel().tolist(), x), None, balances

    return vectorised(_integers(9, 0, 100), model, "cost")


def multistage() -> Problem:
    def model(x1: Array, x2: Array, x3: Array) -> Outcome:
        return 13 * x1 - x1**2 + 30.2 * x2 - 5 * x2**2 + 10 * x3 - 2.5 * x3**2, {
            "resource": at_most(2 * x1 + 4 * x2 + 5 * x3, 10),
            "total": at_most(x1 + x2 + x3, 5),
        }

    return vectorised(_integers(3, 0, 100), model, maximize=True)


def rosen_suzuki() -> Problem:
    def model(x1: Array, x2: Array, x3: Array, x4: Array) -> Outcome:
        return x1**2 + x2**2 + 2 * x3**2 + x4**2 - 5 * x1 - 5 * x2 - 21 * x3 + 7 * x4, {
            "ellipsoid 1": at_most(x1**2 + x2**2 + x3**2 + x4**2 + x1 - x2 + x3 - x4, 8),
            "ellipsoid 2": at_most(x1**2 + 2 * x2**2 + x3**2 + 2 * x4**2 - x1 - x4, 10),
            "paraboloid": at_most(2 * x1**2 + x2**2 + x3**2 + 2 * x1 - x2 - x4, 5),
        }

    return vectorised(_integers(4, -10, 20), model)


def knapsack(profits: Sequence[int] = KNAPSACK_PROFITS) -> Problem:
    return _linear(profits, [KNAPSACK_WEIGHTS], [KNAPSACK_CAPACITY], upper=100)


def integer_linear_a(
    rows: Sequence[Sequence[int]] = LINEAR_ROWS, limits: Sequence[int] = LINEAR_LIMITS
) -> Problem:
    return _linear(LINEAR_PROFITS, rows, limits, upper=200)


def integer_linear_b() -> Problem:
    """A stand-in, made up to fit the table. It is not the original."""
    return _linear((3, 4), [(2, 1), (2, 5)], [13, 37], upper=100)


def nonconvex(lower: int) -> Problem:
    def model(x1: Array, x2: Array, x3: Array) -> Outcome:
        return x1**2 * x2**3.5 * x3 - x2 * x3**2.6 - x1**3, {"total": at_most(x1 + x2 + x3, 10)}

    return vectorised(_integers(3, lower, 5), model)


def mixed_discrete() -> Problem:
    def model(x1: Array, x2: Array) -> Outcome:
        return 2 * x1**2 + x2**3 - 16 * x1 * x2 - 10 * x2, {
            "parabola": at_most(x1**2 - 6 * x1 + 4 * x2, 11),
            "exponential": at_most(3 * x2 - x1 * x2 + np.exp(x1 - 3), 1),
        }

    return vectorised([Integer("x1", 3, 6), Integer("x2", 3, 5)], model)


def three_bar() -> Problem:
    def model(x1: Array, x2: Array, x3: Array) -> Outcome:
        stiffness = 1.5 * x1 * x2 + np.sqrt(2) * x2 * x3 + 1.319 * x1 * x3
        return 2 * x1 + x2 + np.sqrt(2) * x3, {
            "stress 1": at_most(np.sqrt(3) * x2 + 1.932 * x3, stiffness),
            "stress 2": at_most(0.634 * x1 + 2.828 * x3, stiffness),
            "stress 3": at_most(np.abs(0.5 * x1 - 2 * x2), stiffness),
        }

    areas = (0.1, 0.2, 0.3, 0.5, 0.8, 1.0, 1.2)
    return vectorised([Choice(f"x{i}", areas) for i in (1, 2, 3)], model, "weight")


def monotone_1() -> Problem:
    def model(x1: Array, x2: Array, x3: Array, x4: Array, x5: Array) -> Outcome:
        return x1**2 + x2**2 + x3**2 + x4**2 + x5**2, {
            "row 1": at_least(x1 + 2 * x2 + x4, 4),
            "row 2": at_least(x2 + 2 * x3, 3),
            "row 3": at_least(x1 + 2 * x5, 5),
            "row 4": at_most(x1 + 2 * x2 + 2 * x3, 6),
            "row 5": at_most(2 * x1 + x3, 4),
            "row 6": at_most(x1 + 4 * x5, 13),
        }

    return vectorised(_integers(5, 0, 3), model)


MONOTONE_OBJECTIVES: dict[int, Callable[[Array], Array]] = {
    2: lambda x: x[0] * x[6] + 3 * x[1] * x[5] + x[2] * x[4] + 7 * x[3],
    3: lambda x: x.sum(axis=0),
    4: lambda x: x.sum(axis=0) ** 2 - (x**2).sum(axis=0),
    5: lambda x: (x**2).sum(axis=0),
    6: lambda x: x.sum(axis=0) ** 3,
}


def monotone(number: int, row_5: Callable[[Array, float], Array] = at_most) -> Problem:
    """monotone-2 to monotone-6, which share their constraints."""

    def model(*x: Array) -> Outcome:
        x1, x2, x3, x4, x5, x6, x7 = x
        return MONOTONE_OBJECTIVES[number](np.array(x)), {
            "row 1": at_least(x1 + x2 + x3, 6),
            "row 2": at_least(x4 + x5 + 6 * x6, 8),
            "row 3": at_least(x1 * x6 + x2 + 3 * x5, 7),
            "row 4": at_least(4 * x2 * x7 + 3 * x4 * x5, 25),
            "row 5": row_5(3 * x1 + 2 * x3 + x5, 7),
            "row 6": at_most(3 * x1 * x3 + 6 * x4 + 4 * x5, 20),
            "row 7": at_most(4 * x1 + 2 * x3 + x6 * x7, 15),
        }

    uppers = (7, 7, 7, 15, 15, 7, 15)
    return vectorised([Integer(f"x{i + 1}", 0, upper) for i, upper in enumerate(uppers)], model)
