"""Judging designs that were found elsewhere."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import cohortlib as cl
from cohortlib.cli import main

TEN = [33.5, 1.62, 22.9, 14.2, 1.62, 1.62, 7.97, 22.9, 22, 1.62]
VESSEL = {"Ts": 0.8125, "Th": 0.4375, "R": 42.098, "L": 176.65}


@pytest.mark.parametrize("name", cl.benchmarks.names() + cl.benchmarks.larger())
def test_every_best_known_design_is_feasible_and_as_good_as_itself(name):
    verdict = cl.check(name, cl.benchmarks.info(name).best_x)
    assert verdict.feasible and abs(verdict.gap) < 1e-6 and verdict.rounding is None
    assert (verdict.schedule is not None) == name.startswith("truss")


@pytest.mark.parametrize(
    "design",
    [
        "0.8125,0.4375,42.098,176.65",
        "0.8125 0.4375\t42.098\n176.65\r\n",
        "x* = (0.8125; 0.4375; 42.098; 176.65)",
        "[8.125e-1, 4.375 × 10⁻¹, 4.2098×10^1, 1.7665E+2]",
        "0,8125\u00a00,4375\u200942,098 176,65",
        "L = 176.65 in, R = 42.098 in, Th = 0.4375 in, Ts = 0.8125 in",
        "l: 176.65, r: 42.098, T_h: .4375, T_s: .8125",
        "R\tL\tTs\tTh\n42.098\t176.65\t0.8125\t0.4375",
        "| x₁ | 0.8125 | x₃ | 42.098 |\n| x₂ | 0.4375 | x₄ | 176.65 |",
        dict(reversed(VESSEL.items())),
        pd.Series(VESSEL)[::-1],
        np.array(list(VESSEL.values())),
    ],
)
def test_a_design_is_read_however_it_is_pasted(design):
    verdict = cl.check("pressure-vessel", design)
    assert verdict.design == VESSEL and verdict.feasible


@pytest.mark.parametrize("minus", ["-", "−", "–", "− "])
def test_typeset_minus_signs(minus):
    assert cl.check("rosen-suzuki", f"0 1 2 {minus}1").fun == -44


def test_areas_that_a_paper_counts_from_one_are_put_in_order_and_that_is_said():
    pairs = [f"A{k + 1} {TEN[k]} A{k + 6} {TEN[k + 5]}" for k in range(5)]
    verdict = cl.check("truss-10-case1", "\n".join(pairs))
    assert list(verdict.design.values()) == TEN
    assert verdict.warnings == ["A1 to A10 were taken, in order, for A0 to A9."]


def test_entries_are_read_by_name():
    metal = cl.Category("metal", ["steel", "cast iron"])
    tube = cl.Choice("tube", [3, 5], labels=["CHS 42.4x3", "CHS 42.4x3.2"])
    problem = cl.Problem([metal, tube], sum)
    for design in ("cast iron, CHS 42.4x3.2", {"tube": "CHS 42.4x3.2", "metal": "cast iron"}):
        assert cl.check(problem, design).design == {"metal": 1, "tube": 5}


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ("0.8125, 0.4375, 42.098", "4 variables .* 3 values"),
        ("0.8125, 0.4375, 42.098, 1,176.65", "5 values"),
        ("", "0 values"),
        ("R=42 L=176 Ts=.8125 Tx=.4375", "Unknown variable 'Tx'"),
        ("R=42 L=176 Ts=.8125 Ts=.4375", "twice"),
        ("R=42 176 .8125 .4375", "every value"),
        ([0.8125, 0.4375, np.nan, 176], "value of 'R'"),
        ("0.8125 0.4375 1e999 176", "finite"),
    ],
)
def test_a_design_that_cannot_be_read_is_refused(design, message):
    with pytest.raises(ValueError, match=message):
        cl.check("pressure-vessel", design)


def test_each_broken_limit_is_given_with_its_size():
    verdict = cl.check("pressure-vessel", VESSEL | {"R": 45.0, "L": 100.0})
    volume = np.pi * 45**2 * 100 + 4 / 3 * np.pi * 45**3
    sizes = [verdict.constraints[name] for name in verdict.violated]
    np.testing.assert_allclose(sizes, [0.0193 * 45 / 0.8125 - 1, 1_296_000 / volume - 1])
    assert not verdict.feasible and verdict.gap < 0 and verdict.rounding is False
    assert all(f"{name} (+" in str(verdict) for name in verdict.violated)


def test_an_illegal_design_is_never_feasible_though_it_meets_every_limit():
    verdict = cl.check("truss-10-case1", [33.6, *TEN[1:]])
    assert not verdict.feasible and not verdict.violated and verdict.fun > verdict.best_known
    assert verdict.illegal == ["33.6 is not in the catalogue of 'A0'; the nearest entry is 33.5."]


@pytest.mark.parametrize(
    ("name", "design", "fault"),
    [
        ("truss-52", [4658.06] * 12, "the nearest entry is 4658.055."),
        ("pressure-vessel", [1, 1, 42, 200.00001], "is 200.00001, outside [10, 200]."),
        ("gear-train", [16.000001, 19, 43, 49], "a whole number, not 16.000001."),
    ],
)
def test_an_illegal_value_has_enough_digits_to_show_its_fault(name, design, fault):
    assert cl.check(name, design, search=0).illegal[0].endswith(fault)


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("truss-10-case1", [0] * 10),
        ("truss-10-case1", [-1] * 10),
        ("welded-beam-2", [1, 9, 1, 1, 1, 1]),
    ],
)
def test_a_design_on_which_the_model_fails_is_judged(name, design):
    verdict = cl.check(name, design)
    assert verdict.illegal and not verdict.feasible and json.loads(verdict.to_json())


@pytest.mark.parametrize(
    ("design", "could"),
    [
        ("0.8125 0.4375 42.10 176.6", True),  # rounded up, and so over the shell's limit
        ("0.8125 0.4375 42.098 176.63", True),
        ("0.81 0.44 42.098 176.65", True),  # the plates have lost their last digits
        ("0.8125 0.4375 42.1000 176.6000", False),
        ("0.80 0.44 42.098 176.65", False),
    ],
)
def test_whether_dropped_digits_could_be_the_cause(design, could):
    verdict = cl.check("pressure-vessel", design)
    assert not verdict.feasible and verdict.rounding is could
    if could:
        assert cl.check("pressure-vessel", verdict.repaired).feasible
        for text, value in zip(design.split(), verdict.repaired, strict=True):
            places = len(text.partition(".")[2])
            assert text in (f"{value:.{places}f}", f"{value:.12f}"[: len(text)])


@pytest.mark.filterwarnings("error")
def test_the_search_among_dropped_digits_keeps_its_warnings_to_itself():
    assert cl.check("pressure-vessel", "0.8125 0.4375 42.0984 176.6366").rounding


def test_the_command_exits_by_its_verdict(capsys, monkeypatch, ten_bars, tmp_path):
    (path := tmp_path / "ten.json").write_text(json.dumps(ten_bars))
    assert main(["check", str(path), "--design", ",".join(map(str, TEN))]) == 0
    assert "utilisation" in capsys.readouterr().out
    assert main(["check", "truss-10-case1", "--design", *["1.62"] * 10, "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert printed["feasible"] is False and max(printed["constraints"].values()) > 1
    assert printed["fun"] == pytest.approx(sum(row["weight"] for row in printed["schedule"][:-1]))
    assert main(["check", "rosen-suzuki", "--design", "-1,1,2,0"]) == 0
    monkeypatch.setattr("sys.stdin", io.StringIO("0\n1\n2\n−1\n"))
    assert main(["check", "rosen-suzuki", "--design", "-"]) == 0
    assert main(["check", "rosen-suzuki", "--design", "1,2"]) == 2
    assert main(["check", "rosen-suzki", "--design", "1,2"]) == 2
    assert "Did you mean 'rosen-suzuki'" in capsys.readouterr().err
