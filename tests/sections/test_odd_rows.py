"""A doubt about one row costs only that row."""

import math

import numpy as np
import pytest

import cohortlib as cl

TABLE = """Name,A (mm2),iy (mm),iz (mm)
T30,226,8.7,6.2
RHS50x30,382,17.9,11.9
SHS40,390,{}
HE100A,2124,40.6,25.1
"""


@pytest.fixture
def table(read):
    with pytest.warns(UserWarning, match="Row 4 has no radius of gyration"):
        return read(TABLE.format(","))


def test_a_row_with_no_radius_leaves_the_others_theirs(table):
    np.testing.assert_equal(table.radii, [6.2, 11.9, np.nan, 25.1])


def test_the_truss_s_law_gives_that_section_a_radius(table, roof):
    roof = roof.with_sections(table)
    radii = roof.radii(table.areas[None])[0, [0, 3, 7, 9]]
    assert radii == pytest.approx([6.2, 11.9, math.sqrt(0.5 * 390), 25.1])
    result = cl.solve(roof.problem(), rng=0, max_evaluations=256)
    forces, members = roof.analyse(result.x).forces[0], roof.group_of
    own = np.array([{226: 6.2, 382: 11.9, 390: 13.97, 2124: 25.1}[area] for area in result.x])
    euler_loads = np.pi**2 * 210_000 * (result.x * own**2)[members] / roof.lengths**2
    assert result.feasible and (-forces < euler_loads).all() and result.labels["A2"] != "T30"


def test_with_no_law_the_section_is_left_out_aloud(table, euler_roof):
    with pytest.warns(UserWarning, match="no radius of gyration .* left out: SHS40"):
        problem = euler_roof.problem(table)
    assert problem.variables[0].labels == ("T30", "RHS50x30", "HE100A")


def test_where_buckling_is_off_it_is_kept(table, ten_bars):
    truss = cl.truss.from_dict(ten_bars | {"buckling": False})
    assert "SHS40" in truss.problem(table).variables[0].labels


@pytest.mark.parametrize("cell", ["see note", "-14.9", "#REF!"])
@pytest.mark.parametrize("options", [{}, {"radius_column": "iz"}])
def test_a_row_with_an_unreadable_radius_is_left_out(read, cell, options):
    with pytest.warns(UserWarning) as caught:
        found = read(TABLE.format(f"14.9,{cell}"), **options)
    assert "Row 4 has no number in 'iz (mm)'" in str(caught[0].message)
    assert found.radii.tolist() == [6.2, 11.9, 25.1]


def test_a_block_with_no_radii_leaves_another_its_own(read):
    with pytest.warns(UserWarning, match="Row 7 has no radius of gyration"):
        found = read(TABLE.format("14.9,14.9") + "Name,A (cm2)\nbar,30")
    np.testing.assert_equal(found.radii, [6.2, 11.9, 14.9, 25.1, np.nan])
