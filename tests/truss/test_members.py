"""Column curves, slenderness, self-weight, and the larger trusses that use them."""

import json

import independent_fem
import numpy as np
import pytest

import cohortlib as cl
from cohortlib.datafiles import DATA
from cohortlib.truss import buckling


def test_the_curves_give_their_worked_examples():
    asd = buckling.aisc_asd_1989(np.array([100, 200]), 29_000, 36)
    assert asd == pytest.approx([12.98, 3.73], abs=0.005)
    assert 26.5 * buckling.aisc_360(360 / 6.14, 29_000, 50) == pytest.approx(927.46, abs=0.01)
    assert buckling.aisc_360(6500 / 33.5, 200_000, 235, 1) == pytest.approx(45.98, abs=0.01)
    s = 4000 / np.sqrt(50_730_000 / 7370)
    assert 7.37 * buckling.euler(s, 210_000) == pytest.approx(6571.49, abs=0.01)
    assert 7.37 * buckling.eurocode_3(s, 210_000, 355, "a") == pytest.approx(2296.79, abs=0.01)
    assert buckling.eurocode_3(5.0, 210_000, 355, "d") == 355


@pytest.mark.parametrize("name", cl.benchmarks.larger())
@pytest.mark.filterwarnings("error")
def test_a_larger_truss_gives_its_stored_weights_and_ratios(name):
    problem, info = cl.benchmarks.get(name), cl.benchmarks.info(name)
    assert name not in cl.benchmarks.names() and info.published
    best = problem.evaluate(info.best_x)
    assert best.feasible[0] and best.f[0] == pytest.approx(info.best_f, abs=1e-4)
    problem.space.encode(info.best_x)
    for design in info.published:
        values = problem.evaluate(design["x"])
        assert values.f[0] == pytest.approx(design["computed_f"], abs=1e-4)
        assert values.g.max() + 1 == pytest.approx(design["max_ratio"], abs=1e-6)
        assert design["evidence"]


@pytest.mark.parametrize(
    ("name", "gravity"), [("truss-10-case1", [0, -0.05]), ("truss-25-case1", [0.01, 0, -0.05])]
)
def test_self_weight_agrees_with_pynite(name, gravity):
    content = json.loads((DATA / "trusses" / f"{name}.json").read_bytes())
    truss, areas = (
        cl.truss.from_dict(content | {"self_weight": gravity}),
        cl.benchmarks.info(name).best_x,
    )
    ours, weightless = truss.analyse(areas), cl.benchmarks.truss(name).analyse(areas)
    assert not np.allclose(ours.forces, weightless.forces, rtol=0.01)
    theirs = independent_fem.response(truss, areas, gravity)
    for mine, other in zip((ours.displacements, ours.forces, ours.reactions), theirs, strict=True):
        np.testing.assert_allclose(mine, other, atol=1e-8 * np.abs(other).max())
    batch = truss.analyse(np.array([areas, 2 * areas] * 2000))  # solved in several pieces
    np.testing.assert_allclose(batch.forces[-2], ours.forces, atol=1e-9)


def test_the_slenderness_limit_depends_on_the_sign_of_the_force(ten_bars):
    keys = {"radius_of_gyration_law": {"coefficient": 0.2, "exponent": 0.5}}
    keys["slenderness_limit"] = {"compression": 200, "tension": 300}
    keys["buckling"] = False
    schedule = cl.truss.from_dict(ten_bars | keys).schedule(np.full(10, 25.0))
    assert schedule["utilisation"][[0, 2]].tolist() == pytest.approx([360 / 300, 360 / 200])
    assert schedule["check"].tolist() == ["slenderness"] * 10 + ["y-displacement"]


def test_the_length_factor_shortens_a_strut_but_not_a_tie(ten_bars):
    keys = {"sections": [25], "radii_of_gyration": [360 / 400], "slenderness_limit": 300}
    keys |= {"buckling": {"length_factor": 0.7}, "E": 1e9}
    utilisation = cl.truss.from_dict(ten_bars | keys).analyse(np.full(10, 25.0)).utilisation
    assert utilisation[0, [0, 2]] == pytest.approx([400 / 300, 0.7 * 400 / 300])


def test_areas_may_be_continuous(ten_bars):
    del ten_bars["sections"]
    problem = cl.truss.from_dict(ten_bars | {"area_bounds": [1.62, 33.5]}).problem()
    assert cl.solve(problem, rng=0, max_evaluations=800).fun == pytest.approx(5482.83, abs=0.05)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"column_formula": {"kind": "eurocode3"}}, "Did you mean 'eurocode-3'"),
        ({"column_formula": "euler"}, "Write it like"),
        ({"column_formula": {"kind": "aisc-360"}}, "'yield_stress' is missing"),
        ({"column_formula": {"kind": "eurocode-3", "yield_stress": 1, "curve": "e"}}, "curve 'e'"),
        ({"column_formula": {"kind": "euler"}}, "need each section's radius"),
        ({"radii_of_gyration": [1, 2]}, "one radius for each"),
        ({"area_bounds": [1, 2]}, "in place of sections"),
        ({"self_weight": True}, "self_weight must be a list"),
        ({"slenderness_limit": {"strut": 200}}, "Unknown key 'strut'"),
    ],
)
def test_a_bad_key_is_named(ten_bars, keys, message):
    with pytest.raises(ValueError, match=message):
        cl.truss.from_dict(ten_bars | keys).problem()


@pytest.mark.parametrize("name", cl.benchmarks.names("truss"))
def test_a_sound_truss_draws_no_warning(name):
    start = cl.benchmarks.info(name).best_x
    assert cl.solve(cl.benchmarks.get(name), x0=start, max_evaluations=1).warnings == []


@pytest.mark.parametrize("source", ["table", "inertia_ratio", "radii_of_gyration"])
def test_lengths_in_metres_and_areas_in_square_centimetres(root, source):
    tubes = cl.truss.read_sections(root / "tests/sections/inputs/tubes-with-inertia.csv")

    def solved(length, cm):
        own = {"sections": tubes.areas}
        if source == "inertia_ratio":
            own["buckling"] = {"inertia_ratio": 0.9}
        if source == "radii_of_gyration":
            own[source] = tubes.radii * cm
        truss = cl.truss.Truss(
            nodes=cm * np.array([[0, 0], [600, 0], [300, 225]]),
            members=[[0, 1], [0, 2], [1, 2]],
            supports=[{"node": 0, "axes": ["x", "y"]}, {"node": 1, "axes": ["y"]}],
            load_cases=[[{"node": 2, "force": [0, -40]}]],
            E=21_000,
            density=7.85e-3 / cm**3,
            stress_limit=23.5,
            column_formula={"kind": "eurocode-3", "yield_stress": 23.5, "curve": "a"},
            units={"length": length, "area": "cm2", "force": "kN", "stress": "kN/cm2"},
            **own,
        )
        truss = truss.with_sections(tubes) if source == "table" else truss
        result = cl.solve(truss.problem(), rng=0)
        return [*result.x, result.fun, *truss.analyse(result.x).utilisation[0]]

    in_metres = solved("m", 0.01)
    assert in_metres == pytest.approx(solved("cm", 1)) and in_metres[1] >= 5.4


def test_the_manual_says_that_nodes_are_taken_to_be_braced(root):
    manual = (root / "book" / "files.md").read_text(encoding="utf-8")
    assert "every node of a plane truss is taken to be braced out of its plane" in manual
