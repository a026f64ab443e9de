"""How quickly each explorer answers, in the built pages and in JupyterLab. Run `make book` first.

Every slider is swept from end to end. In a page, a move is timed from its input event to the
next painted frame, and each player's frame rate is counted over two seconds. In JupyterLab, a
move is timed from the key press to the redrawn picture: one step on, then to either end.
"""

import argparse
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from playwright.sync_api import Locator, Page

from cohortbook.publish import browser

ROOT = Path(__file__).parents[1]
PAINTED = "await new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
SWEEP = f"""async slider => {{
    const start = slider.value, times = [];
    for (const value of [...Array(Number(slider.max) + 1).keys(), start]) {{
        const began = performance.now();
        slider.value = value;
        slider.dispatchEvent(new Event("input"));
        {PAINTED};
        times.push(performance.now() - began);
    }}
    return times;
}}"""
FRAME_RATE = """async root => {
    let frames = 0;
    const watcher = new MutationObserver(() => frames++), play = root.querySelector(".cl-play");
    const scrubber = root.querySelector(".cl-player input");
    scrubber.value = Math.floor(scrubber.max / 3);
    scrubber.dispatchEvent(new Event("input"));
    watcher.observe(root.querySelector(".cl-stage .cl-panel > svg"), {childList: true});
    const began = performance.now();
    play.click();
    while (performance.now() - began < 2000 && play.textContent == "Pause")
        await new Promise(done => setTimeout(done, 50));
    if (play.textContent == "Pause") play.click();
    return 1000 * frames / (performance.now() - began);
}"""
AWAIT_PICTURE = """root => { window.answered = new Promise(done => {
    let began;
    root.addEventListener("keydown", () => began = performance.now(), {once: true, capture: true});
    new MutationObserver(() => done(performance.now() - began))
        .observe(root.querySelector(".cl-stage"), {childList: true, subtree: true});
    setTimeout(() => done(null), 3000);  // a move that changes nothing
}); }"""


def built(page: Page, chapter: Path) -> Iterator[dict]:
    for explorer in browser.open_built(page, ROOT / "_build/html/book" / f"{chapter.stem}.html"):
        explorer.scroll_into_view_if_needed()
        page.wait_for_timeout(500)
        times = [ms for s in explorer.locator(".sliders input").all() for ms in s.evaluate(SWEEP)]
        playing = explorer.locator(".cl-player").is_visible()
        yield {
            "page: median ms": statistics.median(times) if times else None,
            "page: slowest ms": max(times, default=None),
            "frames a second": explorer.evaluate(FRAME_RATE) if playing else None,
        }


def key_press(explorer: Locator, handle: Locator, key: str) -> float | None:
    explorer.evaluate(AWAIT_PICTURE)
    handle.press(key)
    return explorer.page.evaluate("window.answered")


def live(page: Page, address: str) -> Iterator[dict]:
    for explorer in browser.open_live(page, address):
        times = []
        for handle in explorer.locator(".noUi-handle").all():
            for key in ("ArrowRight", "Home", "End"):
                times.append(key_press(explorer, handle, key))
        times = [ms for ms in times if ms is not None]
        yield {
            "live: median ms": statistics.median(times) if times else None,
            "live: slowest ms": max(times, default=None),
        }


def main(names: list[str]) -> None:
    chapters = [
        p for p in sorted((ROOT / "book").glob("*.ipynb")) if '"explore(' in p.read_text("utf-8")
    ]
    rows = []
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.chromium() as chromium,
        browser.jupyterlab(Path(folder)) as address,
    ):
        for chapter in (c for c in chapters if not names or c.stem in names):
            shutil.copy(chapter, folder)
            page = browser.offline_page(chromium, reduced_motion="no-preference")
            both = zip(
                list(built(page, chapter)), live(page, address.format(chapter.name)), strict=True
            )
            rows += [{"chapter": chapter.stem, **first, **second} for first, second in both]
            page.close()
    print(pd.DataFrame(rows).to_string(index=False, float_format="%.0f", na_rep=""))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*")
    main(parser.parse_args().chapters)
