"""Section tables as publishers ship them."""

import numpy as np
import openpyxl
import pytest

import cohortlib as cl
from cohortlib.sections import tables

pytestmark = pytest.mark.filterwarnings("error")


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
        ("IY (CM),IZ (CM4)", "5,40"),
        ("rx,ry,rz", "5,2,–"),
        ("ru (max),rv (min)", "5,2"),
        ("Least radius of gyration (cm)", "2"),
    ],
)
def test_the_least_radius_of_gyration(read, heading, cells):
    assert read(f"Name,Area (cm2),{heading}\nIPE 120,10,{cells}\n").radii == pytest.approx([2])


def test_second_moments_in_unstated_millions_are_not_used(read):
    table = read("Shape,A,Ix,Iy\na,1000,2.5,0.4\n", area_unit="mm2")
    assert table.radii is None and "may be in millions" in table.radius_doubt


def test_of_two_equal_areas_the_stiffer_is_kept(read):
    assert read("Name,Area (cm2),Imin (cm4)\nsquat,5,10\nslim,5,20\n").names == ("slim",)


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
    assert workbook([*rows, ["203x133x30", 8.71, 3.17, 38.2]]).radii.tolist() == [3.17]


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
    table = read("Name,Area (cm2),imin (cm)\na,64.516,12.7\n")
    truss = cl.truss.from_dict(ten_bars | {"buckling": {}}).with_sections(table)
    response = truss.analyse(np.full(10, 10.0))
    euler = np.pi**2 * 10_000 * (5 / 360) ** 2
    assert response.utilisation[0, 2] == pytest.approx(-response.stresses[0, 2] / euler)


ANGLES = [("L50x5", 4.8, 1.51, 0.973), ("L80x8", 12.3, 2.43, 1.56), ("L100x10", 19.2, 3.04, 1.95)]


def angles(heading, cells, prefix="L"):
    rows = (
        f"{prefix}{name[1:]},{A},{cells.format(i=i, v=v, u=(2 * i**2 - v**2) ** 0.5, Iv=A * v**2)}"
        for name, A, i, v in ANGLES
    )
    return "\n".join([f"Name,A (cm2),{heading}", *rows])


@pytest.mark.parametrize("prefix", ["L", "no. "])
@pytest.mark.parametrize("weak", ["iy0", "i2", "iη", "iv-v", "rv min", "Min. iv", "q"])
def test_a_smaller_radius_under_a_strange_heading_must_be_chosen(read, weak, prefix):
    content = angles(f"ix (cm),iy (cm),ix0 (cm),{weak} (cm)", "{i},{i},{u},{v}", prefix)
    assert read(content).radii is None and "--radius-column" in read(content).radius_doubt
    for column in (weak, f"{weak} (cm)", 6):
        assert read(content, radius_column=column).radii.tolist() == [0.973, 1.56, 1.95]


@pytest.mark.parametrize("column", ["rv_mm_used", "i (mm) min"])
def test_a_unit_amid_other_words_is_read(read, column):
    table = read(f"Name,A (cm2),{column}\nL50x5,4.8,9.73", radius_column=column)
    assert table.radii == pytest.approx([0.973])


def test_radii_and_second_moments_count_together(read):
    content = angles("iy (cm),iz (cm),Iv (cm4)", "{i},{i},{Iv}")
    assert read(content).radii[-1] == pytest.approx(1.95)
    assert read(content, radius_column="Iv").radii[-1] == pytest.approx(1.95)


def test_a_gap_in_the_weak_axis_is_filled_or_the_row_is_left_out(read):
    content = angles("iy (cm),iz (cm),iv (cm),Iv (cm4)", "{i},{i},{v},{Iv}").replace("1.95,", ",")
    assert read(content).radii[-1] == pytest.approx(1.95)
    with pytest.warns(UserWarning) as caught:
        table = read(angles("iy (cm),iz (cm),iv (cm)", "{i},{i},{v}").replace("1.95", ""))
    assert "Row 4 has no value for the weakest axis" in str(caught[-1].message)
    assert table.names == ("L50x5", "L80x8")


def test_a_row_with_only_the_strong_axis_is_left_out_whatever_its_family(read):
    content = "Name,A (cm2),iy (cm),iz (cm)\nIPE100,10.3,{}\nHEA100,21.2,4.06,2.51\n"
    with pytest.warns(UserWarning, match="Row 2 has no value for the weakest axis"):
        assert read(content.format("4.07,")).names == ("HEA100",)
    assert read(content.format(",1.24")).radii.tolist() == [1.24, 2.51]


def test_a_tube_among_angles_needs_no_third_axis(read):
    content = angles("rx (cm),ry (cm),rz (cm)", "{i},{i},{v}") + "\nSHS50x3,5.5,1.9,1.9,"
    assert read(content).radii.tolist() == [0.973, 1.9, 1.56, 1.95]


@pytest.mark.parametrize("prefix", ["L", "", "Winkel ", "Angle ", "EA ", "ISA ", "S355 L", "C"])
@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("iy (cm),iz (cm)", "{i},{i}"),
        ("i (cm)", "{i}"),
        ("iy (cm),iz (cm),iu (cm)", "{i},{i},{u}"),
        ("iy (cm),iz (cm),iv (cm)", "{i},{i},{u}"),
        ("iy (cm),iz (cm),i1 (cm),i2 (cm)", "{i},{i},{u},{v}"),
        ("iu (cm)", "{u}"),
    ],
)
def test_an_angle_without_its_weak_axis_is_refused(read, roof, heading, cells, prefix):
    table = read(angles(heading, cells, prefix))
    with pytest.raises(ValueError, match="nothing shows that it is the least.*--radius-column"):
        roof.with_sections(table)


def test_an_angle_with_only_its_weak_axis_is_not(read):
    assert read(angles("i (cm)", "{v}")).radii[-1] == 1.95


def test_a_constant_of_torsion_is_no_second_moment(read):
    heading = "Name,A (cm2),iy (cm),iz (cm),Iy (cm4),Iz (cm4),St Venant inertia (cm4)"
    assert read(f"{heading}\nIPE 100,10.3,4.07,1.24,171,15.9,1.2").radii.tolist() == [1.24]


@pytest.mark.parametrize(
    ("heading", "cells", "fault"),
    [
        ("Gewicht", ("1.57", "3.14", "4.71", "6.28"), "an area out of proportion to the mass"),
        ("Al (kg/m)", ("0.54", "1.08", "1.62", "2.16"), "an area out of proportion to the mass"),
        ("iv (cm),Iv (cm4)", ("1,2", "1.5,9", "2,24", "2.5,50"), "'iv .* at odds with 'Iv "),
    ],
)
def test_a_row_at_odds_with_its_table_is_named_and_left_out(read, heading, cells, fault):
    rows = map(",".join, zip("abcd", ("2", "4", "9", "8"), cells, strict=True))
    with pytest.warns(UserWarning, match=f"Row 4 has {fault}"):
        assert read("\n".join([f"Name,A (cm2),{heading}", *rows])).areas.tolist() == [2, 4, 8]


def test_a_long_row_is_named_though_its_last_cell_is_empty(read):
    with pytest.warns(UserWarning, match="Row 3 has more cells than the others"):
        table = read("Name,t,Area,Note\na,2,1,\nb,2,5,1.5,\nc,3,2,\n")
    assert table.names == ("a", "c")


@pytest.mark.parametrize(
    "rows",
    [
        "i (cm)\nCHS42.4x3.2,3.94,13.9\nCHS76.1x3.2,7.33,25.8",
        "imin (cm)\n40x10,4,2.89\n50x10,5,2.89",
        "imin (cm)\nIPE 100,10.3,12.4",
        "imin (cm)\n40x10,4,0.289 cm\n50x10,5,0.289 cm",
    ],
)
def test_no_law_stands_in_for_radii_that_are_impossible_or_unreadable(read, roof, rows):
    table = read(f"Name,A (cm2),{rows}")
    with pytest.raises(ValueError, match="impossible|not a positive number|does not fit"):
        roof.with_sections(table)


def test_one_impossible_radius_costs_only_its_row(read):
    with pytest.warns(UserWarning, match="Row 3 has a radius that is impossible"):
        table = read("Name,A (cm2),i (cm)\nCHS42.4x3.2,3.94,1.39\nCHS76.1x3.2,7.33,25.8")
    assert table.names == ("CHS42.4x3.2",)


def test_a_table_of_too_many_columns_is_refused(read):
    with pytest.raises(ValueError, match="the limit of 1,000 columns"):
        read("Area" + ",x" * 100_000 + "\n1" + ",1" * 100_000)


def test_a_short_row_costs_the_others_nothing(read):
    with pytest.warns(UserWarning, match="Row 3 has fewer cells"):
        assert read("Name,t,Area (cm2),imin (cm)\na,2,4,1.5\nb,6,2\n").radii.tolist() == [1.5]


def test_a_row_may_stop_before_a_remark(read):
    assert read("Name,Area,Note\na,1,in stock\nb,2\n").areas.tolist() == [1, 2]


@pytest.mark.parametrize("heading", ["", "Perfil", "Designacion", "Nome", "HxB"])
def test_names_need_no_known_heading(read, heading):
    table = read(f"Nr,Acero,{heading},Área (cm2)\n1,S235,40x40,3\n2,S235,50x50,4\n")
    assert table.names == ("40x40", "50x50") and table.areas_in("mm2").tolist() == [300, 400]


def test_any_column_can_be_named_as_the_names(read):
    assert read("Name,Code,Area\na,17,1\nb,18,2\n", name_column="Code").names == ("17", "18")
    with pytest.raises(ValueError, match="No column is 'Kode'. Give --name-column"):
        read("Name,Code,Area\na,17,1\n", name_column="Kode")


@pytest.mark.parametrize("heading", ["Name", "Perfil"])
def test_a_total_is_no_section(read, heading):
    with pytest.warns(UserWarning, match="Row 4 has a total"):
        assert read(f"{heading},Area\na,1\nb,2\nTotal,3\n").names == ("a", "b")


def test_a_sheet_that_explains_the_symbols_is_passed_over(workbook):
    def edit(book):
        legend = book.create_sheet("Symbols")
        for row in (["Ag", "Area", "cm2"], ["W", "Weight", "kg/m"]):
            legend.append(row)

    assert workbook([["Name", "Ag (cm2)"], ["a", 5]], edit).areas.tolist() == [5]


@pytest.mark.parametrize("factors", ["x10²,x10", "x100,×10", "x 10^2,x 10^1"])
def test_factors_in_a_row_beneath_the_units(read, factors):
    table = read(f"Name,A,iz\n,mm²,mm\n,{factors}\nIPE 100,10.3,1.24\n")
    assert table.areas.tolist() == [1030] and table.radii == pytest.approx([12.4])


@pytest.mark.parametrize(
    "content",
    ["Name,Area,A (cm2)\na,0.3,7.64", "Kind,Surface,Grade\nName,Area,Steel\n,cm2,\na,30,S235"],
)
def test_an_area_that_may_be_a_surface_is_refused(read, content):
    with pytest.raises(ValueError, match="may not be the cross-section"):
        read(content)


def test_a_row_of_units_may_hold_a_number(read):
    content = "Name,A,ry,Qs at Fy\n-,mm2,mm,345\nH1,1500,22,0.9\nH2,2500,31,1"
    table = read(content, radius_column="ry")
    assert (table.unit, table.areas.tolist()) == ("mm^2", [1500, 2500])
    assert (table.names, table.radii.tolist()) == (("H1", "H2"), [22, 31])


def test_the_user_s_column_outranks_our_guess_of_what_fits(read):
    rows = ["80x152,12160,43.9,23.1", "80x304,24320,87.8,23.1", "80x456,36480,131.6,23.1"]
    timber = "\n".join(["Name,A,rx,ry", *rows])
    assert read(timber, area_unit="mm2", radius_column="ry").radii.tolist() == [23.1] * 3
    assert read("Name,Area,A (cm2)\na,0.3,7.64\n", area_column="Area").areas.tolist() == [0.3]


@pytest.mark.parametrize(("column", "cell"), [("Iy", 0.4), ("ry", 90)])
def test_even_a_chosen_column_must_be_possible(read, column, cell):
    table = read(f"Name,A (mm2),{column}\na,1000,{cell}\n", radius_column=column)
    assert table.radii is None and "does not fit the areas" in table.radius_doubt


def test_columns_that_may_hold_radii_are_not_passed_over_in_silence(read):
    content = "Name,A,I/10⁶,r\n,mm2,mm4,mm\nT1,352,0.246,26.4\nT2,466,0.321,26.2"
    assert "'I/10⁶ mm4' (column 3) and 'r mm' (column 4)" in read(content).radius_doubt
    assert read("Name,A (mm2),r (mm)\n42.4x3.2,394,13.9").radii.tolist() == [13.9]
    assert read(content, radius_column="r").radii.tolist() == [26.4, 26.2]


def test_a_root_radius_is_passed_over(read):
    assert read("Name,h (mm),r (mm),A (cm2)\nIPE80,80,5,7.64\nIPE100,100,7,10.3").radii is None


def test_a_caller_in_python_is_told_the_argument_as_well_as_the_flag(read):
    with pytest.raises(ValueError, match="--area-unit cm2. In Python, the argument is area_unit.$"):
        read("Name,A\na,1")
    doubt = read("Name,A (cm2),Ix (cm4)\na,10,250").radius_doubt
    assert "In Python, the argument is radius_column" in doubt
