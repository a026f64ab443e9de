"""Film the front page for the README. After a build: `python -m cohortbook.publish.cover`."""

import io
from pathlib import Path

from PIL import Image

from cohortbook.publish import browser

if __name__ == "__main__":
    with browser.chromium() as chromium:
        page = browser.offline_page(chromium, reduced_motion="reduce")
        (explorer,) = browser.open_built(page, Path("_build/html/book/intro.html").resolve())
        page.add_style_tag(content=".cl-tip { visibility: hidden }")
        scrubber = explorer.get_by_label("Position in the run")
        frames = []
        for step in range(1, int(scrubber.get_attribute("max") or 0) + 1, 2):
            scrubber.fill(str(step))
            picture = explorer.locator(".cl-stage .figures").first.screenshot()
            frames.append(Image.open(io.BytesIO(picture)).convert("RGB").quantize(48))
    pauses = [160] * (len(frames) - 1) + [2500]
    frames[0].save(
        "book/_static/cover.gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0
    )
