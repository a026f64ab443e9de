import json

import independent_fem
import numpy as np
import pytest
from matplotlib.figure import Figure

import cohortlib as cl
from cohortlib.cli import main


@pytest.mark.parametrize("name", ["truss-10-case1", "truss-45", "truss-25-case1", "truss-72-case2"])
def test_the_analysis_agrees_with_an_independent_package(name):
    truss, areas = cl.benchmarks.truss(name), cl.benchmarks.info(name).best_x
    ours = truss.analyse(areas)
    pairs = zip(
        (ours.displacements, ours.forces, ours.reactions),
        independent_fem.response(truss, areas),
        strict=True,
    )
    for mine, theirs in pairs:
        np.testing.assert_allclose(mine, theirs, rtol=0, atol=1e-10 * np.abs(theirs).max())


def test_a_batch_equals_its_designs_one_by_one():
    tower = cl.truss.tower(5)
    areas = np.random.default_rng(0).choice(tower.sections, (7, 8))
    singly = [tower.analyse(row).forces for row in areas]
    np.testing.assert_allclose(tower.analyse(areas).forces, singly, rtol=1e-9, atol=1e-6)


def test_the_sparse_path_for_large_trusses_agrees_with_the_dense_one(monkeypatch):
    small = cl.truss.tower(5)
    monkeypatch.setattr("cohortlib.truss.stiffness._CHUNK", 1)
    as_if_large = cl.truss.tower(5)
    areas = np.random.default_rng(0).choice(small.sections, (7, 8))
    np.testing.assert_allclose(
        as_if_large.analyse(areas).forces, small.analyse(areas).forces, rtol=1e-9, atol=1e-6
    )


def test_the_band_of_a_tower_does_not_grow_with_its_height():
    short, tall = (cl.truss.tower(storeys).stiffness.band_width for storeys in (40, 400))
    assert tall == short < 40


def test_tension_compression_and_buckling_limits():
    def utilisation(force, **limits):
        rod = cl.truss.Truss(
            nodes=[(0, 0), (100, 0)],
            members=[(0, 1)],
            supports=[{"node": 0, "axes": ["x", "y"]}, {"node": 1, "axes": ["y"]}],
            load_cases=[[{"node": 1, "force": [force, 0]}]],
            E=1000,
            density=1,
            **limits,
        )
        return rod.analyse([2]).utilisation.item()

    limits = {"tension_limit": 10, "compression_limit": 4}
    assert utilisation(8, **limits) == pytest.approx(0.4)
    assert utilisation(-8, **limits) == pytest.approx(1)
    limits["buckling"] = {"inertia_ratio": 0.5, "length_factor": 2}
    euler_load = np.pi**2 * 1000 * (0.5 * 2**2) / 200**2
    assert utilisation(-8, **limits) == pytest.approx(8 / euler_load)
    assert utilisation(8, **limits) == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"E": None}, "'E' is missing"),
        ({"E": "ten"}, "E must be a finite number"),
        ({"density": -1}, "density must be positive"),
        ({"stress_limit": None}, "'stress_limit' is missing"),
        ({"stres_limit": 1}, "Did you mean 'stress_limit'"),
        ({"format_version": 2}, "format_version is 2"),
        ({"members": [[0, 6]]}, r"members\[0\] names node 6"),
        ({"members": [[0, -1]]}, r"members\[0\]"),
        ({"members": [[0, 1], [2, 2]], "groups": None}, "Member 1 has zero length"),
        ({"nodes": [[0, 0], [1, 1, 1]]}, r"nodes\[1\] has 3 numbers"),
        ({"groups": [[0, 1], [1]]}, "Member 1 is in both"),
        ({"groups": [list(range(9))]}, "Member 9 is in none"),
        ({"supports": [{"node": 4, "axes": [0, 1]}]}, r"mechanism: node \d"),
        ({"supports": [{"node": 4, "axes": ["z"]}]}, r"supports\[0\].axes"),
        ({"load_cases": [{"node": 1, "force": [0, 1]}]}, r"load_cases\[0\] must be a list"),
        ({"load_cases": [[{"node": 1, "force": [1]}]]}, r"load_cases\[0\]\[0\].force"),
        ({"displacement_limit": 2}, "displacement_limit must have the keys value"),
        ({"sections": [1, 0]}, r"sections\[1\] must be positive"),
        ({"nodes": [[0, 0]] * 20_001}, "limit is 20,000"),
    ],
)
def test_a_bad_file_names_its_fault(ten_bars, tmp_path, change, message):
    path = tmp_path / "truss.json"
    path.write_text(json.dumps(ten_bars | change))
    with pytest.raises(ValueError, match=f"truss.json: .*{message}"):
        cl.truss.load(path)


def test_a_node_that_no_member_holds_is_named(ten_bars):
    with pytest.raises(ValueError, match="mechanism: node 6"):
        cl.truss.from_dict(ten_bars | {"nodes": [*ten_bars["nodes"], [9, 9]]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("{,}", "line 1, column 2"),
        ('{"E": 1, "E": 2}', "'E' appears twice"),
        ("[]", "keys"),
        ('{"E": 1, // steel\n"density": 2}', "line 1, column 10: JSON has no comments"),
        ('/* roof */ {"E": 1}', "no comments"),
        ('{"E": 1 # steel\n}', "no comments"),
        ('{"E": 1,\n}', "no comma after the last entry"),
        ('{"nodes": [[0, 0], ]}', "no comma after the last entry"),
        ('{"E": 1, "density": }', "Expecting value"),
    ],
)
def test_text_that_is_no_truss(tmp_path, text, message):
    (tmp_path / "truss.json").write_text(text)
    with pytest.raises(ValueError, match=message):
        cl.truss.load(tmp_path / "truss.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_file_opens_in_any_unicode_encoding(ten_bars, tmp_path, encoding):
    path = tmp_path / "truss.json"
    path.write_text(json.dumps(ten_bars, indent=2), encoding=encoding, newline="\r\n")
    assert cl.truss.load(path).nodes.tolist() == ten_bars["nodes"]


def test_a_file_in_a_code_page_is_refused(tmp_path):
    (tmp_path / "truss.json").write_text('{\n"name": "Brücke"}', encoding="cp1252")
    with pytest.raises(ValueError, match="truss.json: Line 2 is not UTF-8 text"):
        cl.truss.load(tmp_path / "truss.json")


def test_the_picture_shows_areas_and_utilisation():
    truss, areas = cl.benchmarks.truss("truss-6"), cl.benchmarks.info("truss-6").best_x
    bars = cl.plots.truss(truss, areas, ax=Figure().add_subplot()).collections[0]
    assert np.corrcoef(bars.get_linewidth(), areas)[0, 1] == pytest.approx(1)
    np.testing.assert_allclose(bars.get_array(), truss.analyse(areas).utilisation[0])


@pytest.mark.parametrize("storeys", [2, 40])
def test_copies_in_a_batch_get_the_values_of_their_own_design(storeys):
    problem, rng = cl.truss.tower(storeys).problem(), np.random.default_rng(0)
    space = problem.space
    designs = space.decode(rng.uniform(space.lower, space.upper, (12, len(space))))
    rows = rng.integers(len(designs), size=60)
    batch = problem.evaluate(np.asfortranarray(designs[rows]))
    singly = [problem.evaluate(design) for design in designs]
    np.testing.assert_allclose(batch.f, [singly[row].f[0] for row in rows], rtol=1e-12)
    np.testing.assert_allclose(batch.g, [singly[row].g[0] for row in rows], atol=1e-8)


@pytest.mark.parametrize(("flags", "status"), [([], 2), (["--no-recheck"], 0)])
def test_the_command_can_resume_without_the_recheck(ten_bars, tmp_path, flags, status):
    path = tmp_path / "truss.json"
    command = ["solve", str(path), "--max-evaluations", "60", "--checkpoint", str(tmp_path / "run")]
    path.write_text(json.dumps(ten_bars))
    assert main(command) == 0
    path.write_text(json.dumps(ten_bars | {"E": ten_bars["E"] / 100}))
    assert main([*command, *flags]) == status
