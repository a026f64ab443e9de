"""Exercises check themselves, on the built pages and on the sheets."""

import re
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from cohortbook import marking
from cohortbook.live import slicing
from cohortbook.publish import contents, sheets
from cohortbook.publish.browser import open_built

BOOK = contents.pages(Path(__file__).parents[2])
CHAPTERS = [page.name for page in BOOK if "## Exercises" in page.source.read_text("utf-8")]
# With these, a solution hands its answers to the sheet.
HAND_IN = """
handed_in = []
def ask(label, value, unit="", within=None): handed_in.append(value)
def ask_function(function, *cases): handed_in.append(function)
"""


def exercises_of(built, name):
    executed = built.parents[1] / "jupyter_execute" / "book" / f"{name}.ipynb"
    return list(sheets.exercises(nbformat.read(executed, 4)))


def enter(form, text):
    form.locator("input").fill(text)
    form.get_by_role("button", name="Check").click()
    return form.locator("output").inner_text()


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_page_tells_a_wrong_answer_from_a_right_one(page, built, name):
    open_built(page, built / f"{name}.html")
    exercises, cells = exercises_of(built, name), page.locator(".cell.exercise").all()
    assert sum(any("value" in task for task in e.tasks.values()) for e in exercises) >= 2
    for exercise, cell in zip(exercises, cells, strict=True):
        tasks = [task for task in exercise.tasks.values() if "value" in task]
        for task, form in zip(tasks, cell.locator("form").all(), strict=True):
            value = task["value"]
            assert enter(form, f"{value + 1.1 * (task['within'] or 1)}").startswith("Not yet")
            assert enter(form, f"{value:.10g}".replace(".", ",")) == "Right."
        if exercise.tasks:
            expect(cell.locator("details").first).to_have_class("hint")
        cell.get_by_text("Show the solution").click()
        expect(cell.locator("details.hide > div").first).to_have_class(re.compile("cell_output"))
        assert "assert " not in cell.inner_text()
    assert page.locator(f"a[href='../exercises/{name}.ipynb']").is_visible()


def test_a_box_reads_numbers_as_people_write_them(page, built):
    open_built(page, built / "ci.html")
    form = page.locator("form.task", has_text=" cm").first
    form.evaluate("form => Object.assign(form.dataset, {value: -1250.5, within: 1})")
    for text in ("-1250.5", "−1,250.5", "-1.250,5", "-1 250,5 cm", "-1,250", "-1.25e3", "-2501/2"):
        assert enter(form, text) == "Right.", text
    for text in ("1250.5", "-12,50", "0/0", "1/0"):
        assert enter(form, text).startswith("Not yet"), text
    for text in ("", "-", "many", "1,2,3", "1/2/3"):
        assert enter(form, text).startswith("Type one number"), text


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_sheet_fails_when_empty_and_passes_with_the_solutions(built, tmp_path, name):
    sheet = nbformat.read(built.parent / "exercises" / f"{name}.ipynb", 4)
    assert not any(re.search(r"# Solution|\banswer\(|\bask\(", c.source) for c in sheet.cells)
    checks = [cell.source for cell in sheet.cells if "check" in cell.metadata.get("tags", [])]
    assert len(checks) >= 2

    solutions = slicing.statements("\n".join(e.solution for e in exercises_of(built, name)))
    needed = slicing.needed(solutions, [s for s in solutions if s.calls("ask", "ask_function")])
    sheet.cells.append(
        new_code_cell(HAND_IN + slicing.listing(filter(needed.__contains__, solutions)))
    )
    for k, check in enumerate(checks):
        blank = re.fullmatch(r'check\("\w+", (\w+)\)', check)[1]
        sheet.cells.append(new_code_cell(f"{blank} = handed_in[{k}]\n{check}"))
    nbclient.execute(sheet, cwd=tmp_path, timeout=300)

    verdicts = [
        cell.outputs[0].data["text/plain"]
        for cell in sheet.cells
        if cell.source.endswith(tuple(checks))
    ]
    assert [verdict[:7] for verdict in verdicts] == ["Not yet"] * len(checks) + ["Right."] * len(
        checks
    )


def test_a_check_says_what_is_off():
    tasks = {
        "1": {"value": 0.5, "within": 0.01, "unit": "cm"},
        "2": {"function": "double", "cases": [[[[1, 2]], [2, 4]]]},
    }
    check = marking.checker(marking.seal(tasks))
    assert check("1", np.float32(0.505)) and check("2", lambda x: 2 * x)
    for name, given, words in [
        ("1", 0.52, "It is not 0.52 cm."),
        ("1", (0, 5), "a half is 0.5"),
        ("1", float("nan"), "It is not nan"),
        ("2", [2, 4], "Pass the function itself"),
        ("2", lambda x: x + 1, "double([1, 2])[1] should be 4, but is 3."),
        ("2", lambda x: x[:1], "should have 2 entries"),
        ("2", lambda x: x[2], "raised IndexError"),
    ]:
        verdict = check(name, given)
        assert not verdict and words in verdict.message


def test_a_listing_leaves_out_the_checks_and_what_only_they_need():
    solution = (
        "# Solution\nx = 2\nexpected = 4\ny = x * x\nassert y == expected\n"
        "ask('y', y)\nanswer(f'It is {y}.')"
    )
    assert sheets.working(solution) == "x = 2\ny = x * x"
