"""The teaching guide's links show what its words say."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from cohortbook.publish.browser import open_built

# Groups are started first. Begun last, these would keep one worker busy long after the others.
pytestmark = pytest.mark.xdist_group("teaching")

LINKS = "links => links.map(link => [link.textContent, link.href])"
# What each control shows, under its name in a link and under its label.
SHOWN = """controls => controls.map(control => [control.name, control.ariaLabel ?? control.name,
    (control.selectedOptions?.[0] ?? control.closest("label, button").querySelector("output"))
        .textContent])"""


def value(text):
    number = text.replace(",", "")
    return float(number) if re.fullmatch(r"-?[\d.]+", number) else text


def test_every_link_leads_to_the_settings_that_it_names(page, built):
    open_built(page, built / "teaching.html")
    links = page.eval_on_selector_all("article a.reference", LINKS)
    assert sum("=" in words for words, _ in links) >= 30
    for words, address in sorted(set(map(tuple, links))):
        page.goto("about:blank")
        page.goto(address)
        target = urlsplit(address)
        place = page.locator(f"[id='{target.fragment}']" if target.fragment else "article h1")
        expect(place).to_be_in_viewport()
        if words.startswith("Figure "):
            expect(place).to_contain_text(f"{words}. ")
        if not target.query:
            continue
        expect(place).to_have_class(re.compile("cl-ready"))
        assert not page.locator(".stale-link").count(), address
        shown = place.locator(".sliders [name]").evaluate_all(SHOWN)
        by_name = {name: value(text) for name, _, text in shown}
        by_name["at-step"] = value(place.get_by_label("Position in the run").input_value())
        by_name["at-phase"] = place.evaluate("figure => figure.explorer.stage.phase")
        for name, text in parse_qsl(target.query):
            assert by_name[name] == value(text), address
        for name, text in re.findall(r"([^\s,][^,=]*) = ([^,]+)", words):
            assert [value(text)] == [value(row[2]) for row in shown if name in row[:2]], words


def test_every_step_has_a_folded_answer(page, built):
    open_built(page, built / "teaching.html")
    steps = page.locator("article dd", has_text="Ask:").all()
    assert len(steps) == page.inner_text("article").count("Ask:") >= 15
    for step in steps:
        expect(step.locator("details p")).to_be_hidden()
        step.get_by_text("Answer", exact=True).click()
        assert len(step.locator("details p").inner_text()) > 50
