"""Driving the book in headless Chromium, for its tests, its timings and the README's picture."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

#: How long to wait for what must happen, in milliseconds. Only a failure waits it out.
PATIENCE = 120_000

_DISABLED_FEATURES = [
    # Even a headless window loads these parts of its address bar, which cost more than our page.
    "InitialWebUI",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
    # Our list replaces Playwright's, so it repeats those that change how a page behaves.
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "PaintHolding",
    "SuppressFullscreenFromUnfocusedView",
]
_SWITCHES = [
    "--disable-gpu",
    f"--disable-features={','.join(_DISABLED_FEATURES)}",
    # No other host can be found. A route would do too, but it sends every request through Python.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
]
_KERNEL_IDLE = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
)
_SETTLED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    await frame();
    await document.fonts.ready;
    const transitions = document.getAnimations().filter(each => each instanceof CSSTransition);
    await Promise.allSettled(transitions.map(each => each.finished));
    // A chart learns its new size at the end of one frame, and is drawn in the next.
    for (let count = 0; count < 3; count++) await frame();
    return true;
}"""


def chromium_path() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=_SWITCHES)


def offline_page(browser: Browser, width: int = 1280, **settings: object) -> Page:
    """A tab of the browser from `chromium`, which can reach no other host."""
    page = browser.new_page(viewport={"width": width, "height": 1000}, **settings)  # type: ignore[arg-type]
    page.set_default_timeout(PATIENCE)
    return page


def settle(page: Page) -> None:
    """Wait until the layout, and the charts that follow it, have caught up with the last change."""
    page.wait_for_function(_SETTLED)


def resize(page: Page, width: int, height: int) -> None:
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function(f"innerWidth == {width} && innerHeight == {height}")
    settle(page)


def wait_for_explorers(page: Page) -> None:
    """They start after the page has loaded, and the formulas above them then move them."""
    page.wait_for_function("!document.querySelector('.explorer:not(.cl-ready)')")
    page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true) ?? true")
    settle(page)


def open_built(page: Page, path: Path) -> list[Locator]:
    """Open a built page, and return its explorers once they are running."""
    page.goto(path.as_uri())
    wait_for_explorers(page)
    return page.locator(".explorer").all()


def open_served(page: Page, address: str) -> None:
    """Open a page from a server, and wait until its listings and explorers can be used."""
    page.goto(address)
    page.wait_for_function("document.querySelector('.live-note')?.chapter")
    wait_for_explorers(page)


def run_listing(cell: Locator, code: str | None = None, button: str = "Run") -> str:
    """Run a cell's listing, with `code` typed in its place, and return what it shows."""
    cell.evaluate("cell => cell.querySelectorAll('details.hide').forEach(fold => fold.open = true)")
    if code is not None:
        type_code(cell, code)
    cell.get_by_role("button", name=button, exact=True).click()
    cell.locator(".live-bar").get_by_role("button", name="Stop").wait_for(state="hidden")
    return "".join(cell.locator(".live-output").all_inner_texts())


def type_code(cell: Locator, code: str) -> None:
    # In one step, since an editor may replace the plain box at any moment.
    cell.evaluate("cell => cell.querySelector('.cell_input [role=textbox]').focus()")
    cell.locator(".cm-content:focus").press("ControlOrMeta+a")
    cell.page.keyboard.insert_text(code)


def _listening_at(runtime_folder: Path) -> str | None:
    """A server's address, once it takes connections. It writes its file before it does."""
    try:
        server = json.loads(next(runtime_folder.glob("jpserver-*.json")).read_text())
        socket.create_connection(("127.0.0.1", server["port"])).close()
    except (StopIteration, json.JSONDecodeError, OSError):
        return None
    return server["url"]


@contextmanager
def jupyterlab(folder: Path, python: str | Path = sys.executable) -> Iterator[str]:
    """A JupyterLab of its own on `folder`. Gives an address with {} for a notebook's name."""
    token = secrets.token_hex()
    private = folder / ".jupyter"
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"),
        *("--LabApp.extension_manager=readonly", f"--IdentityProvider.token={token}"),
        "--log-level=ERROR",
        "--port=0",  # servers that start together would both find the usual port free
    ]
    environment = os.environ | dict.fromkeys(folders, str(private))
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)  # another environment has only its own packages
    command = [str(python), "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not (url := _listening_at(private)):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("JupyterLab did not start.")
                time.sleep(0.2)
            yield f"{url}lab/tree/{{}}?token={token}&reset"
        finally:
            server.terminate()


def open_live(page: Page, address: str) -> list[Locator]:
    """Open a notebook, run all its cells, and return its explorers."""
    page.set_default_timeout(2 * PATIENCE)
    page.set_viewport_size({"width": 1280, "height": 30_000})  # so that every cell is drawn
    page.goto(address)
    page.wait_for_function(_KERNEL_IDLE)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    boxes = page.locator(".widget-vbox")
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    cells = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
    for k in range(sum(f"\n{cell['source']}".count("\nexplore(") for cell in cells)):
        boxes.nth(k).locator(".cl-panel > svg > *").or_(errors).first.wait_for(state="attached")
        if errors.count():
            raise RuntimeError(errors.first.inner_text())
    settle(page)
    return boxes.all()
