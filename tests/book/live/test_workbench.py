"""The workbench, in the page and as plain functions."""

import json

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import cohortlib as cl
from cohortbook import beam, workbench
from cohortbook.live.session import Session
from cohortbook.publish import listings
from cohortbook.publish.browser import offline_page, open_served, run_listing, settle, type_code

PROBLEM, METHOD, CHECK = (f"#cell-workbench-{role}" for role in ("problem", "method", "check"))
RANDOM = "def method(search):\n    while True:\n        search.evaluate(search.uniform(10))"


@pytest.fixture(scope="module")
def cells(root):
    found = listings.cells(nbformat.read(root / "book" / "workbench.ipynb", 4))
    return {cell["name"].removeprefix("workbench-"): cell for _, cell in found}


def played(cells, **codes):
    """The parts of the figure's first view, with these listings replaced."""
    sent = [
        {
            "name": name,
            "original": cells[name]["code"],
            "code": codes.get(name, cells[name]["code"]),
        }
        for name in ("imports", "problem", "method", "figure")
    ]
    request = {"cells": sent, "number": 0, "indices": [2, 2, 50, 0]}
    reply = json.loads(Session(print).answer(json.dumps(request)))
    assert "error" not in reply, (codes, reply)
    return reply["parts"]


def test_every_problem_in_the_menu_plays(cells):
    starts = cells["problem"]["starts"]
    assert len(starts) == 42
    for name, code in starts.items():
        parts = played(cells, problem=code.replace("3000", "200"))
        charts = [part["chart"] for part in parts if "chart" in part]
        if "truss" in name:
            assert [bool(chart["shape"]) for chart in charts] == [True, True, False]
        assert charts[-1]["x"]["label"] == "evaluations" and "nan" not in parts[-2]["text"].split()


def test_every_method_in_the_menu_comes_near_the_best_beam(cells):
    starts = cells["method"]["starts"]
    assert list(starts) == ["CI", "CBO", "the hybrid", "a hill climber"]
    for name, code in starts.items():
        words = played(cells, method=code)[-2]["text"]
        assert words.startswith("yours: ") and "Active limits" in words
        assert 200 <= float(words.split()[1].rstrip(",")) < (260 if name == "CBO" else 210), name


@pytest.mark.parametrize(
    "problem",
    [
        cl.Problem([cl.Real("x", 0, 1)], sum, lambda x: 1),
        cl.Problem([cl.Real("x", 0, 1), cl.Integer("n", 0, 5)], sum, maximize=True),
        cl.Problem(
            [cl.Real("x", 0, 1), cl.Category("c", ["a", "b"])], lambda x, c: x, by_name=True
        ),
        cl.Problem(
            [cl.Real("x", -1, 1), cl.Real("y", 0, 1)], lambda x: x[0] if x[0] > 0 else np.nan
        ),
    ],
    ids=["never feasible", "maximised", "a category", "fails on half"],
)
def test_an_awkward_problem_plays_with_a_method_that_ends_early(problem):
    parts = workbench.player(problem, lambda s: s.evaluate(s.uniform(7)), 100)("CBO", 6, 0.8, 0)
    assert parts[-2].startswith("yours: ")
    json.dumps([part.packed() for part in parts if hasattr(part, "packed")], allow_nan=False)


def test_the_words_beneath_the_figure_are_those_of_an_ordinary_run():
    run = cl.solve(beam(), "ci-sapf", C=5, R=0.8, rng=3, max_evaluations=900)
    words = workbench.player(beam(), lambda s: s.evaluate(s.uniform(1)), 900)("CI-SAPF", 5, 0.8, 3)
    assert f"{run.fun:.6g} cm²" in words[-1] and "stress" in words[-1].partition("Active")[2]


def test_run_plays_the_reader_s_code_and_errors_point_at_its_line(page, served):
    open_served(page, f"{served}workbench.html")
    figure, method = page.locator("figure.explorer"), page.locator(METHOD)
    page.get_by_label("Start the problem from").select_option("a truss of your own")
    run_listing(method, RANDOM)
    expect(figure).to_contain_text("yours: best so far")
    run_listing(method, RANDOM.replace("uniform", "unifrom"))
    expect(figure).to_contain_text("Line 3 of the method")

    page.get_by_label("Start the method from").select_option("a hill climber")
    expect(page.locator(".live-leftover pre")).to_contain_text("unifrom")
    run_listing(method)
    expect(figure).to_contain_text("Active limits")

    page.get_by_label("Problem", exact=True).select_option("pressure-vessel")
    page.get_by_label("Design", exact=True).fill('"0.75", "0.4375",\n"42.098", "176.65"')
    assert "infeasible" in run_listing(page.locator(CHECK), button="Check").lower()
    assert not page.faults


def test_a_link_shows_its_code_and_settings_and_runs_nothing(page, served, chromium):
    open_served(page, f"{served}workbench.html")
    type_code(page.locator(METHOD), f"{RANDOM}  # the task")
    page.get_by_label("R", exact=True).press("Home")
    page.get_by_label("rival").select_option("CBO")
    page.get_by_role("button", name="Link to this code").click()
    link = page.get_by_role("link", name="the link to your task").get_attribute("href")

    student, workers = offline_page(chromium), []
    student.on("worker", workers.append)
    open_served(student, f"{served}workbench.html")
    type_code(student.locator(METHOD), "# my own")
    student.goto("about:blank")
    open_served(student, link)
    expect(student.locator(METHOD).get_by_role("textbox")).to_contain_text("# the task")
    expect(student.locator(".live-leftover pre")).to_have_text("# my own")
    expect(student.locator(".live-arrival")).to_contain_text("has not been run")
    assert student.inner_text(".cl-settings").startswith("rival = CBO; C = 6; R = 0.3")
    assert not workers

    # Not even once Python has been started for something else.
    run_listing(student.locator(CHECK), button="Check")
    student.locator("figure.explorer").scroll_into_view_if_needed()
    settle(student)  # by when any other figure would have begun to go live
    expect(student.locator("figure .live-status")).to_be_empty()

    student.goto(link[:-30])
    expect(student.locator(".live-arrival")).to_contain_text("damaged")


def test_a_link_in_the_first_format_opens(page, served, root):
    stored = json.loads((root / "tests/releases/stored/browser-v1.json").read_text())
    open_served(page, f"{served}{stored['link']}")
    expect(page.locator(METHOD)).to_contain_text("# sent by a link")
