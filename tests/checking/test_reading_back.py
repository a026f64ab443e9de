"""Whatever `solve` prints, `check` reads back as the same design."""

import io
import json
import math
import random

import pytest

import cohortlib as cl
from cohortlib.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TWINS = """Name,A (mm2),rx (mm),ry (mm)
S38,418,14.1,14.1
S51,580,19.2,19.2
R64x38,580,22.7,15.1
"""


@pytest.fixture
def roof_file(root):
    return root / "tests/sections/inputs/roof-euler.json"


@pytest.fixture
def roof(roof_file, tmp_path):
    def with_table(content):
        (tmp_path / "table.csv").write_text(content, encoding="utf-8")
        table = cl.truss.read_sections(tmp_path / "table.csv")
        return cl.truss.load(roof_file).with_sections(table)

    return with_table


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
    if result["labels"]:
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


def catalogue(rng):
    """Rows with names that repeat, or are numbers or variables, and with areas that repeat."""
    areas = [rng.choice([rng.randrange(300, 900), rng.uniform(300, 900)]) for _ in range(4)]
    names = ["DN32", "DN 32", "16", "2.50", "A1", "mm", "=1+1", "1 1/4 (STD)", "Ø42,4×3", "1e3"]
    names = rng.sample([*names, *(str(round(area)) for area in areas)], 4)
    unit, scale = rng.choice([("mm", 1), ("in", 25.4)])
    rows = [f"Name;A ({unit}2);imin ({unit})"]
    for _ in range(rng.randint(2, 9)):
        area, radius = rng.choice(areas) / scale**2, rng.randrange(12, 30) / scale
        rows.append(f"{rng.choice(names)};{area:.6g};{radius:.4g}")
    return "\n".join(rows)


def test_generated_catalogues(run, roof_file, tmp_path):
    table, labels = tmp_path / "table.csv", set()
    for seed in range(40):
        table.write_text(catalogue(random.Random(seed)), encoding="utf-8")
        result = assert_read_back(run, [roof_file, "--sections", table, "--decimal", "."], seed)
        labels |= set(result["labels"].values())
    assert any("#" in label for label in labels) and any(map(str.isdigit, labels))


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
        report = str(result)
        for printed in (report, report.replace(" ", "\xa0"), result.to_json(), result.to_dict()):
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


def test_a_truss_numbers_the_names_that_repeat(roof):
    pipes = roof("Name,A (mm2),i (mm)\nDN32,568,13.3\nDN32,431,13.7\nDN50,693,20")
    assert pipes.problem().variables[0].labels == ("DN32#1", "DN32#2", "DN50")
    verdict = cl.check(pipes, "DN32#2 DN50 DN32#1 568 (DN32)")
    assert list(verdict.design.values()) == [568, 693, 431, 568]
    with pytest.raises(ValueError, match="'DN32' is ambiguous.*DN32#1.*DN32#2"):
        cl.check(pipes, "DN32 DN50 DN32 DN32")


@pytest.mark.parametrize("design", ["S51 R64x38 S38 S38", ["S51", "R64x38", "S38", "S38"]])
def test_a_section_that_the_search_has_no_use_for_is_judged_as_itself(roof, design):
    truss = roof(TWINS)
    verdict = cl.check(truss, design)
    euler_load = math.pi**2 * 210_000 * 580 * 15.1**2 / 2574**2
    assert not verdict.feasible and verdict.rounding is False
    assert verdict.schedule["section"][:2].tolist() == ["S51", "R64x38"]
    assert verdict.schedule["utilisation"][1] == pytest.approx(61_774 / euler_load, rel=1e-3)
    assert round(max(verdict.constraints.values()) + 1, 2) == 1.49
    assert cl.check(truss, "R64x38 S51 S38 S38").feasible


def test_an_area_of_two_sections_is_refused_if_the_verdict_depends_on_it(roof):
    truss = roof(TWINS)
    for design in ("418 580 418 418", [418, 580, 418, 418]):
        with pytest.raises(ValueError, match="580 is ambiguous: it is that of S51, and of R64x38"):
            cl.check(truss, design)
    verdict = cl.check(truss, "580 S51 418 418")  # a tie holds with either
    assert verdict.feasible and "580 is ambiguous" in verdict.warnings[0]


@pytest.mark.parametrize("name", cl.benchmarks.names("design"))
def test_a_printed_result_is_as_feasible_as_the_result(name):
    result = cl.solve(cl.benchmarks.get(name), rng=0, max_evaluations=400)
    verdict = cl.check(name, str(result))
    assert result.feasible and verdict.feasible and verdict.fun == pytest.approx(result.fun)


def test_names_that_are_not_ours_are_refused():
    with pytest.raises(ValueError, match="Unknown variable 'shell'.* Ts, Th, R, L"):
        cl.check("pressure-vessel", "shell=0.8125 head=0.4375 length=42.098 radius=176.65")
