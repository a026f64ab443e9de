"""What a page's Python does with a listing, tested on the desktop."""

import json

import pytest

from cohortbook.live import screen
from cohortbook.live.session import Session
from cohortlib.explore import Slider

EXPLORER = """
from cohortlib.explore import Seeds, Slider, explore
explore(lambda R, seed: [f"{scale * R} {seed}"], R=Slider([0.5, 0.9], 0.9, 0.1), seed=Seeds([0], 0))
"""


def run(*codes, **more):
    """Each cell is its code, or the book's code and the reader's. Cells are named by number."""
    pairs = [code if isinstance(code, tuple) else (code, code) for code in codes]
    cells = [{"name": str(k), "original": a, "code": b} for k, (a, b) in enumerate(pairs)]
    outputs = []
    reply = json.loads(Session(outputs.append).answer(json.dumps({"cells": cells, **more})))
    outputs = list(map(json.loads, outputs))
    printed = "".join(output["text"] for output in outputs if output["kind"] == "print")
    return reply | {"outputs": outputs, "printed": printed}


def places(found):
    return [(place["cell"], place["line"]) for place in found]


def test_only_the_earlier_code_that_is_needed_runs_and_it_runs_silently():
    reply = run("a = 2\nprint(a)\nimport absent", "b = 1 / 0", "c = a + 1", "c * 10")
    assert reply["printed"] == "30\n" and reply["used"] == ["0", "2"]


def test_an_edit_reaches_a_later_listing_even_by_a_side_effect():
    edit = "rows = [1]\nlist.append(rows, extra)"
    assert run("extra = 5", ("rows = [1]", edit), "print(rows)")["printed"] == "[1, 5]\n"


def test_a_mistake_stops_only_the_listings_that_need_it():
    broken = ("a = 1", "\na = (1")
    assert run(broken, "print(7)")["printed"] == "7\n"
    error = run(broken, "print(a)")["error"]
    assert error["message"].startswith("SyntaxError") and places(error["places"]) == [("0", 2)]


@pytest.mark.parametrize("code", ["x = 1\nreturn x", "x = 1\n  y = 2", "x = 1\nnonlocal x"])
def test_any_syntax_error_names_the_reader_s_line(code):
    assert places(run(("", code))["error"]["places"]) == [("0", 2)]


def test_an_error_lists_the_reader_s_lines_and_none_of_ours():
    model = "import cohortlib as cl\ndef f(x):\n    return widht"
    reply = run(model, "print('before')\ncl.solve(cl.Problem([cl.Real('x', 0, 1)], f))")
    assert places(reply["error"]["places"]) == [("1", 2), ("0", 3)]
    assert "NameError" in reply["error"]["message"] and reply["printed"] == "before\n"


def test_a_claim_of_the_book_that_an_edit_breaks_is_a_finding():
    book = "x = [1]\nfor _ in range(3):\n    assert x[0] == 1\nprint('on')"
    for edit in ("x = [2]", "x = []"):  # false, and not even computable
        reply = run((book, book.replace("x = [1]", f"\n{edit}")))
        assert places(reply["claims"]) == [("0", 4)] and reply["printed"] == "on\n"
        assert "error" not in reply


def test_an_assertion_of_the_reader_s_own_raises():
    assert run(("assert 1", "assert 0"))["error"]["message"] == "AssertionError"


def test_no_run_sees_the_names_of_another():
    session = Session(print)
    for code in ("left = 1", "left"):
        request = {"cells": [{"name": "0", "original": "", "code": code}]}
        reply = json.loads(session.answer(json.dumps(request)))
    assert "NameError" in reply["error"]["message"]


def test_exit_ends_only_the_run():
    assert "SystemExit" in run("raise SystemExit(3)")["error"]["message"]


@pytest.mark.parametrize("flood", ["print('x' * 10**7)", "for k in range(10**5): print(k)"])
def test_a_flood_is_cut_off_and_keeps_its_ending(flood):
    reply = run(f"{flood}\nprint('the result')")
    assert len(reply["printed"]) < 1.1 * screen.MOST_LETTERS
    assert len(reply["outputs"]) < 1.1 * screen.MOST_WRITES
    assert reply["printed"].endswith("the result\n")


def test_a_flood_of_figures_is_refused():
    reply = run("from cohortlib.explore import show\nwhile True: show('a')")
    assert len(reply["outputs"]) == screen.MOST_FIGURES and "at most" in reply["error"]["message"]


def test_a_table_travels_as_text():
    (table,) = run("from cohortbook import table\ntable([{'a': -1.5}, {'b': '<i>'}])")["outputs"]
    assert table["rows"] == [["−1.5", "–"], ["–", "<i>"]] and table["numeric"] == [True, False]


def test_a_view_needs_no_run_before_it():
    (output,) = run("scale = 10", EXPLORER)["outputs"]
    assert [c["stops"] for c in output["controls"]] == [["0.5", "0.6", "0.7", "0.8", "0.9"], None]
    assert run("scale = 10", EXPLORER, number=0, indices=[1, 77])["parts"] == [{"text": "6.0 77"}]


def test_live_stops_hold_the_stored_ones_and_keep_whole_numbers_whole():
    assert screen.live_stops(Slider([4, 7, 10], 4, 2)) == [4, 6, 7, 8, 10]
    assert {type(stop) for stop in screen.live_stops(Slider([4, 10], 4, 2))} == {int}
    with pytest.raises(ValueError, match="cannot move by"):
        screen.live_stops(Slider([0, 1], 0, 1e-9))
