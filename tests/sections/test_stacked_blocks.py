"""A sheet with several headings: each block is read by its own, or the table is refused."""

import math

import pytest

import cohortlib as cl

pytestmark = pytest.mark.filterwarnings("error")
TUBES = "Name,A (cm2),i (cm)\nCHS42.4x3.2,3.94,1.39\nCHS76.1x3.2,7.33,2.58\n"
BEAMS = "Name,A (cm2),iy (cm),iz (cm)\nIPE80,7.64,3.24,1.05\nIPE100,10.3,4.07,1.24\n"
IN_TWO_ROWS = "Name,A,i\n,cm2,cm\nCHS42.4x3.2,3.94,1.39\n"


@pytest.mark.parametrize("between", ["", "\n", ",,,\n"])
def test_a_second_heading_with_two_axes_gives_the_weak_one(read, euler_roof, between):
    table = read(TUBES + between + BEAMS)
    assert table.radii.tolist() == [1.39, 2.58, 1.05, 1.24]
    verdict = cl.check(euler_roof.with_sections(table), ["IPE80"] * 4, search=0)
    euler_load = math.pi**2 * 210_000 * 764 * 10.5**2 / 2574**2
    assert verdict.constraints["buckling of member 3"] + 1 == pytest.approx(
        61_774 / euler_load, 1e-3
    )
    assert not verdict.feasible


@pytest.mark.parametrize(
    "content",
    [
        TUBES + "Name,A (cm2),i (mm)\nCHS88.9x3.2,8.62,30.3\n",
        TUBES + "Name,A (mm2),i (mm)\nCHS88.9x3.2,862,30.3\n",
        TUBES + "A (cm2),Name,i (cm)\n8.62,CHS88.9x3.2,3.03\n",
        TUBES + "Name,i (cm),A (cm2)\nCHS88.9x3.2,3.03,8.62\n",
        TUBES + "Larger tubes,A (cm2),i (cm)\nCHS88.9x3.2,8.62,3.03\n",
        TUBES + "NAME,A (cm²),i (cm),,\nCHS88.9x3.2,8.62,3.03\n",
        IN_TWO_ROWS + "Name,A,i\n,cm2,mm\nCHS88.9x3.2,8.62,30.3\n",
        IN_TWO_ROWS + "Name,A,i\n,cm2,cm\nCHS88.9x3.2,8.62,3.03\n",
        IN_TWO_ROWS + "Name,A,i\nCHS88.9x3.2,8.62,3.03\n",
    ],
)
def test_each_block_has_its_own_units_and_order(read, content):
    table = read(content)
    assert (table.unit, table.names[-1], table.areas[-1]) == ("cm^2", "CHS88.9x3.2", 8.62)
    assert table.radii[[0, -1]] == pytest.approx([1.39, 3.03])


def test_a_heading_that_differs_only_in_case_is_no_repeat(read):
    table = read(
        "Name,A,i\nCHS42.4x3.2,3.94,1.39\nName,A,I\nCHS88.9x3.2,8.62,79.2", area_unit="cm2"
    )
    assert table.radii == pytest.approx([1.39, 3.03], abs=0.005)


def test_the_options_hold_for_every_block(read):
    assert read(TUBES + BEAMS, only="IPE*").radii.tolist() == [1.05, 1.24]
    assert len(read(TUBES + BEAMS, area_column=2, name_column="Name").areas) == 4


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (IN_TWO_ROWS + ",,mm\nCHS88.9x3.2,8.62,30.3", {}, "Row 4 looks like a heading"),
        (TUBES + "Name,Fläche,i (mm)\nCHS88.9x3.2,8.62,30.3", {}, "Row 4 looks like a heading"),
        (TUBES + "Name,Area,i\nCHS88.9x3.2,862,30.3", {}, "Only some of its headings"),
        (TUBES + BEAMS, {"radius_column": 3}, r"'iy \(cm\)' \(column 3\) under .* row 4"),
        (TUBES + BEAMS, {"radius_column": "iz"}, "No column is 'iz'"),
    ],
)
def test_a_block_that_cannot_be_read_by_itself_is_refused(read, content, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, **options)


def test_a_key_to_the_symbols_is_no_block(read):
    table = read(TUBES + "A,area of the section\ni,radius of gyration\n")
    assert len(table.areas) == 2 and "row 5 is a footnote" in table.taken
