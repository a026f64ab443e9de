"""The browser and the built book, which the library's tests do without."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from cohortbook.publish import browser, kernels, runtime, serve

kernels.use_socket_files()
expect.set_options(timeout=browser.PATIENCE)

DISABLED_FEATURES = [
    # Even a headless window loads these parts of its address bar, which cost more than our page.
    "InitialWebUI",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
    # Our list replaces Playwright's, so it repeats those that change how a test runs.
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "PaintHolding",
    "SuppressFullscreenFromUnfocusedView",
]
SWITCHES = [
    "--disable-gpu",
    f"--disable-features={','.join(DISABLED_FEATURES)}",
    # No other host can be found. A route would do too, but it sends every request through Python.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
]


def require(found, message):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


@pytest.fixture(scope="module")
def chromium():
    require(browser.chromium_path(), "Chromium was not found. Install it, or set CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser.chromium_path(), args=SWITCHES)


@pytest.fixture
def page(chromium):
    """A tab that refuses outside requests, and lists its failures in `faults`."""
    page = chromium.new_page(viewport={"width": 1280, "height": 1000}, has_touch=True)
    page.set_default_timeout(browser.PATIENCE)
    page.faults = []

    def note_failure(request):
        if request.failure != "net::ERR_ABORTED":  # leaving a page cancels what it was fetching
            page.faults.append(request.url)

    page.on("requestfailed", note_failure)
    page.on("response", lambda response: response.status < 400 or page.faults.append(response.url))
    page.on("pageerror", lambda error: page.faults.append(error.message))
    yield page
    page.close()


@pytest.fixture(scope="session")
def built(root):
    """The folder of the built pages."""
    folder = root / "_build" / "html" / "book"
    require(folder.exists(), "The book is not built. Run `make book` first.")
    return folder


@pytest.fixture(scope="session")
def served(root, tmp_path_factory):
    """The address of the built pages on a static server, under a sub-path as on GitHub Pages."""
    site, folder = root / "_build" / "html", tmp_path_factory.mktemp("server")
    require((site / runtime.FOLDER).exists(), "The pages have no Python. Run `make site` first.")
    (folder / "some-project").symlink_to(site, target_is_directory=True)
    with serve.serving(folder) as address:
        yield f"{address}some-project/book/"


@pytest.fixture(scope="session")
def pdf_path(root):
    path = root / "_build" / "html" / "book.pdf"
    require(path.exists(), "The PDF is not written. Run `make site` first.")
    return path
