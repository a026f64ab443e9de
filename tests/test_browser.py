"""The built pages, and a live notebook, in headless Chromium with no network."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[1]
BUILT = ROOT / "_build" / "html" / "book"
PAGES = sorted(path for path in (ROOT / "book").iterdir() if path.suffix in (".ipynb", ".md"))
# Jupyter Book includes one script twice, and a file: page may load icons but not preload them.
HARMLESS = re.compile("THEBE_JS_URL|^file:.*/fontawesome/.*woff2")
CUT_OFF = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
PICTURES = "images => images.map(image => image.src).join()"


def require(found, message):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    return found


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    require(program, "Chromium was not found. Install it, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    """A tab that refuses outside requests, and lists its failures in `faults`."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.faults = []
    page.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), lambda r: r.abort())
    page.on("requestfailed", lambda request: page.faults.append(request.url))
    page.on("pageerror", lambda error: page.faults.append(error.message))
    yield page
    page.close()


def assert_links_lead_somewhere(page):
    links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
    for link in map(urlsplit, set(links)):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), link.path
            if link.fragment:
                assert f'id="{unquote(link.fragment)}"' in target.read_text("utf-8"), link.geturl()


def assert_every_stop_changes_the_picture(explorer):
    images = explorer.locator("img")
    for slider in explorer.locator("input").all():
        start, last = slider.input_value(), int(slider.get_attribute("max"))
        slider.press("Home")
        seen = {images.evaluate_all(PICTURES)}
        for _ in range(last):
            slider.press("ArrowRight")
            seen.add(images.evaluate_all(PICTURES))
        assert len(seen) == last + 1, slider.get_attribute("aria-label")
        slider.fill(start)


@pytest.mark.parametrize("source", PAGES, ids=lambda path: path.stem)
def test_a_built_page(page, source):
    path = BUILT / f"{source.stem}.html"
    require(path.exists(), "The book is not built. Run `make book` first.")
    assert path.stat().st_size < 5e6
    page.goto(path.as_uri())

    if page.locator("article .math").count():
        page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")
    assert not page.locator("article .math:not(:has(mjx-container)), mjx-merror").count()
    assert "$$" not in page.inner_text("article")
    assert not page.locator(".output.stderr, .output.traceback").count()
    assert page.eval_on_selector_all(
        "article img", "all => all.every(i => i.naturalWidth && i.alt)"
    )
    assert_links_lead_somewhere(page)
    assert page.locator(f"a[href$='_sources/book/{source.name}']").count()

    explorers = page.locator(".explorer").all()
    assert len(explorers) == source.read_text("utf-8").count('"explore(')
    for explorer in explorers:
        assert "computed when the book was built" in explorer.inner_text()
        assert_every_stop_changes_the_picture(explorer)

    page.eval_on_selector_all("article details", "all => all.forEach(fold => fold.open = true)")
    assert "answer(" not in page.inner_text("article")
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        fitted = "div.math mjx-container" + ", div.highlight pre" * (width == 1280)
        assert page.eval_on_selector_all(fitted, CUT_OFF) == []
    assert not [fault for fault in page.faults if not HARMLESS.search(fault)]


@pytest.fixture
def lab(browser, tmp_path):
    """The address of one chapter, alone in a folder, in a JupyterLab of its own."""
    shutil.copy(ROOT / "book" / "hybrid.ipynb", tmp_path)
    token, private = secrets.token_hex(), tmp_path / ".jupyter"
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"),
        *("--LabApp.extension_manager=readonly", f"--IdentityProvider.token={token}"),
    ]
    environment = os.environ | dict.fromkeys(folders, str(private))
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            deadline = time.monotonic() + 120
            while not list(private.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            time.sleep(1)
            url = json.loads(next(private.glob("jpserver-*.json")).read_text())["url"]
            yield f"{url}lab/tree/hybrid.ipynb?token={token}"
        finally:
            server.terminate()


def test_dragging_a_slider_in_jupyterlab_reruns_the_optimiser(page, lab):
    page.set_default_timeout(180_000)
    page.set_viewport_size({"width": 1280, "height": 9000})  # so that every cell is drawn
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    picture, slider = page.locator(".widget-html img"), page.locator(".widget-slider").nth(1)
    before = picture.get_attribute("src")

    slider.locator(".noUi-handle").drag_to(
        slider.locator(".noUi-base"), target_position={"x": 35, "y": 2}
    )
    expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    assert (
        0.5 < float(slider.locator(".widget-readout").inner_text()) < 0.8
    )  # between the page's stops
    assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count()
