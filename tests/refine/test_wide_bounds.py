"""People write huge bounds to mean none. But some quantities really are huge."""

import pytest

import cohortlib as cl


def box(count, lower, upper):
    return [cl.Real(f"x{j}", lower, upper) for j in range(count)]


def rosenbrock(x):
    return 1 + 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


CASES = {
    "plane": (
        cl.Problem(box(3, -1e12, 1e12), lambda x: x @ x, equalities=lambda x: x @ [1, 2, 3] - 14),
        14,
    ),
    "Rosenbrock": (cl.Problem(box(2, -1e6, 1e6), rosenbrock), 1),
    "Rosenbrock, nearer": (cl.Problem(box(2, -1e5, 1e5), rosenbrock), 1),
    "disc": (cl.Problem(box(2, -1e9, 1e9), lambda x: 10 + x.sum(), lambda x: x @ x - 2), 8),
    "with an integer": (
        cl.Problem(
            [cl.Integer("n", 0, 9), *box(2, -1e9, 1e9)],
            lambda x: 1 + (x[0] - 3) ** 2 + (x[1] - x[0]) ** 2 + (x[2] + 40) ** 2,
        ),
        1,
    ),
    "moduli": (
        cl.Problem(box(2, 0, 2e11), lambda x: 1 + (((x - [1e11, 3e10]) / 1e10) ** 2).sum()),
        1,
    ),
}


@pytest.mark.parametrize("seed", [10, 11])
@pytest.mark.parametrize(("problem", "least"), CASES.values(), ids=CASES)
def test_the_optimum_is_found_whatever_its_size(problem, least, seed):
    result = cl.solve(problem, rng=seed, target=least * 1.0001)
    assert result.status == "target" and result.fun == pytest.approx(least, rel=2e-4)
