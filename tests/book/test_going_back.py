"""After Back, a page is as the reader left it, though the browser has loaded it afresh."""

import re

import pytest
from playwright.sync_api import expect

from cohortbook.publish.browser import open_served, wait_for_explorers

# Every control's value and what it reads, each picture, and each answer with its verdict.
STATE = """() => [...document.querySelectorAll(
    ":is(.explorer, form.task) :is(input, select, output, .cl-status, .cl-stage .figures)"
)].map(part => part.value ?? part.innerHTML)"""
REFUSE = "Object.defineProperty(window, 'sessionStorage', {get() { throw Error('refused'); }})"
SPOIL = """value => Object.keys(sessionStorage).filter(key => key.startsWith("cohortbook"))
    .map(key => sessionStorage.setItem(key, value)).length"""


def work(page, served):
    """Change one thing of each kind. Returns the page's state before and after."""
    open_served(page, f"{served}cbo.html")
    opening, figure = page.evaluate(STATE), page.locator("figure.explorer:has(select)").first
    figure.get_by_label("landscape").select_option("the hollows")
    figure.get_by_label("C", exact=True).press("End")
    figure.get_by_role("button", name="Another seed").click()
    figure.get_by_label("Position in the run").fill("7")
    figure.get_by_label("Step forward").click()
    checked, unchecked, *_ = page.locator("form.task input").all()
    checked.fill("1/2")
    checked.press("Enter")
    unchecked.fill("4.")
    page.evaluate("window.notReloaded = true")
    return opening, page.evaluate(STATE)


def state_after_back(page):
    page.go_back()
    wait_for_explorers(page)
    assert page.evaluate("window.notReloaded") is None  # the back/forward cache is off
    return page.evaluate(STATE)


def test_controls_pictures_and_answers_come_back_together(page, served):
    opening, left = work(page, served)
    assert {"1/2", "Right.", "4."} <= set(left) - set(opening)
    page.goto(f"{served}notation.html")
    open_served(page, f"{served}cbo.html")
    assert page.evaluate(STATE) == opening  # a new visit, which must not displace the first
    page.go_back()
    assert state_after_back(page) == left
    page.go_forward()
    assert state_after_back(page) == left


def test_what_was_left_outranks_the_link_that_led_there(page, served):
    open_served(page, f"{served}ci.html?R=0.3#figure-4-3")
    slider = page.locator("#figure-4-3").get_by_label("R", exact=True)
    slider.press("ArrowRight")
    left = page.evaluate(STATE)
    page.goto(f"{served}notation.html")
    assert state_after_back(page) == left
    page.reload()
    expect(slider).to_have_value("0")


@pytest.mark.parametrize(
    "stored",
    [None, '{"figure-5-3": {"query": "C=999&gone=1"}, "figure-5-1": 7}'],
    ids=["refused", "stale"],
)
def test_with_storage_refused_or_stale_the_page_opens_as_it_was_built(page, served, stored):
    stacks = []
    page.on("pageerror", lambda error: stacks.append(error.stack))
    if stored is None:
        page.add_init_script(REFUSE)
    opening, _ = work(page, served)
    page.goto(f"{served}notation.html")
    assert stored is None or page.evaluate(SPOIL, stored) == 1
    assert state_after_back(page) == opening
    assert not page.locator(".stale-link").count()
    # The theme's own scripts do fail without storage.
    assert not re.search(r"/book\.js", "".join(stacks))
