"""An explorer for a running notebook: ipywidgets that call the view again.

Only the plain widgets of ipywidgets 7.7 and 8 are used. An extension's widgets would not load
until the browser was refreshed, in a notebook that has just installed the library.
"""

import html
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets

from cohortlib.explore import markup, modules
from cohortlib.explore.controls import Slider
from cohortlib.explore.markup import Part

#: Teaches the browser to draw a <cl-view>. An HTML widget cannot run a script itself.
SCRIPT = f"<script>{modules.bundle(modules.SCRIPTS / 'live.js')}.defineLiveView();</script>"


def _as_view(parts: Sequence[Part]) -> str:
    packed = json.dumps([markup.packed(part) for part in parts], separators=(",", ":"))
    return f'<cl-view parts="{html.escape(packed)}"></cl-view>'


def explorer(
    view: Callable[..., Sequence[Part]], captions: Sequence[str], sliders: Mapping[str, Slider]
) -> dict[str, Any]:
    """What to display: the widgets, and a still for viewers that have no kernel."""
    widgets = {name: slider.widget(name) for name, slider in sliders.items()}
    first = view(**{name: widget.value for name, widget in widgets.items()})
    stage = ipywidgets.HTML(_as_view(first))

    def redraw(change: Any) -> None:
        try:
            stage.value = _as_view(view(**{name: w.value for name, w in widgets.items()}))
        except Exception as error:
            stage.value = _as_view([f"{type(error).__name__}: {error}"])  # never a stale picture
            raise

    for widget in widgets.values():
        widget.observe(redraw, "value")
    controls = ipywidgets.HBox(list(widgets.values()), layout={"flex_flow": "row wrap"})
    words = markup.FRAME.format("", markup.STYLE, "".join(map(markup.caption, captions)))
    box = ipywidgets.VBox([controls, stage, ipywidgets.HTML(words)])
    model = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    return {
        "application/vnd.jupyter.widget-view+json": model,
        "text/html": markup.figure([*first, *captions]),
    }
