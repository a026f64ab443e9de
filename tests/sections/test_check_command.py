"""`cohortlib check` reads a table of sections, and prints a schedule, as `solve` does."""

import json
from pathlib import Path

import pytest

import cohortlib as cl
from cohortlib.cli import main

pytestmark = pytest.mark.filterwarnings("default::UserWarning")
ANGLES = "roof-euler.json --sections weak-axis-unknown-heading.csv"


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(Path(__file__).parent / "inputs")
    return lambda command: (main(command.split()), *capsys.readouterr())


def test_a_solved_design_is_feasible_and_has_the_same_schedule(run):
    _, solved, taken = run("solve roof.json --sections tubes.csv --max-evaluations 600")
    status, checked, err = run(
        "check roof.json --sections tubes.csv --design 42.4x3.2 76.1x3.2 33.7x2.6 26.9x2.3"
    )
    schedule = checked.split("\n\n")[-1]
    assert (status, err) == (0, taken) and schedule == solved.split("\n\n")[-1]
    assert "76.1x3.2" in schedule and "101.04" in schedule and "NaN" not in checked


def test_python_prints_the_verdict_as_the_command_does(run):
    out = run("check truss-6 --design 30,30,30,30,30,30")[1]
    assert out == f"{cl.check('truss-6', '30,30,30,30,30,30')}\n" and "NaN" not in out


def test_the_weak_axis_decides_the_verdict(run):
    design = "--design L50x5,L60x5,L50x5,L30x3 --json"
    status, out, err = run(f"check {ANGLES} {design}")
    assert (status, out) == (2, "") and "--radius-column" in err
    status, out, _ = run(f"check {ANGLES} --radius-column iy0 {design}")
    verdict = json.loads(out)
    assert (status, verdict["warnings"]) == (1, [])
    assert verdict["schedule"][1]["utilisation"] == pytest.approx(2.47, abs=0.005)


def test_the_names_may_come_from_another_column(run, tmp_path):
    (table := tmp_path / "table.csv").write_text("Name,Code,Area (mm2)\nbig,K7,900\nsmall,K2,500\n")
    for command in ("solve --max-evaluations 50", "check --design K2,K7,K2,K2"):
        status, out, _ = run(f"{command} --name-column Code --sections {table} roof.json")
        assert status == 0 and "K7" in out and "big" not in out


def test_a_benchmark_with_other_sections_has_no_best_known_design(run):
    table = "--sections steelpy-shape.csv --area-unit in2"
    verdict = json.loads(run(f"check truss-6 {table} --json --design {'Pipe2STD ' * 6}")[1])
    assert verdict["best_known"] is None and verdict["schedule"][0]["section"] == "Pipe2STD"


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ("truss-6 --radius-column 2", "give --sections"),
        ("gear-train --sections tubes.csv", "Unknown truss"),
        ("roof.json", "no 'sections'"),
    ],
)
def test_a_refusal_names_its_cause(run, problem, cause):
    status, out, err = run(f"check {problem} --design 1,1,1,1")
    assert (status, out) == (2, "") and cause in err


@pytest.mark.parametrize(
    "command", ["solve truss-6 --max-evaluations 50", "check truss-6 --design 1,1,1,1,1,1"]
)
@pytest.mark.parametrize("option", ["--decimal ,", "--encoding cp1250", "--sheet Tubes"])
def test_an_option_of_a_missing_table_is_refused(run, command, option):
    status, out, err = run(f"{command} {option}")
    assert (status, out) == (2, "") and f"{option.split()[0]} describes a table" in err
