"""Trusses and tables in the shapes that people bring, through the command."""

import json
import math
import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import cohortlib as cl
from cohortlib.cli import main

TUBES = ["42.4x3.2", "76.1x3.2", "33.7x2.6", "26.9x2.3"]
PIPES = ["Pipe1-1/4STD", "Pipe2STD", "Pipe1STD", "Pipe1/2STD"]
ANGLES = ["50 50 X 5", "60 60 X 6", "40 40 X 4", "25 25 X 3"]
pytestmark = pytest.mark.filterwarnings("default::UserWarning")


@pytest.fixture
def solve(monkeypatch, capsys):
    monkeypatch.chdir(Path(__file__).parent / "inputs")

    def run(command):
        status = main(["solve", *command.split(), "--max-evaluations", "600", "--json"])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else None, err

    return run


@pytest.mark.parametrize(
    ("command", "weight", "names"),
    [
        *(
            (f"{truss}.json --sections tubes.csv", 101.04, TUBES)
            for truss in ("roof", "roof-si", "roof-si-length-only", "roof-si-capital-area")
        ),
        *(
            (f"roof.json --sections {table}", 101.04, TUBES)
            for table in (
                "designation-header.csv",
                "a-cm2.csv",
                "area-of-section.csv",
                "stacked-header.xlsx",
                "footnote.csv",
            )
        ),
        ("roof-si.json --sections unitless-mm2.csv --area-unit mm2", 101.04, TUBES),
        ("roof.json --sections is808-shape.xlsx --area-unit cm2", 102.60, ANGLES),
        ("roof.json --sections steelpy-shape.csv --area-unit in2", 95.51, PIPES),
        ("roof.json --sections aisc-shape.csv --area-unit in2 --only Type=PIPE", 95.51, PIPES),
        (
            "roof.json --sections aisc-two-unit-systems.xlsx --area-column 5 --area-unit in2",
            95.51,
            PIPES,
        ),
        (
            "roof.json --sections aisc-two-unit-systems.xlsx --area-column 9 --area-unit mm2",
            95.50,
            ["Pipe32STD", "Pipe50STD", "Pipe25STD", "Pipe15STD"],
        ),
        (
            "roof-own-radii.json --sections tubes-with-inertia.csv",
            79.75,
            ["33.7x3.6", "60.3x3.0", "33.7x2.6", "21.3x2.3"],
        ),
    ],
)
def test_the_right_weight_and_sections(solve, command, weight, names):
    status, result, err = solve(command)
    assert status == 0 and "areas from" in err
    assert result["warnings"] == []
    assert result["fun"] == pytest.approx(weight, abs=0.006)
    assert list(result["labels"].values()) == names


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("roof-euler.json --sections short-row.csv", "Row 3 has fewer cells"),
        ("triangle-duplicate-member.json", "Members 0 and 3 join the same nodes"),
        ("panel-node-on-member.json", "Member 0 passes through node 1"),
    ],
)
def test_a_slip_that_leaves_the_answer_right_brings_a_warning(solve, command, warning):
    status, result, err = solve(command)
    assert status in (0, 1) and err.count(warning) == 1
    assert any(warning in line for line in result["warnings"])


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("roof-si-no-units.json --sections tubes.csv", "in cm^2, but the truss states no unit"),
        ("roof-si-mixed-units.json --sections tubes.csv", "lengths in m but areas in cm^2"),
        ("roof-si.json --sections unitless-mm2.csv", "--area-unit"),
        ("roof.json --sections is808-shape.xlsx", "--area-unit"),
        ("roof-euler.json --sections weak-axis-unknown-heading.csv", "--radius-column"),
        ("roof-euler.json --sections zed-no-principal-axis.csv", "--radius-column"),
        ("roof-xyz.json --sections tubes.csv", "plane, and nothing holds it sideways: drop z"),
        ("roof-duplicate-node.json --sections tubes.csv", "Nodes 5 and 7 coincide"),
        ("roof-unused-node.json --sections tubes.csv", "Node 7 has no member"),
        ("roof-one-based.json --sections tubes.csv", "numbered from 0 to 6"),
        ("roof.json --sections aisc-shape.csv", "--area-unit"),
        ("roof.json --sections aisc-two-unit-systems.xlsx", "(column 5) and 'A' (column 9)"),
        ("roof.json --sections tubes.csv --area-unit mm2", "the table says cm^2"),
        ("roof.json --sections tubes.csv --only HSS*", "No row matches"),
        ("roof.json --sections tubes.csv --schedule tubes.csv", "would overwrite"),
        ("truss-6 --area-unit cm2", "give --sections"),
    ],
)
def test_a_refusal_names_its_cause(solve, command, cause):
    status, result, err = solve(command)
    assert status == 2 and result is None and cause in err


def test_a_truss_that_is_all_but_a_mechanism_is_not_feasible(solve):
    status, result, _ = solve("panel-rounded-node.json")
    assert status == 1 and not result["feasible"]


def test_a_stated_ratio_never_lets_a_section_pass_its_own_euler_load(solve):
    _, result, _ = solve("roof.json --sections tubes-with-inertia.csv")
    inputs = Path(__file__).parent / "inputs"
    table = cl.truss.read_sections(inputs / "tubes-with-inertia.csv")
    own = cl.truss.load(inputs / "roof-own-radii.json").with_sections(table)
    assert own.analyse(result["x"]).utilisation.max() <= 1


@pytest.mark.parametrize(
    ("table", "rafter", "second_moment"),
    [
        (
            "weak-axis-unknown-heading.csv --radius-column iy0 --name-column 1",
            "L80x6",
            924 * 15.8**2,
        ),
        ("weak-axis-unit-slip.csv", "I120", 263_269),
    ],
)
def test_the_rafter_is_below_its_euler_load(solve, table, rafter, second_moment):
    status, result, _ = solve(f"roof-euler.json --sections {table}")
    assert (status, result["warnings"], result["labels"]["A1"]) == (0, [], rafter)
    assert math.pi**2 * 210_000 * second_moment / 2574**2 > 61_774


def test_a_tie_is_not_sized_from_a_short_row(solve):
    with pytest.warns(UserWarning, match="Row 3"):
        areas = cl.truss.read_sections("short-row.csv").areas_in("mm2")
    assert areas[areas >= 75_000 / 160].tolist() == [564]


def test_the_schedule_says_what_governs(solve, tmp_path, capsys):
    solve(f"roof.json --sections tubes.csv --schedule {tmp_path / 'schedule.csv'}")
    schedule = pd.read_csv(tmp_path / "schedule.csv")
    assert schedule["section"][:4].tolist() == TUBES
    assert schedule["check"][:4].tolist() == ["tension", "buckling", "buckling", "tension"]
    assert schedule["utilisation"][0] == pytest.approx(54_000 / 394 / 160)  # by statics
    assert schedule["weight"].iloc[-1] == pytest.approx(schedule["weight"][:4].sum())
    main(["solve", "roof.json", "--sections", "tubes.csv", "--max-evaluations", "600"])
    assert re.search(r"buckling +member \d", capsys.readouterr().out)


@pytest.mark.filterwarnings("error")
def test_a_schedule_is_safe_in_a_spreadsheet_however_it_is_saved(solve, tmp_path):
    table, saved = tmp_path / "table.csv", tmp_path / "schedule.csv"
    table.write_text("Name,Area (mm2)\n=1+1,400\nØ76×3,800\n", encoding="utf-8")
    command = ["solve", "roof.json", "--sections", str(table), "--max-evaluations", "50"]
    assert main([*command, "--schedule", str(saved)]) == 0
    by_command = saved.read_bytes()
    roof = cl.truss.load("roof.json").with_sections(cl.truss.read_sections(table))
    schedule = roof.schedule([400, 800, 400, 400])
    schedule.round(2).to_csv(saved)
    for content in (by_command, saved.read_bytes()):
        assert content.startswith(b"\xef\xbb\xbf")
        assert ",'=1+1," in content.decode() and ",Ø76×3," in content.decode()
    assert schedule["section"][0] == "=1+1"


@pytest.fixture
def odd_schedule(read, roof):
    table = read("Name,Area (mm2)\n=1+1,400\nA_1 & B,800\n")
    return roof.with_sections(table).schedule([400, 800, 400, 400])


def test_a_name_is_text_in_a_workbook(odd_schedule, tmp_path):
    odd_schedule.to_excel(tmp_path / "one.xlsx", index=False)
    with pd.ExcelWriter(tmp_path / "two.xlsx", engine="openpyxl") as writer:
        odd_schedule.to_excel(writer, sheet_name="Roof", index=False)
        writer.sheets["Roof"]["K1"] = "=SUM(E2:E5)"
        odd_schedule.to_excel(writer, sheet_name="Roof", index=False, startrow=9)
    for name in ("one.xlsx", "two.xlsx"):
        sheet = openpyxl.load_workbook(tmp_path / name).active
        assert sheet["B2"].data_type == "s" and sheet["B2"].value.lstrip("'") == "=1+1"
        assert sheet["C2"].value == 400
    assert (sheet["B11"].value, sheet["B11"].data_type, sheet["K1"].data_type) == ("=1+1", "s", "f")


def test_a_name_is_text_in_latex(odd_schedule):
    assert r"A1 & A\_1 \& B & 800" in odd_schedule.to_latex(index=False)
