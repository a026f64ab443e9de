"""Categories, and catalogue entries with several properties."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

import cohortlib as cl
from cohortlib.run.registry import METHODS

METALS = {
    "steel": {"strength": 235, "price": 6.0},
    "titanium": {"strength": 800, "price": 90.0},
    "aluminium": {"strength": 160, "price": 5.0},
    "alloy steel": {"strength": 690, "price": 12.0},
    "brass": {"strength": 200, "price": 40.0},
}
AREAS, RADII = [300, 100, 200, 400], [9.0, 8.0, 14.0, 12.0]


def tie(metal, tube):
    limits = {"stress": 1e5 / (tube.value * metal.strength) - 1, "slender": 10 / tube.radius - 1}
    return metal.price * tube.value, limits


def tie_problem(metals=METALS, **arguments):
    tube = cl.Choice("tube", AREAS, labels=list("cabd"), properties={"radius": RADII})
    return cl.Problem([cl.Category("metal", metals), tube], model=tie, by_name=True, **arguments)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_chooses_by_name(method, vectorized):
    result = cl.solve(tie_problem(vectorized=vectorized), method, C=12, rng=1)
    assert result.design == {"metal": "alloy steel", "tube": 200}
    assert (result.fun, result.x.tolist(), result.labels) == (2400, [3, 200], {"tube": "b"})
    assert "alloy steel" in repr(result) and "alloy" in result._repr_html_()
    assert json.loads(result.to_json())["design"]["metal"] == "alloy steel"


def test_a_plain_category_arrives_as_its_name_or_its_position():
    colour, seen = cl.Category("colour", ["red", "green", "blue"]), []
    named = cl.Problem([colour], lambda colour: seen.append(colour) or len(colour), by_name=True)
    assert cl.solve(named, x0={"colour": "blue"}).design == {"colour": "red"}
    assert seen[0] == "blue" and {type(name) for name in seen} == {str}
    placed = cl.Problem([colour], lambda x: -len(colour.entry(x[0]).name))
    assert cl.solve(placed, x0=["red"]).design == {"colour": "green"}


def test_a_design_can_start_the_next_run():
    first = cl.solve(tie_problem(), rng=0)
    for start in (first.design, first.x, [first.design, {"metal": "brass", "tube": 100}]):
        assert cl.solve(tie_problem(), x0=start, max_evaluations=1).design == first.design


def test_properties_follow_their_values_into_sorted_order():
    tube = cl.Choice("tube", AREAS, properties=pd.DataFrame({"radius": RADII}))
    assert tube.entry(200) == cl.Entry(value=200, radius=14)
    assert tube.entry(AREAS).radius.tolist() == RADII


def test_the_order_of_many_options_does_not_matter_to_the_default_method():
    costs = np.random.default_rng(0).random((6, 9))
    parts = [cl.Category(f"part {j}", list("abcdefghi")) for j in range(6)]
    problem = cl.Problem(parts, lambda x: costs[range(6), x.astype(int)].sum())
    for seed in range(3):
        result = cl.solve(problem, rng=seed, max_evaluations=100)
        assert result.x.tolist() == costs.argmin(axis=1).tolist()


def test_a_checkpoint_notices_other_options_and_other_properties(tmp_path):
    run = {"rng": 0, "max_evaluations": 5, "checkpoint": tmp_path / "run.jsonl"}
    first = cl.solve(tie_problem(), **run)
    assert cl.solve(tie_problem(), **run).design == first.design
    with pytest.raises(ValueError, match="problem"):
        cl.solve(tie_problem(dict(reversed(METALS.items()))), **run)
    with pytest.raises(ValueError, match="the properties of .* have changed"):
        dearer = {name: row | {"price": 2 * row["price"]} for name, row in METALS.items()}
        cl.solve(tie_problem(dearer), **run)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cl.Category("m", "steel"), "list of names"),
        (lambda: cl.Category("m", []), "no options"),
        (lambda: cl.Category("m", [1, 2]), "use a Choice"),
        (lambda: cl.Category("m", ["a", "a"]), "'a' twice"),
        (lambda: cl.Category("m", {"a": 1}), "dict of properties"),
        (lambda: cl.Category("m", {"a": {"E": 1}, "b": {}}), "'b' has no 'E'"),
        (lambda: cl.Category("m", {"a": {"E": np.nan}}), "'E' of 'm'"),
        (lambda: cl.Category("m", ["a"]).entry(0.5), "no option at position 0.5"),
        (lambda: cl.Choice("t", [1, 2], properties={"r": [1]}), "needs 2 numbers"),
        (lambda: cl.Choice("t", [1], properties={"name": [1]}), "called 'name'"),
        (lambda: cl.Choice("t", [1], properties=[1]), "dict of lists"),
        (lambda: cl.Choice("t", [1, 1], properties={"r": [1, 2]}), "differ in 'r'"),
        (lambda: cl.Choice("t", [1, 2]).entry(3), "3 is not in the catalogue"),
        (lambda: cl.solve(tie_problem(), x0={"metal": "steal", "tube": 100}), "steel"),
    ],
)
def test_bad_entries_are_refused_by_name(build, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        build()


@pytest.mark.parametrize(("method", "patience"), list(itertools.product(METHODS, (1, 37))))
def test_patience_ends_a_run_exactly_so_long_after_its_best_design(method, patience):
    problem, seen = cl.benchmarks.get("truss-10-case1"), []

    def model(x):
        seen.append(x)
        values = problem.evaluate(x)
        return values.f[0], values.g[0]

    result = cl.solve(cl.Problem(problem.variables, model=model), method, rng=0, patience=patience)
    assert result.status == "stalled"
    assert len(seen) == result.nfev == result.found_at + patience
    assert seen[result.found_at - 1].tolist() == result.x.tolist()


def test_a_stalled_checkpoint_goes_on_with_more_patience(tmp_path):
    problem, run = cl.benchmarks.get("truss-10-case1"), {"method": "ci-sapf", "rng": 0}
    unbroken = cl.solve(problem, patience=300, **run)
    for patience in (20, 300, 20):
        result = cl.solve(problem, patience=patience, checkpoint=tmp_path / "run.jsonl", **run)
    assert (result.status, result.nfev, result.fun) == ("stalled", unbroken.nfev, unbroken.fun)
