"""Mistakes in a problem that must be refused or honoured, and never passed over."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import NonlinearConstraint

import cohortlib as cl

PLANE = [cl.Real("a", 0, 10), cl.Real("b", 0, 10)]


@pytest.mark.parametrize(
    ("constraints", "vectorized"),
    [
        (lambda x: [x[0] >= 3, 2 - x[1]], False),
        (lambda x: (bool(x[0] >= 3), 2), False),
        (lambda x: {"wide": x[0] >= 3, "deep": 2 - x[1]}, False),
        (lambda x: {"wide": [x[0] >= 3, 1.0], "deep": 2 - x[1]}, False),
        (lambda x: pd.Series([x[0] >= 3, 2 - x[1]]), False),
        (NonlinearConstraint(lambda x: [x[0] >= 3, x[1]], 0, 2), False),
        (lambda x: {"wide": x[:, 0] >= 3, "deep": 2 - x[:, 1]}, True),
        (lambda x: pd.DataFrame({0: x[:, 0] >= 3, 1: 2 - x[:, 1]}), True),
    ],
)
def test_one_boolean_among_the_constraints_is_refused(constraints, vectorized):
    problem = cl.Problem(PLANE, lambda x: x.sum(axis=-1), constraints, vectorized=vectorized)
    with pytest.raises(ValueError, match="True or False"):
        cl.solve(problem, rng=0, max_evaluations=10)


@pytest.mark.parametrize("nan", [np.float32("nan"), np.float16("nan"), np.array(np.nan)])
def test_a_nan_of_any_type_is_a_failed_evaluation(nan):
    problem = cl.Problem(PLANE, model=lambda x: nan if x[0] < 5 else (x.sum(), [1 - x[1], -1]))
    result = cl.solve(problem, "ci-sapf", rng=0, max_evaluations=200)
    assert result.failed and result.feasible and result.x[0] >= 5


@pytest.mark.parametrize(("index", "field"), [(0, "upper"), (1, "lower"), (2, "values")])
def test_a_variable_of_a_problem_refuses_to_change(mixed, index, field):
    for problem in (mixed, copy.deepcopy(mixed)):
        with pytest.raises(AttributeError, match=f"its {field} cannot change"):
            setattr(problem.variables[index], field, 5)


def test_new_variables_are_honoured():
    depth = cl.Real("b", 0, 10)
    problem = cl.Problem([PLANE[0], depth], sum)
    depth.lower = 5  # the caller's own is still free, to make another problem with
    assert problem.variables[1].lower == 0
    problem.variables = [PLANE[0], depth]
    for same in (problem, pickle.loads(pickle.dumps(problem))):
        assert cl.solve(same, rng=0, max_evaluations=100).x.tolist() == pytest.approx([0, 5])


def test_a_signature_tells_what_a_stored_run_must_share(mixed):
    assert mixed.signature() == {
        "variables": [["x", "real", -3, 3], ["n", "integer", 0, 9], ["c", "choice", 0.25, 0.5, 2]],
        "maximize": False,
        "tolerances": [1e-9, 1e-4],
    }
