"""SciPy's constraints are honoured in full, or refused with a message that fits."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import cohortlib as cl

PLANE = [cl.Real("x", 0, 5), cl.Real("y", 0, 5)]


@pytest.mark.parametrize(
    ("constraints", "optimum"),
    [
        ([], [0, 0]),
        (Bounds([1, 2], [4, np.inf]), [1, 2]),
        (Bounds(1, 3), [1, 1]),
        (LinearConstraint(sparse.eye_array(2).tocsr(), [3, 1]), [3, 1]),
        ({"type": "ineq", "fun": lambda x: x - [2, 3]}, [2, 3]),
        ([{"type": "eq", "fun": lambda x, c: x[1] - c, "args": (4,)}, Bounds(1, 5)], [1, 4]),
    ],
)
def test_each_form_has_scipys_meaning(constraints, optimum):
    result = cl.solve(cl.Problem(PLANE, sum, constraints), rng=0, max_evaluations=300)
    assert result.feasible and result.x == pytest.approx(optimum, abs=2e-4)


@pytest.mark.parametrize("product", [lambda x, y: x * y, lambda design: design.prod(), np.prod])
def test_by_name(product):
    limit = NonlinearConstraint(product, 4, np.inf)
    problem = cl.Problem(PLANE, lambda x, y: x + y, limit, by_name=True)
    assert problem.evaluate([1, 3]).g.tolist() == [[1]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"constraints": LinearConstraint([[1, 1]], np.nan, np.inf)}, "NaN"),
        ({"constraints": NonlinearConstraint(sum, None, 1)}, "NaN"),
        ({"constraints": LinearConstraint([[1, 1, 1]], 0)}, "3 columns, for 2 variables"),
        ({"constraints": [sum, LinearConstraint([[1, 1]], 0)]}, "one function, or SciPy's"),
        ({"constraints": {"type": "less", "fun": sum}}, "one function, or SciPy's"),
        ({"equalities": LinearConstraint([[1, 1]], 1, 1)}, "put an equality in `constraints`"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        cl.Problem(PLANE, sum, **arguments)


def test_keep_feasible_is_said_to_be_ignored():
    with pytest.warns(UserWarning, match="keep_feasible is ignored"):
        problem = cl.Problem(PLANE, sum, LinearConstraint([[1, 1]], 1, keep_feasible=True))
    assert "keep_feasible" in cl.solve(problem, max_evaluations=5).warnings[0]
