"""The built pages, in headless Chromium with no network."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import Error, expect

from cohortbook.publish.browser import offline_page, open_built, resize, settle

ROOT = Path(__file__).parents[2]
PAGES = sorted(path for path in (ROOT / "book").iterdir() if path.suffix in (".ipynb", ".md"))
# Jupyter Book includes one script twice, and a file: page may load icons but not preload them.
HARMLESS = re.compile("THEBE_JS_URL|^file:.*/fontawesome/.*woff2")
CUT_OFF = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
PICTURES_AT_EACH_STOP = """control => {
    const stage = control.closest(".explorer").querySelector(".cl-stage"), start = control.value;
    const stops = [...Array(control.length ?? Number(control.max) + 1).keys()];
    return [...stops, start].map(value => {
        control.value = value;
        control.dispatchEvent(new Event("input"));
        return stage.innerHTML;
    }).slice(0, -1);
}"""


def assert_links_lead_somewhere(page):
    links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
    for link in map(urlsplit, set(links)):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), link.path
            if link.fragment:
                assert f'id="{unquote(link.fragment)}"' in target.read_text("utf-8"), link.geturl()


def assert_every_stop_changes_the_picture(explorer):
    scrubber = explorer.get_by_label("Position in the run")
    if scrubber.is_visible():
        scrubber.press("End")
    for control in explorer.locator(".sliders :is(input, select)").all():
        name, pictures = (
            control.get_attribute("aria-label"),
            control.evaluate(PICTURES_AT_EACH_STOP),
        )
        assert len(set(pictures)) == len(pictures) >= (8 if name in ("C", "R") else 2), name
        assert not any("NaN" in picture or "undefined" in picture for picture in pictures)


@pytest.mark.parametrize("source", PAGES, ids=lambda path: path.stem)
def test_a_built_page(page, built, source):
    path = built / f"{source.stem}.html"
    assert path.stat().st_size < 3e6
    explorers = open_built(page, path)

    if page.locator("article .math").count():
        page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")
    assert not page.locator("article .math:not(:has(mjx-container)), mjx-merror").count()
    assert "$$" not in page.inner_text("article")
    assert not page.locator(".output.stderr, .output.traceback").count()
    assert not page.locator("article .cl-panel > svg:not([aria-label*='.'])").count()
    assert not page.locator("article figure.cl-figure:not([id^='figure-'])").count()
    assert_links_lead_somewhere(page)
    assert page.locator(f"a[href$='_sources/book/{source.name}']").count()

    assert len(explorers) == source.read_text("utf-8").count('"explore(')
    for explorer in explorers:
        assert_every_stop_changes_the_picture(explorer)

    page.eval_on_selector_all("article details", "all => all.forEach(fold => fold.open = true)")
    assert "answer(" not in page.inner_text("article")
    for width in (1280, 360):
        resize(page, width, 800)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        fitted = "div.math mjx-container" + ", div.highlight pre" * (width == 1280)
        assert page.eval_on_selector_all(fitted, CUT_OFF) == []
    assert not [fault for fault in page.faults if not HARMLESS.search(fault)]


def test_the_browser_finds_no_host_but_its_own_address(page, served):
    with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
        page.goto(served.replace("127.0.0.1", "localhost"))


def test_a_still_stands_in_without_javascript(chromium, built):
    page = offline_page(chromium, java_script_enabled=False)
    page.goto((built / "ci.html").as_uri())
    explorer = page.locator(".explorer").first
    assert explorer.locator(".cl-still .cl-picture:visible").count() == 3
    assert not explorer.locator(":is(input, button):visible").count()


def test_a_printed_page_has_its_number_and_settings_and_no_controls(page, built):
    explorer = open_built(page, built / "ci.html")[0]
    explorer.get_by_label("R", exact=True).press("Home")
    page.emulate_media(media="print")
    settle(page)
    assert page.locator("h1:visible").inner_text().startswith("4. ")
    assert "R = 0.3" in explorer.inner_text()
    assert explorer.locator(".cl-panel > svg:visible").count() == 3
    assert not page.locator("article :is(input, button, summary):visible").count()


@pytest.mark.parametrize(("motion", "button"), [("no-preference", "Pause"), ("reduce", "Play")])
def test_the_welcome_page_plays_by_itself_unless_motion_is_reduced(chromium, built, motion, button):
    page = offline_page(chromium, reduced_motion=motion)
    (explorer,) = open_built(page, built / "intro.html")
    # It decides whether to play as it comes into view.
    page.wait_for_function("figure => figure.explorer.stage.visible", arg=explorer.element_handle())
    expect(explorer.locator(".cl-play")).to_have_text(button)


def test_figures_follow_the_dark_theme(chromium, built):
    colours = []
    for theme in ("light", "dark"):
        page = offline_page(chromium, color_scheme=theme)
        open_built(page, built / "problems.html")
        words = [
            page.locator(f"{kind} text:visible").first for kind in (".cl-picture", ".cl-stage")
        ]
        colours.append({text.evaluate("e => getComputedStyle(e).fill") for text in words})
    assert [len(shades) for shades in colours] == [1, 1] and colours[0] != colours[1]
