import importlib
import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import expect

import cohortlib as cl
from cohortbook.publish import browser, kernels, runtime, serve
from cohortlib.datafiles import DATA
from cohortlib.run.registry import METHODS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")
kernels.use_socket_files()
expect.set_options(timeout=browser.PATIENCE)


@pytest.fixture
def script(root, monkeypatch):
    """Imports a module of `experiments/`."""
    monkeypatch.syspath_prepend(root / "experiments")
    return importlib.import_module


@pytest.fixture(params=METHODS, scope="session")
def method(request):
    return request.param


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def mixed():
    """A problem with every kind of variable. Its optimum is 1.25, at (1.5, 2, 0.5)."""
    return cl.Problem(
        [cl.Real("x", -3, 3), cl.Integer("n", 0, 9), cl.Choice("c", [0.25, 0.5, 2])],
        lambda v: 1 + (v[0] - 1) ** 2 + (v[1] - 2) ** 2 + (v[2] - 0.5) ** 2,
        lambda v: {"least x": 1.5 - v[0], "most n": v[1] - 7},
    )


@pytest.fixture
def ten_bars():
    """The content of a truss file, without the keys that only benchmarks have."""
    content = json.loads((DATA / "trusses" / "truss-10-case1.json").read_bytes())
    return {k: v for k, v in content.items() if k not in ("id", "status", "best_known")}


def require(found, message):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


@pytest.fixture(scope="module")
def chromium():
    require(browser.chromium_path(), "Chromium was not found. Install it, or set CHROMIUM.")
    with browser.chromium() as running:
        yield running


@pytest.fixture
def page(chromium):
    """A tab that refuses outside requests, and lists its failures in `faults`."""
    page = browser.offline_page(chromium, has_touch=True)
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
