"""Section tables as publishers ship them."""

import numpy as np
import openpyxl
import pytest

import cohortlib as cl
from cohortlib.sections import tables

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def from_text(content, **options):
        (tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return cl.truss.read_sections(tmp_path / "table.csv", **options)

    return from_text


@pytest.fixture
def workbook(tmp_path):
    def from_rows(rows, edit=lambda book: None, **options):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        edit(book)
        book.save(tmp_path / "table.xlsx")
        return cl.truss.read_sections(tmp_path / "table.xlsx", **options)

    return from_rows


@pytest.mark.parametrize(
    "heading",
    [
        "A [cm2]",
        "A (cm²)",
        "Ag cm^2",
        "Cross-sectional area, cm2",
        "Sectional Area (sq. cm)",
        "A mm2 x10^2",
        "A (10² mm²)",
    ],
)
def test_the_area_is_found_among_other_areas(read, heading):
    table = read(
        f"Designation;Surface area (m2);AL [m2/m];Avz [cm2];Shear area (cm2);{heading}\n"
        "IPE 80;1;0.3;3.6;3.6;7.64\n"
    )
    assert table.areas_in("mm^2").tolist() == [764] and table.names == ("IPE 80",)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("iy (cm),iz (cm),r (mm),It (cm4),Iw (cm6)", "5,2,7,1,1"),
        ("rx (mm),ry (mm),rz (mm),ro (mm)", "50,40,20,5"),
        ("Iy [cm4],Iz [cm4],IT [cm4]", "250,40,1"),
        ("Ix (10^6 mm4),Iy (10⁶ mm⁴)", "2.5,0.4"),
        ("rx,ry,rz", "5,2,–"),
        ("ru (max),rv (min)", "5,2"),
        ("Radius of gyration (cm)", "2"),
    ],
)
def test_the_least_radius_of_gyration(read, heading, cells):
    assert read(f"Name,Area (cm2),{heading}\na,10,{cells}\n").radii == pytest.approx([2])


def test_second_moments_in_unstated_millions_are_not_used(read):
    with pytest.warns(UserWarning, match="may be in millions"):
        table = read("Shape,A,Ix,Iy\na,1000,2.5,0.4\n", area_unit="mm2")
    assert table.radii is None


def test_one_axis_alone_is_doubted(read):
    with pytest.warns(UserWarning, match="must be the weaker"):
        read("Name,Area (cm2),Ix (cm4)\na,10,250\n")


def test_of_two_equal_areas_the_stiffer_is_kept(read):
    assert read("Name,Area (cm2),I (cm4)\nsquat,5,10\nslim,5,20\n").names == ("slim",)


def test_rows_without_an_area_are_left_out_aloud(read):
    with pytest.warns(UserWarning, match="Rows 3, 4, 5 have no area"):
        table = read("Name,Area\na,1*\nb,–\nc,N/A\nd,\ne,2\n* Check that it is in stock\n")
    assert table.areas.tolist() == [1, 2] and "row 7 is a footnote" in table.taken


def test_a_stacked_heading_with_a_name_in_two_columns(workbook):
    table = workbook(
        [
            ["Universal beams"],
            [
                "Section designation",
                None,
                "Radius of gyration",
                None,
                "Surface area",
                "Area of section",
            ],
            [None, None, "Axis y-y", "Axis z-z", "Per metre", None],
            [None, None, "iy", "iz", None, "A"],
            [None, None, "cm", "cm", "m2", "cm2"],
            ["203x133", "x 30", 8.71, 3.17, 0.92, 38.2],
            [None, "x 25", 8.56, 3.10, 0.91, 32.0],
        ]
    )
    assert table.names == ("203x133 x 25", "203x133 x 30") and table.radii.tolist() == [3.10, 3.17]


def test_a_merged_heading_covers_the_weak_axis_too(workbook):
    rows = [
        ["Name", "Radius of gyration", None, "Area"],
        [None, "Axis y-y", "Axis z-z", None],
        [None, "cm", "cm", "cm2"],
    ]
    assert workbook([*rows, ["a", 8.71, 3.17, 38.2]]).radii.tolist() == [3.17]


def test_only_some_rows(read):
    content = "Type,Name,Area\nW,W8,5\nPIPE,Pipe1,1\nHSS,HSS2,2\nPIPE,Pipe3,3\n"
    assert read(content, only="type=pipe").names == ("Pipe1", "Pipe3")
    assert read(content, only=["w*", "Pipe1"]).names == ("Pipe1", "W8")
    with pytest.raises(ValueError, match="Did you mean 'Type'"):
        read(content, only="Typ=W")


def test_any_column_can_be_named_as_the_area(read):
    for column in ("Fläche (cm2)", 3):
        assert read("Name,G,Fläche (cm2)\na,1,5\n", area_column=column).areas.tolist() == [5]


def test_formulas_that_were_never_computed(workbook):
    with pytest.warns(UserWarning, match="Rows 3, 4 have a formula"):
        assert workbook([["area"], [100], ["=A2*2"], ["=A3*2"], [800]]).areas.tolist() == [100, 800]


def test_a_formatted_cell_in_the_last_row_is_no_obstacle(workbook):
    def edit(book):
        book.active["A1048576"].number_format = "0.00"

    assert workbook([["area"], [100]], edit).areas.tolist() == [100]


@pytest.mark.parametrize("options", [{}, {"sheet": "Sheet"}])
def test_nor_is_a_long_unrelated_sheet(workbook, monkeypatch, options):
    def edit(book):
        log = book.create_sheet("Log")
        for row in range(200):
            log.append([row])

    monkeypatch.setattr(tables, "MOST_ROWS", 100)
    assert workbook([["area"], [100]], edit, **options).areas.tolist() == [100]


def test_a_huge_table_is_refused_without_reading_it_all(read):
    with pytest.raises(ValueError, match="more rows than the limit"):
        read("area\n" + "\n".join(map(str, range(1, 190_000))))
    rows = iter([[k] for k in range(190_000)])
    assert tables.Table().filled(rows).too_long and len(list(rows)) > 150_000


def test_radii_follow_the_areas_into_the_truss_s_unit(read, ten_bars):
    table = read("Name,Area (cm2),i (cm)\na,64.516,12.7\n")
    truss = cl.truss.from_dict(ten_bars | {"buckling": {}}).with_sections(table)
    response = truss.analyse(np.full(10, 10.0))
    euler = np.pi**2 * 10_000 * (5 / 360) ** 2
    assert response.utilisation[0, 2] == pytest.approx(-response.stresses[0, 2] / euler)
