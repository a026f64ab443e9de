"""Whatever `solve` prints, `check` reads back as the same design."""

import io
import json

import pytest

import cohortlib as cl
from cohortlib.cli import main


@pytest.fixture
def run(capsys, monkeypatch):
    def command(*arguments, stdin=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(stdin))
        return main(list(map(str, arguments))), capsys.readouterr().out

    return command


def assert_read_back(run, problem, seed):
    """`problem` is the command's arguments. Returns the result, as JSON gives it."""
    solve = ["solve", *problem, "--method", "cbo", "--max-evaluations", 30, "--seed", seed]
    status, as_json = run(*solve, "--json")
    result, report = json.loads(as_json), run(*solve)[1]
    rows = report.partition("\ndesign\n")[2].partition("\n\n")[0]
    texts = [report, as_json, rows]
    if len(result["labels"]) == len(result["x"]):
        texts.append(json.dumps(result["labels"], ensure_ascii=False))
    for text in texts:
        checked, out = run("check", *problem, "--design", "-", "--json", stdin=text)
        assert checked == status, (seed, text)
        verdict = json.loads(out)
        assert (verdict["design"], verdict["labels"]) == (result["design"], result["labels"])
        assert verdict["fun"] == pytest.approx(result["fun"], rel=1e-12)
        assert verdict["constraints"] == pytest.approx(result["constraints"])
    return result


@pytest.mark.parametrize(("seed", "name"), list(enumerate(cl.benchmarks.names())))
def test_the_forty_problems(run, name, seed):
    assert_read_back(run, [name], seed)


def test_an_optimum_is_printed_with_the_digits_that_keep_it_feasible(run):
    report = run("solve", "welded-beam-1", "--max-evaluations", 300)[1]
    assert run("check", "welded-beam-1", "--design", report)[0] == 0


def test_a_result_in_python():
    problem = cl.Problem(
        [
            cl.Category("the metal", ["cast iron", "7", "= odd ("]),
            cl.Choice("d", [10, 12, 16], "mm", ["d12", "d12", "10"]),
            cl.Choice("third", [1 / 3, 2 / 3], "m"),
            cl.Integer("m", -5, 5, "kg"),
        ],
        sum,
    )
    for seed in range(20):
        result = cl.solve(problem, "cbo", rng=seed, max_evaluations=1)
        for printed in (str(result), result.to_json(), result.to_dict()):
            verdict = cl.check(problem, printed)
            assert verdict.feasible and list(verdict.design.values()) == result.x.tolist()
            assert "only the design was read" in str(verdict)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("  Th ", "  Tx ", "Cannot read 'Tx .* as the value of 'Th' in in"),
        (" in\n", " mm\n", "as the value of 'Ts' in in"),
        ("design\n", "design\n  n  3\n", "has 5 rows"),
        ("design\n", "design\ndesign\n", "several results"),
    ],
)
def test_a_report_that_does_not_fit_is_refused(old, new, cause):
    result = cl.solve(cl.benchmarks.get("pressure-vessel"), "cbo", rng=0, max_evaluations=10)
    with pytest.raises(ValueError, match=cause):
        cl.check("pressure-vessel", str(result).replace(old, new))


def bars(labels, areas):
    return cl.Problem([cl.Choice(name, areas, "mm^2", labels) for name in "pq"], sum)


@pytest.mark.parametrize(
    ("design", "areas"),
    [
        ("16 8", [201, 50]),
        ("16 50", [201, 1963]),
        ("201 50", [201, 50]),
        ("50 mm2, 1963 (50)", [50, 1963]),
        ({"p": "16", "q": "8"}, [201, 50]),
        ([50, 50], [50, 50]),
    ],
)
def test_names_that_are_numbers(design, areas):
    verdict = cl.check(bars(["8", "16", "50"], [50, 201, 1963]), design)
    assert list(verdict.design.values()) == areas


@pytest.mark.parametrize(
    ("labels", "design", "advice"),
    [
        (["8", "16", "50"], "50 50", r"'1963 \(50\)' or '50 \(8\)'"),
        (["DN8", "DN32", "DN32"], "DN8 DN32", r"'201 \(DN32\)' or '1963 \(DN32\)'"),
    ],
)
def test_a_name_with_two_meanings_is_refused(labels, design, advice):
    with pytest.raises(ValueError, match=f"ambiguous.*{advice}"):
        cl.check(bars(labels, [50, 201, 1963]), design)
