import json

import pandas as pd
import pytest

import cohortlib as cl
from cohortlib.cli import main

QUICK = ["--max-evaluations", "300"]


@pytest.fixture(autouse=True)
def in_a_folder_with_a_truss(tmp_path, monkeypatch, ten_bars):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=bridge.json").write_text(json.dumps(ten_bars))


def test_list(capsys):
    assert main(["list"]) == 0
    lines = capsys.readouterr().out.splitlines()[1:]
    assert [line.split()[0] for line in lines] == cl.benchmarks.names()
    assert sum("stand-in" in line for line in lines) == 2


def test_a_start_is_written_as_for_check(capsys):
    command = ["solve", "pressure-vessel", "--json", "--max-evaluations", "1", "--x0"]
    assert main([*command, "L=180 R=42 Th=0.4375 Ts=0.8125"]) == 0
    assert json.loads(capsys.readouterr().out)["x"] == [0.8125, 0.4375, 42, 180]
    assert main([*command, "0.8,0.4375,42,180"]) == 2
    assert "not in the catalogue of 'Ts'" in capsys.readouterr().err


def test_with_no_budget_the_command_stops_when_it_is_done(capsys):
    assert main(["solve", "i-beam", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["status"] == "converged"


def test_json_is_the_result_of_the_same_call(capsys):
    assert main(["solve", "cantilever", "--method", "cbo", "--seed", "4", "--json", *QUICK]) == 0
    result = cl.solve(cl.benchmarks.get("cantilever"), "cbo", rng=4, max_evaluations=300)
    assert json.loads(capsys.readouterr().out) == result.to_dict()


def test_a_truss_file_with_sections_and_a_plot(tmp_path, capsys):
    (tmp_path / "s.csv").write_text("name,area (in2)\nthin,2\nthick,35\n")
    assert main(["solve", "=bridge.json", "--sections", "s.csv", "--plot", "p.png", *QUICK]) == 0
    assert "35 in^2 (thick)" in capsys.readouterr().out
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_an_infeasible_result_exits_non_zero(tmp_path, capsys):
    (tmp_path / "s.csv").write_text("area (in2)\n0.1\n")
    assert main(["solve", "truss-6", "--sections", "s.csv", "--plot", "p.svg"]) == 1
    assert "INFEASIBLE" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "truss6"], "Did you mean 'truss-6'"),
        (["solve", "absent.json"], "absent.json: No such file"),
        (["solve", "truss-6", "--method", "cob"], "Did you mean 'cbo'"),
        (["solve", "truss-6", "--sections", "=bridge.json"], "No column is headed 'area'"),
        (["solve", "knapsack", "--sections", "s.csv"], "Unknown truss 'knapsack'"),
        (["solve", "truss-6", "--plot", "nowhere/p.png"], "Cannot write"),
        (["solve", "truss-6", "--plot", "p.doc"], "--plot needs"),
        (["study", "truss-6", "--seeds", "0"], "seeds must"),
        (["study", "truss-6", "--out", "a", "--csv", "a"], "would overwrite"),
    ],
)
def test_bad_input_is_one_line(arguments, message, capsys):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert message in err and not out and err.count("\n") == 1


def test_study(capsys):
    files = ["--out", "s.jsonl", "--csv", "s.csv"]
    arguments = ["=bridge.json", "dynamic", "--seeds", "2", "--workers", "1", "-R", "0.8"]
    assert main(["study", *arguments, *files, *QUICK]) == 0
    out, err = capsys.readouterr()
    assert "stand-in" in out and "16/16" in err
    assert len(cl.study.load("s.jsonl")) == 16
    assert set(pd.read_csv("s.csv")["problem"]) == {"'=bridge.json", "dynamic"}
