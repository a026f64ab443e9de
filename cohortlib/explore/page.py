"""An explorer for a built page: every view of the sliders' grid, in one piece of HTML."""

import base64
import gzip
import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cohortlib.explore import markup, modules
from cohortlib.explore.controls import Slider, text
from cohortlib.explore.markup import Part


def explorer(
    view: Callable[..., Sequence[Part]], captions: Sequence[str], sliders: Mapping[str, Slider]
) -> str:
    pool: dict[str, int] = {}

    def pooled(item: Any) -> int:
        """Most views share their background, and some share whole charts."""
        return pool.setdefault(json.dumps(item, separators=(",", ":")), len(pool))

    def stored(part: Part) -> int:
        item = markup.packed(part)
        if "chart" in item:
            item["chart"]["marks"] = [pooled(marks) for marks in item["chart"]["marks"]]
        return pooled(item)

    grid = itertools.product(*(slider.grid for slider in sliders.values()))
    views = [list(map(stored, view(**dict(zip(sliders, stop, strict=True))))) for stop in grid]
    stops = [list(map(text, slider.grid)) for slider in sliders.values()]
    data = f'{{"stops":{json.dumps(stops)},"views":{views},"pool":[{",".join(pool)}]}}'
    zipped = base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode()

    controls = "".join(slider.markup(name) for name, slider in sliders.items())
    first = markup.row(view(**{name: slider.start for name, slider in sliders.items()}))
    script = modules.bundle(modules.SCRIPTS / "page.js")
    content = (
        f'<div class="sliders">{controls}</div><div class="cl-stage"></div>'
        f'<div class="cl-still">{first}</div>{"".join(map(markup.caption, captions))}'
        f'<script>{script}.openPage(document.currentScript.parentElement, "{zipped}");</script>'
    )
    return markup.FRAME.format("explorer", markup.STYLE, content)
