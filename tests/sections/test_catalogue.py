import sys
import warnings

import numpy as np
import openpyxl
import pytest

import cohortlib as cl

CLEAN = "name,area\nØ20,1.5\nL 40,2.25\n007,30\n"


def read(tmp_path, content, saved_as="utf-8", **options):
    path = tmp_path / "sections.csv"
    path.write_bytes(content.encode(saved_as))
    return cl.truss.read_sections(path, **options)


def assert_clean(catalogue):
    assert catalogue.areas.tolist() == [1.5, 2.25, 30]
    assert catalogue.names == ("Ø20", "L 40", "007")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_encodings(tmp_path, encoding):
    assert_clean(read(tmp_path, CLEAN, encoding))


def test_a_code_page_is_guessed_aloud_or_given(tmp_path):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert_clean(read(tmp_path, CLEAN, "cp1252"))
    assert_clean(read(tmp_path, CLEAN, "mac-roman", encoding="mac-roman"))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
@pytest.mark.parametrize(
    ("content", "names", "unit"),
    [
        ("area\n786", None, ""),
        ("A (mm²)\r\n786", None, "mm^2"),
        ("name,A (cm²)\n4×4,786", ("4×4",), "cm^2"),
        ("Name;Area (cm²)\rØ½×²;786\r\x1a", ("Ø½×²",), "cm^2"),
    ],
)
def test_a_very_short_table_is_decoded_rightly(tmp_path, encoding, content, names, unit):
    with warnings.catch_warnings(action="ignore"):
        table = read(tmp_path, content, encoding)
    assert (table.areas.tolist(), table.names, table.unit) == ([786], names, unit)
    assert bool(table.warnings) == (encoding == "cp1252" and names is not None)


def test_utf_8_needs_no_detector(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "charset_normalizer", None)  # as in a browser
    assert_clean(read(tmp_path, CLEAN, "utf-8-sig"))
    assert read(tmp_path, "name,area\nТруба 5,405").names == ("Труба 5",)


def test_text_that_cannot_be_decoded_is_refused(tmp_path):
    czech = "name,area\nŤ20,1\n"
    with pytest.raises(ValueError, match="not a table in Unicode or Windows-1252.*--encoding"):
        read(tmp_path, czech, "cp1250")
    with pytest.raises(ValueError, match="Line 2 is not utf-8 text"):
        read(tmp_path, czech, "cp1250", encoding="utf-8")
    with pytest.raises(ValueError, match="Unknown encoding 'czech'"):
        read(tmp_path, czech, "cp1250", encoding="czech")
    assert read(tmp_path, czech, "cp1250", encoding="cp1250").names == ("Ť20",)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("name,area", "NAME,Area"),
        CLEAN.replace("area", "Area (mm²)"),
        CLEAN.replace("area", "area_mm2"),
        CLEAN.replace("area\n", "area\n,mm2\n"),
        "Steel sections, by area\n\n" + CLEAN,
        CLEAN.replace("\n", "\n\n,\n"),
        'name,area\nØ20,"1,5"\nL 40,"2,25"\n007,30',
        "area,mass,name\n30,1,007\n1.5,1,Ø20\n2.25,1,L 40\n1.50,1,again\n",
    ],
)
def test_ordinary_variants_give_the_clean_result(tmp_path, content):
    assert_clean(read(tmp_path, content))


def test_one_column_with_decimal_commas(tmp_path):
    catalogue = read(tmp_path, "area\n1,5\n2,25\n")
    assert catalogue.areas.tolist() == [1.5, 2.25] and catalogue.names is None


def test_the_decimal_mark_settles_thousands(tmp_path):
    content = "name;area\na;950\nb;1,250\n"
    assert read(tmp_path, content, decimal=".").areas.tolist() == [950, 1250]
    assert read(tmp_path, content, decimal=",").areas.tolist() == [1.25, 950]


def test_points_in_a_comma_separated_file_are_decimals(tmp_path):
    assert read(tmp_path, "name,area\na,1.250\nb,2.125\n").areas.tolist() == [1.25, 2.125]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name;area\na;950\nb;1,250\n", "Row 3: '1,250' could be 1250 or 1.25"),
        ("name;area\na;950\nb;1.250\n", "Row 3: '1.250' could be 1.25 or 1250"),
        ("name,area\na,1,5\n", "Row 2 has more cells"),
        ("name,size\na,1\n", "No column is headed 'area'"),
        ("area,area (cm2)\n1,2\n", "more than one column"),
        ("name,area\na,\n", "Row 2 has no area"),
        ("area\n1\n-2\n", "Row 3: the area '-2'"),
        ("area\n1\nnan\n", "Row 3: the area 'nan'"),
        ("area\n", "0 sections"),
    ],
)
def test_what_cannot_be_read_says_why(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"sections.csv: .*{message}"):
        read(tmp_path, content)


def test_a_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "sections.xlsx"
    book.active.append(["Notes"])
    sheet = book.create_sheet("Tubes")
    for row in (["Stock"], [], [None, "Name", "Area"], [None, "007", 30], [None, "Ø20", "1,5"]):
        sheet.append(row)
    sheet.append([None, "L 40", 2.25])
    book.save(path)
    assert_clean(cl.truss.read_sections(path))

    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(ValueError, match="Several sheets"):
        cl.truss.read_sections(path)
    assert_clean(cl.truss.read_sections(path, sheet="Tubes"))


def test_the_unit_is_converted_to_that_of_the_truss(tmp_path):
    problem = cl.benchmarks.truss("truss-6").problem(read(tmp_path, "area [cm2]\n6.4516\n64.516\n"))
    assert problem.variables[0].values == (1, 10)


def test_a_catalogue_may_be_made_from_arrays():
    bars = cl.truss.Catalogue(np.array([201, 50]), np.array([16, 8]), "in2")
    assert cl.benchmarks.truss("truss-6").problem(bars).variables[0].labels == ("8", "16")
