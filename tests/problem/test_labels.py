"""Names that a user gives, in pandas objects and for blocks of constraints, are honoured."""

import numpy as np
import pandas as pd
import pytest

import cohortlib as cl

PLANE = [cl.Real("a", 0, 10), cl.Real("b", 0, 10)]
METALS = pd.DataFrame({"price": [3.0, 1.0], "strength": [5, 2]}, index=["steel", "brass"])


def first(problem, x0):
    return cl.solve(problem, x0=x0, rng=0, max_evaluations=1)


@pytest.mark.parametrize(
    "x0",
    [
        pd.Series({"b": 1, "a": 9}),
        pd.DataFrame({"b": [1, 2], "a": [9, 8]}),
        [pd.Series({"b": 1, "a": 9}), pd.Series({"a": 2, "b": 2})],
        pd.Series([9, 1]),
    ],
)
def test_a_start_is_read_by_its_labels(x0):
    assert first(cl.Problem(PLANE, sum), x0).design == {"a": 9, "b": 1}


def test_evaluate_reads_labels_too():
    problem = cl.Problem(PLANE, lambda x: x[0])
    assert problem.evaluate(pd.DataFrame({"b": [1, 2], "a": [9, 8]})).f.tolist() == [9, 8]


def test_labels_that_are_not_the_variables_are_refused():
    with pytest.raises(ValueError, match="not the variables' names.*to_numpy"):
        first(cl.Problem(PLANE, sum), pd.Series({"B": 1, "A": 9}))


@pytest.mark.parametrize(
    ("returned", "settings", "expected"),
    [
        (pd.Series({"sag": -1, "sway": -2}), {}, {"sag": -1, "sway": -2}),
        (pd.Series([-1, -2]), {}, {"g1": -1, "g2": -2}),
        (pd.Series([-1, -2], ["twin", "twin"]), {}, {"g1": -1, "g2": -2}),
        (pd.Series({"q": -1, "p": -2}), {"constraint_names": ["p", "q"]}, {"p": -2, "q": -1}),
        (pd.Series({"q": -1, "p": -2}), {"constraint_names": ["u", "v"]}, {"u": -1, "v": -2}),
        (pd.DataFrame({"sag": [-1], "sway": -2}), {"vectorized": True}, {"sag": -1, "sway": -2}),
        ({"s": np.array([-1, -2]), "sway": -3}, {}, {"s[0]": -1, "s[1]": -2, "sway": -3}),
        ({"s": [-1, -2], "t": [-3, -4]}, {}, {"s[0]": -1, "s[1]": -2, "t[0]": -3, "t[1]": -4}),
        ({"s": [[-1, -2]], "none": []}, {}, {"s[0, 0]": -1, "s[0, 1]": -2}),
        (
            {"s": pd.Series({"tie": -1, "leg": -2}), "u": 0},
            {},
            {"s[tie]": -1, "s[leg]": -2, "u": 0},
        ),
    ],
)
def test_the_names_of_constraints(returned, settings, expected):
    problem = cl.Problem(PLANE, lambda x: x.sum(axis=-1), lambda x: returned, **settings)
    assert first(problem, [1, 1]).constraints == expected


def test_vectorised_blocks(method):
    def limits(x):
        return {"least": 2 - x, "sum": x.sum(axis=1) - 15}

    problem = cl.Problem(PLANE, lambda x: x.sum(axis=1), limits, vectorized=True)
    result = cl.solve(problem, method, rng=0, max_evaluations=200)
    a, b = result.x
    assert result.constraints == {"least[0]": 2 - a, "least[1]": 2 - b, "sum": a + b - 15}
    problem.constraints = lambda x: {"least": 2 - x.T}
    with pytest.raises(ValueError, match="'least' needs one row a design"):
        cl.solve(problem, method)


def test_a_checkpoint_without_names_resumes_with_them(tmp_path):
    for budget, wrap in ((20, np.array), (40, lambda g: pd.Series(g, ["least"]))):
        problem = cl.Problem(PLANE, sum, lambda x, wrap=wrap: wrap([2 - x[0]]))
        result = cl.solve(problem, rng=0, max_evaluations=budget, checkpoint=tmp_path / "run")
    assert result.nfev == 40


def test_a_category_from_a_table():
    problem = cl.Problem([cl.Category("metal", METALS)], lambda metal: metal.price, by_name=True)
    assert cl.solve(problem, rng=0).design == {"metal": "brass"}
    with pytest.raises(ValueError, match="needs an index of distinct names"):
        cl.Category("metal", METALS.reset_index())


def test_the_summary_shows_every_equality():
    problem = cl.Problem(PLANE, model=lambda x: (x.sum(), 1 - x[0], [x[1] - 5] * 9))
    result = first(problem, [1, 5])
    assert all(
        f"h{k} = 0" in shown for k in range(1, 10) for shown in (str(result), result._repr_html_())
    )
