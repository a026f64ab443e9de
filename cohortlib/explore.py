"""Sliders that work in a live notebook and in a built page. Needs ipywidgets.

Jupyter shows ipywidgets that call the view function. A page has no Python behind it, so it
gets a grid of views that were computed during the build.
"""

import base64
import html
import io
import itertools
import json
import math
import os
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

#: Set this environment variable while building pages. Without it no grid is computed.
BUILDING = "COHORTLIB_BUILDING"
PIXELS_PER_INCH = 104

Part = Figure | str
_IMAGES: "weakref.WeakKeyDictionary[Figure, str]" = weakref.WeakKeyDictionary()
_ROW = '<div class="figures" style="display:flex;flex-wrap:wrap;justify-content:center">{}</div>'
_SCRIPT = """(() => {
  const root = document.currentScript.parentElement, {stops, frames, parts} = DATA;
  const inputs = [...root.querySelectorAll("input")];
  const update = () => {
    let frame = 0;
    inputs.forEach((input, i) => {
      frame = frame * stops[i].length + input.valueAsNumber;
      input.nextElementSibling.value = stops[i][input.value];
      input.setAttribute("aria-valuetext", stops[i][input.value]);
    });
    root.querySelector(".figures").innerHTML = frames[frame].map(i => parts[i]).join("");
  };
  root.addEventListener("input", update);
  update();
})();"""


@dataclass(frozen=True)
class Slider:
    """A page stops at the values in `grid`. Live, the slider moves between them by `step`.

    Without a `step` it keeps to the grid there too.
    """

    grid: Sequence[Any]
    start: Any
    step: float | None = None

    def __post_init__(self) -> None:
        if self.start not in self.grid:
            raise ValueError(f"start is {self.start!r}, which is not in the grid {self.grid!r}.")

    def widget(self, name: str) -> Any:
        common = {"value": self.start, "description": name, "continuous_update": False}
        if self.step is None:
            stops = [(_text(value), value) for value in self.grid]
            return ipywidgets.SelectionSlider(options=stops, **common)
        span = {"min": min(self.grid), "max": max(self.grid), "step": self.step}
        if isinstance(self.step, int):
            return ipywidgets.IntSlider(**span, **common)
        digits = max(0, -math.floor(math.log10(self.step)))
        return ipywidgets.FloatSlider(**span, **common, readout_format=f".{digits}f")

    def markup(self, name: str) -> str:
        return (
            f'<label><span>{name}</span><input type="range" aria-label="{name}" min="0" '
            f'max="{len(self.grid) - 1}" value="{list(self.grid).index(self.start)}">'
            f"<output>{html.escape(_text(self.start))}</output></label>"
        )


def _text(value: Any) -> str:
    return f"{value:,}" if isinstance(value, int | float) else str(value)


def _markup(part: Part) -> str:
    """A caption, or a figure with its label as alt text. A figure is rendered only once."""
    if isinstance(part, str):
        return f'<p class="caption-line" style="flex-basis:100%">{html.escape(part)}</p>'
    if part not in _IMAGES:
        pixels, size = FigureCanvasAgg(part).print_to_buffer()
        image, png = Image.frombuffer("RGBA", size, pixels).convert("RGB"), io.BytesIO()
        image = image.quantize(256, Image.Quantize.FASTOCTREE)  # a third of the bytes
        image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
        image.save(png, "png", compress_level=4)
        width, height = (round(PIXELS_PER_INCH * inches) for inches in part.get_size_inches())
        _IMAGES[part] = (
            f'<img alt="{html.escape(str(part.get_label()))}" width="{width}" height="{height}" '
            'style="max-width:100%;height:auto;object-fit:contain;background:white" '
            f'src="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}">'
        )
    return _IMAGES[part]


def _row(parts: Sequence[Part]) -> str:
    return _ROW.format("".join(map(_markup, parts)))


def show(*parts: Part) -> None:
    """Display figures side by side, or stacked on a narrow screen. A string is a caption."""
    display({"text/html": _row(parts)}, raw=True)


def explore(view: Callable[..., Sequence[Part]], **sliders: Slider) -> None:
    """Display sliders that drive `view`, which takes their values and returns what to `show`."""
    if os.environ.get(BUILDING):
        display({"text/html": _page(view, sliders)}, raw=True)
        return
    widgets = {name: slider.widget(name) for name, slider in sliders.items()}
    picture = ipywidgets.HTML()

    def redraw(change: Any = None) -> None:
        try:
            picture.value = _row(view(**{name: w.value for name, w in widgets.items()}))
        except Exception as error:
            picture.value = _row([f"{type(error).__name__}: {error}"])  # never a stale picture
            raise

    redraw()
    for widget in widgets.values():
        widget.observe(redraw, "value")
    box = ipywidgets.VBox([*widgets.values(), picture])
    display({**box._repr_mimebundle_(), "text/html": picture.value}, raw=True)


def _page(view: Callable[..., Sequence[Part]], sliders: dict[str, Slider]) -> str:
    parts: dict[str, int] = {}
    frames = {}
    for values in itertools.product(*(slider.grid for slider in sliders.values())):
        drawn = view(**dict(zip(sliders, values, strict=True)))
        frames[values] = [parts.setdefault(_markup(part), len(parts)) for part in drawn]
    data = {
        "stops": [[_text(value) for value in slider.grid] for slider in sliders.values()],
        "frames": list(frames.values()),
        "parts": list(parts),
    }
    first = [list(parts)[i] for i in frames[tuple(slider.start for slider in sliders.values())]]
    script = _SCRIPT.replace("DATA", json.dumps(data).replace("<", "\\u003c"))
    return (
        '<div class="explorer"><div class="sliders">'
        + "".join(slider.markup(name) for name, slider in sliders.items())
        + f'</div>{_ROW.format("".join(first))}<p class="precomputed">These {len(frames)} views '
        "were computed when the book was built. In JupyterLab the sliders rerun the code.</p>"
        f"<script>{script}</script></div>"
    )
