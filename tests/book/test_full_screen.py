"""Every explorer can be shown on a projector, and worked with a clicker."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from cohortbook.publish.browser import jupyterlab, open_built, open_live

BOOK = sorted((Path(__file__).parents[2] / "book").glob("*.ipynb"))
WITH_EXPLORERS = [path.stem for path in BOOK if '"explore(' in path.read_text("utf-8")]
SMALLEST_TYPE = """frame => Math.min(
    ...[...frame.querySelectorAll(".cl-stage :is(text, .cl-heading b)")].map(
        words => parseFloat(getComputedStyle(words).fontSize) * words.currentCSSZoom))"""


@pytest.mark.parametrize("name", WITH_EXPLORERS)
def test_an_explorer_fills_the_screen_and_follows_the_keys(page, built, name):
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.emulate_media(reduced_motion="reduce")
    for explorer in open_built(page, built / f"{name}.html"):
        explorer.get_by_role("button", name="Full screen").click()
        assert explorer.bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
        assert explorer.evaluate(SMALLEST_TYPE) >= 20
        assert explorer.evaluate("frame => frame.scrollHeight") == 1080
        for keys in (("ArrowRight", "ArrowLeft"), ("PageDown", "PageUp")):
            pictures = set()
            for key in keys * 2:
                page.keyboard.press(key)
                pictures.add(explorer.locator(".cl-stage").inner_html())
            assert len(pictures) == 2 and page.url.endswith(f"{name}.html")
        page.keyboard.press("Escape")
        expect(page.locator(".cl-full")).to_have_count(0)


def test_so_does_one_in_jupyterlab(page, root, tmp_path):
    shutil.copy(root / "book" / "ci.ipynb", tmp_path)
    with jupyterlab(tmp_path) as address:
        player, sliders, *_ = open_live(page, address.format("ci.ipynb"))
        page.set_viewport_size({"width": 1920, "height": 1080})
        for explorer, changing in ((player, ".cl-status"), (sliders, ".widget-readout")):
            explorer.get_by_role("button", name="Full screen").click()
            assert explorer.bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
            words = explorer.locator(changing).first
            before = words.text_content()
            page.keyboard.press("ArrowRight")
            expect(words).not_to_have_text(before, timeout=30_000)
            explorer.get_by_role("button", name="Leave full screen").click()
