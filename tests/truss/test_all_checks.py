"""A truss is checked for all that its data allow, in whatever units they come."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohortlib as cl

pytestmark = pytest.mark.filterwarnings("error")
TUBES = {"sections": [200, 400, 800], "radii_of_gyration": [9, 14, 26]}


@pytest.fixture(scope="module")
def roof(root):
    """In N and mm, with no word about buckling."""
    content = json.loads((root / "tests/sections/inputs/roof-euler.json").read_text())
    del content["column_formula"]
    return content


def test_radii_turn_on_euler_s_check(roof):
    verdict = cl.check(cl.truss.from_dict(roof | TUBES), [400] * 4)
    euler_load = np.pi**2 * 210_000 * 400 * 14**2 / 2574**2
    assert not verdict.feasible and "buckling of member 3" in verdict.violated
    assert verdict.constraints["buckling of member 3"] + 1 == pytest.approx(
        61_774 / euler_load, 1e-3
    )
    assert "buckling (euler)" in verdict.checked.partition("Not checked")[0]


@pytest.mark.parametrize(
    ("keys", "reason"),
    [(TUBES | {"buckling": False}, "turned off"), ({"sections": [400]}, "no radii of gyration")],
)
def test_a_verdict_and_a_result_say_that_buckling_was_not_checked(roof, keys, reason):
    truss = cl.truss.from_dict(roof | keys)
    for found in (cl.check(truss, [400] * 4), cl.solve(truss.problem(), rng=0)):
        assert found.feasible and reason in str(found).partition("Not checked: buckling")[2]


def test_so_does_a_table_for_a_space_truss(root):
    tubes = cl.truss.read_sections(root / "tests/sections/inputs/tubes-with-inertia.csv")
    tower = cl.truss.tower(2).with_sections(tubes)
    result = cl.solve(tower.problem(), rng=0, max_evaluations=200)
    radii = 10 * tubes.radii[np.abs(tubes.areas_in("mm2") - result.x[:, None]).argmin(axis=1)]
    euler_loads = np.pi**2 * 210_000 * (result.x * radii**2)[tower.group_of] / tower.lengths**2
    assert result.feasible and 0.3 < (-tower.analyse(result.x).forces / euler_loads).max() <= 1


def test_of_two_laws_the_lesser_counts(roof):
    keys = {"sections": [400], "buckling": {"inertia_ratio": 0.08}}
    keys["radius_of_gyration_law"] = {"coefficient": 1, "exponent": 0.5}
    assert cl.truss.from_dict(roof | keys).radii(np.full((1, 4), 400.0)) == pytest.approx(32**0.5)


def test_listed_radii_must_be_possible(roof):
    with pytest.raises(ValueError, match="No section with the area 4 has a radius"):
        cl.truss.from_dict(roof | {"sections": [4], "radii_of_gyration": [14]}).problem()


def two_bars(rise, load, **keys):
    return cl.truss.Truss(
        nodes=[[0, 0], [4000, 0], [2000, rise]],
        members=[[0, 2], [1, 2]],
        supports=[{"node": node, "axes": ["x", "y"]} for node in (0, 1)],
        load_cases=[[{"node": 2, "force": [0, -load]}]],
        groups=[[0, 1]],
        E=210_000,
        density=7.85e-6,
        stress_limit=160,
        **keys,
    )


@pytest.mark.parametrize(("rise", "load"), [(5, 300), (80, 8000), (80, 3786)])
def test_bars_that_snap_through_are_not_feasible(rise, load):
    truss = two_bars(rise, load, sections=[733])
    verdict = cl.check(truss, [733])
    assert verdict.violated == [f"large deformation of member {k}" for k in (0, 1)]
    assert verdict.schedule["check"][0] == "large deformation"
    assert not cl.solve(truss.problem(), rng=0).feasible


def test_they_are_sized_well_short_of_snapping():
    result = cl.solve(
        two_bars(80, 8000, area_bounds=[100, 9000]).problem(), rng=0, max_evaluations=300
    )
    snapping_load = 2 / 27**0.5 * 210_000 * result.x[0] * (80 / 2000) ** 3
    assert result.feasible and 1.8 < snapping_load / 8000 < 2.2


def girder(bays, load, extra_nodes=(), extra_members=(), extra_loads=()):
    """A simply supported girder in aluminium, 0.8 m deep."""
    nodes = [[1000 * i, y] for i in range(bays + 1) for y in (0, 800)]
    members = [[2 * i, 2 * i + 1] for i in range(bays + 1)]
    for k in range(0, 2 * bays, 2):
        members += [[k, k + 2], [k + 1, k + 3], [k + 1, k + 2] if k < bays else [k, k + 3]]
    loads = [{"node": 2 * i + 1, "force": [0, -load]} for i in range(1, bays)]
    held = [0, *range(len(nodes), len(nodes) + len(extra_nodes) - 1)]
    return cl.truss.Truss(
        nodes=[*nodes, *extra_nodes],
        members=[*members, *extra_members],
        supports=[{"node": 2 * bays, "axes": ["y"]}, *({"node": k, "axes": [0, 1]} for k in held)],
        load_cases=[[*loads, *extra_loads]],
        E=70_000,
        density=2.7e-6,
        stress_limit=160,
        sections=[2000],
    )


def test_a_flexible_girder_passes_and_does_not_hide_an_arch_that_snaps():
    assert cl.check(girder(20, 5000), [2000] * 81).feasible
    snapping_load = 2 / 27**0.5 * 70_000 * 2000 * (40 / 2000) ** 3
    arch = [[0, -500], [4000, -500], [2000, -460]], [[42, 44], [43, 44]]
    both = girder(20, 5000, *arch, [{"node": 44, "force": [0, -snapping_load]}])
    violated = cl.check(both, [2000] * 83, search=0).violated
    assert violated == [f"large deformation of member {k}" for k in (81, 82)]


def test_ties_alone_need_no_radii(tmp_path):
    (tmp_path / "angles.csv").write_text("Name,A (mm2),rx (mm),ry (mm)\nAngle 50,475,15.4,15.4")
    angles = cl.truss.read_sections(tmp_path / "angles.csv")
    hanging, standing = (two_bars(rise, 8000, units={"length": "mm"}) for rise in (-1000, 1000))
    assert cl.check(hanging.with_sections(angles), [475]).feasible
    with pytest.raises(ValueError, match='--radius-column.*"buckling": false'):
        standing.with_sections(angles)


LENGTHS = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
FORCES = {"N": 1, "kN": 1000, "kgf": 9.80665, "lbf": 4.4482216152605, "kips": 4448.2216152605}
STRESSES = {
    "MPa": 1,
    "N·mm⁻²": 1,
    "MPa (N/mm2)": 1,
    "Pa": 1e-6,
    "GPa": 1000,
    "kN/cm²": 10,
    "ksi": 6.894757293168361,
}
MASSES = {"kg": 1, "t": 1000, "lb": 0.45359237}


@settings(max_examples=100)
@given(st.data())
def test_one_truss_gives_one_answer_in_any_units(roof, data):
    length, side, cube, sag = (data.draw(st.sampled_from(list(LENGTHS))) for _ in range(4))
    stress, modulus = (data.draw(st.sampled_from(list(STRESSES))) for _ in range(2))
    weight, mass = (data.draw(st.sampled_from(list(MASSES))) for _ in range(2))
    force = data.draw(st.sampled_from(list(FORCES)))
    in_mm = roof | TUBES | {"self_weight": [0, -9.81], "displacement_limit": {"value": 20}}
    loads = [[load | {"force": [0, -20_000 / FORCES[force]]} for load in roof["load_cases"][0]]]
    units = {"length": length, "area": f"{side}^2", "force": force, "stress": stress, "E": modulus}
    converted = in_mm | {
        "units": units | {"weight": weight, "density": f"{mass}/{cube}^3", "displacement": sag},
        "nodes": np.divide(roof["nodes"], LENGTHS[length]),
        "load_cases": loads,
        "E": 210_000 / STRESSES[modulus],
        "stress_limit": 160 / STRESSES[stress],
        "density": 7.85e-6 * LENGTHS[cube] ** 3 / MASSES[mass],
        "sections": np.divide(TUBES["sections"], LENGTHS[side] ** 2),
        "radii_of_gyration": np.divide(TUBES["radii_of_gyration"], LENGTHS[length]),
        "self_weight": [0, -9.81 * MASSES[weight] / FORCES[force]],
        "displacement_limit": {"value": 20 / LENGTHS[sag]},
    }
    areas = np.array(
        data.draw(st.lists(st.sampled_from([200.0, 400, 800]), min_size=4, max_size=4))
    )
    ours, theirs = cl.truss.from_dict(in_mm), cl.truss.from_dict(converted)
    same = areas / LENGTHS[side] ** 2
    expected, found = ours.problem().evaluate(areas), theirs.problem().evaluate(same)
    assert found.g == pytest.approx(expected.g) and found.feasible == expected.feasible
    assert found.f * MASSES[weight] == pytest.approx(expected.f)
    reactions = theirs.analyse(same).reactions * FORCES[force]
    assert reactions == pytest.approx(ours.analyse(areas).reactions, abs=1e-3)


def test_loads_in_kilonewtons_meet_limits_in_megapascals(roof):
    loads = [[load | {"force": [0, -20]} for load in roof["load_cases"][0]]]
    units = {"length": "mm", "force": "kN", "stress": "MPa"}
    truss = cl.truss.from_dict(roof | {"load_cases": loads, "units": units})
    response = truss.analyse([400] * 4)
    assert (response.forces[0, 0], response.stresses[0, 0]) == pytest.approx((54, 135))


@pytest.mark.parametrize(
    ("units", "cause"),
    [
        ({"lenght": "m"}, "Did you mean 'length'"),
        ({"length": "m", "area": "mm2"}, "must also state 'force' and 'stress'"),
        ({"length": "m", "area": "mm2", "force": "N", "stress": "MPa"}, "also state 'density'"),
        ({"area": "cm2", "force": "kN", "stress": "MPa"}, "must also state 'length'"),
        ({"length": "mm", "force": "kN", "E": "MPa"}, "must also state 'stress'"),
        ({"length": "mm", "force": "kN"}, "E is greater than any material's"),
        ({"length": "mm", "force": "N", "loads": "kN"}, "the force twice"),
        ({"force": "kN", "stress": "MPa"}, "cannot be converted"),
        ({"length": "mm", "force": "ton", "stress": "MPa"}, "'ton', which is no unit of force"),
        ({"length": "mm2", "area": "mm2"}, "no unit of length"),
    ],
)
def test_units_that_cannot_be_reconciled_are_refused(roof, units, cause):
    with pytest.raises(ValueError, match=cause):
        cl.truss.from_dict(roof | {"units": units})


def test_a_plane_mechanism_that_is_held_sideways_is_not_blamed_on_that():
    held = [{"node": k, "axes": ["x", "y", "z"] if k < 2 else ["z"]} for k in range(4)]
    with pytest.raises(ValueError, match="^The truss is a mechanism"):
        cl.truss.Truss(
            nodes=[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
            members=[[1, 2], [2, 3], [3, 0]],
            supports=held,
            load_cases=[[{"node": 2, "force": [1, 0, 0]}]],
            E=1,
            density=1,
            stress_limit=1,
        )


@pytest.mark.parametrize("name", [*cl.benchmarks.names("truss"), *cl.benchmarks.larger()])
def test_the_linear_analysis_holds_for_each_best_known_truss(root, name):
    as_a_user_s = cl.truss.load(root / "data" / "trusses" / f"{name}.json")
    assert as_a_user_s.problem().evaluate(cl.benchmarks.info(name).best_x).feasible[0]
