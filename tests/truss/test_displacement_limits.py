"""Several limits on displacement, each for its own load cases, nodes and axes."""

import independent_fem
import numpy as np
import pytest

import cohortlib as cl

AREAS = np.linspace(5, 30, 10)
SERVICE = {"value": 2, "load_cases": [1]}


@pytest.fixture
def limited(ten_bars):
    """Makes the ten bars with these limits, under a factored load and then the service load."""
    (service,) = ten_bars["load_cases"]
    factored = [load | {"force": [1.5 * part for part in load["force"]]} for load in service]
    content = ten_bars | {"load_cases": [factored, service]}
    return lambda limits: cl.truss.from_dict(content | {"displacement_limit": limits})


def test_each_constraint_is_the_displacement_that_it_names_over_the_tightest_limit(limited):
    truss = limited([{"value": 0.5, "nodes": [1], "axes": ["x"]}, SERVICE])
    moved = np.abs(independent_fem.response(truss, AREAS)[0])
    expected = {
        f"{'xy'[axis]}-displacement of node {node}, case 1": moved[1, node, axis] / 2 - 1
        for node, axis in np.argwhere(~truss.fixed)
    }
    for case in (0, 1):
        expected[f"x-displacement of node 1, case {case}"] = moved[case, 1, 0] / 0.5 - 1
    g, _ = truss.problem().evaluate([AREAS[::-1], AREAS]).by_name(1)
    assert {name: g[name] for name in g if "stress" not in name} == pytest.approx(expected)
    assert g["stress in member 3, case 1"] == pytest.approx(
        truss.analyse(AREAS).utilisation[1, 3] - 1
    )


def test_a_limit_under_service_loads_gives_a_lighter_truss_and_governs_its_schedule(limited):
    service, always = limited([SERVICE]), limited({"value": 2})
    light, heavy = (cl.solve(t.problem(), rng=0, max_evaluations=500) for t in (service, always))
    assert light.feasible and heavy.feasible and light.fun < 0.8 * heavy.fun
    whole = service.schedule(light.x).iloc[-1]
    assert whole["load case"] == 1 and 0.95 < whole["utilisation"] <= 1


def test_one_limit_means_the_same_alone_and_in_a_list(limited):
    alone, listed = (limited(form).problem().evaluate(AREAS) for form in (SERVICE, [SERVICE]))
    assert alone.by_name() == listed.by_name()


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (
            [SERVICE, {"value": 1, "load_cases": [2]}],
            r"\[1\].load_cases names load case 2.* 0 to 1",
        ),
        ([{"value": 1, "load_case": [0]}], "Did you mean 'load_cases'"),
        ([{"value": 1, "load_cases": 0}], "load_cases must be a list"),
        ([{"value": 1, "load_cases": []}], "load_cases is empty"),
        ([SERVICE, 5], r"displacement_limit\[1\] must have the keys value"),
        ([], "displacement_limit is empty"),
    ],
)
def test_a_slip_is_named(limited, limits, message):
    with pytest.raises(ValueError, match=message):
        limited(limits)
