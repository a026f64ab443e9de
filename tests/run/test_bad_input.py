"""Bad input is refused at once, by name."""

import numpy as np
import pytest

import cohortlib as cl

X = [cl.Real("x", 0, 1), cl.Real("y", 0, 1)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cl.Real("d", 2, 1), "'d' are reversed"),
        (lambda: cl.Integer("d", 2, 1), "'d' are reversed"),
        (lambda: cl.Real("d", 0, np.inf), "upper bound of 'd' must be a finite"),
        (lambda: cl.Integer("d", np.nan, 1), "lower bound of 'd' must be a finite"),
        (lambda: cl.Real("d", "0", 1), "lower bound of 'd'"),
        (lambda: cl.Integer("d", 0.2, 0.8), "'d' has no integer"),
        (lambda: cl.Choice("d", []), "catalogue of 'd' is empty"),
        (lambda: cl.Choice("d", [1, np.nan]), "value of 'd' must be a finite"),
        (lambda: cl.Problem([X[0], X[0]], sum), "Duplicate variable name 'x'"),
        (lambda: cl.Problem([cl.Real(f"x{i}", 0, 1) for i in range(1001)]), "limit is 1,000"),
        (lambda: cl.truss.tower(260, 1).problem(), "1,040 areas to choose"),
        (lambda: cl.Problem([], sum), "variables is empty"),
        (lambda: cl.Problem([(0, 1)], sum), r"variables\[0\]"),
        (lambda: cl.Problem(X, sum, [sum, sum]), "constraints must be one function"),
        (lambda: cl.Problem(X, sum, model=sum), "either model"),
        (lambda: cl.solve(cl.Problem(X)), "no objective"),
        (lambda: cl.benchmarks.get("trus-6"), "Did you mean 'truss-6'"),
        (lambda: cl.benchmarks.names("trusses"), "Did you mean 'truss'"),
    ],
)
def test_bad_definitions(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "ci-spaf"}, "Did you mean 'ci-s(ap|p)f'"),
        ({"max_evaluation": 5}, "Did you mean 'max_evaluations'"),
        ({"method": "ci-sapf", "ofset": 5}, "Did you mean 'offset'"),
        ({"method": "ci-sapf", "c": 5}, "Did you mean 'C'"),
        ({"method": "cbo", "R": 0.9}, "Unknown cbo option 'R'"),
        ({"C": 1}, "C must be a whole number of at least 2"),
        ({"C": 2.5}, "C must be a whole number"),
        *(({"method": "ci-sapf", "R": R}, "R must") for R in (0, -1, 1.01, np.nan)),
        ({"method": "ci-sapf", "t": 0}, "t must"),
        ({"method": "ci-spf", "theta": -1}, "theta must"),
        ({"method": "ci-spf", "theta": 1, "offset": 1}, "give only one"),
        ({"without": ["kick"]}, "Did you mean 'kicks'"),
        ({"max_evaluations": 0}, "max_evaluations must"),
        ({"rng": -1}, "rng must"),
        ({"workers": 0}, "workers must"),
        ({"time_limit": 0}, "time_limit must"),
        ({"x0": [0.5, 2]}, "'y' is 2, outside"),
        ({"x0": {"x": 0.5}}, "no value for 'y'"),
    ],
)
def test_bad_arguments_cost_no_evaluation(arguments, message):
    calls = []
    with pytest.raises((ValueError, TypeError), match=message):
        cl.solve(cl.Problem(X, calls.append), **arguments)
    assert not calls


@pytest.mark.parametrize(
    ("functions", "message"),
    [
        ({"objective": lambda x: x}, "one number a design"),
        ({"objective": lambda x: None}, "objective must give numbers"),
        ({"objective": np.sum, "vectorized": True}, "one number a design"),
        ({"objective": sum, "constraints": lambda x: None}, "returned None"),
        ({"objective": sum, "constraints": lambda x: x[0] < 1}, "True or False"),
        ({"objective": sum, "constraints": lambda x: np.eye(2)}, "flat sequence"),
        ({"objective": sum, "constraints": lambda x: x[x > 0.5]}, "number of constraints changed"),
        ({"model": lambda x: (x[:, 0], x.T), "vectorized": True}, "one row a design"),
        ({"model": sum}, r"must return \(f, g\)"),
    ],
)
def test_wrong_return_shapes(method, functions, message):
    with pytest.raises(ValueError, match=message):
        cl.solve(cl.Problem(X, **functions), method, rng=0)


@pytest.mark.parametrize("name", ["ci-sapf", "ci-sapf-cbo"])
def test_an_attempt_too_large_to_hold_names_both_settings(mixed, name):
    with pytest.raises(ValueError, match="C = 2,000 and t = 100,000"):
        cl.solve(mixed, name, C=2000, t=100_000)


def test_dasks_own_map_names_the_one_that_works(mixed):
    from dask.distributed import Client

    settings = {"rng": 0, "max_evaluations": 10}
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        with pytest.raises(TypeError, match=r"client.get_executor\(\).map"):
            cl.solve(mixed, workers=client.map, **settings)
        shared = cl.solve(mixed, workers=client.get_executor().map, **settings)
    assert shared.to_dict() == cl.solve(mixed, **settings).to_dict()
