"""An explorer for a running notebook: ipywidgets that call the view again."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import ipywidgets
import traitlets

from cohortlib.explore import markup
from cohortlib.explore.chart import Chart
from cohortlib.explore.controls import Slider
from cohortlib.explore.markup import Part


@cache
def _stage_class() -> Any:
    try:
        import anywidget
    except ImportError as error:
        raise ImportError("Live charts need anywidget: pip install anywidget") from error

    class Stage(anywidget.AnyWidget):
        _esm = markup.SCRIPT + "\nexport default { render: openWidget };"
        _css = markup.STYLE
        value = traitlets.Unicode("[]").tag(sync=True)

    return Stage


def _as_html(parts: Sequence[Part]) -> str:
    """A view without charts needs no script."""
    pieces = "".join(markup.packed(part).get("html", "") for part in parts)
    return markup.FRAME.format("", markup.STYLE, f'<div class="figures">{pieces}</div>')


def _as_json(parts: Sequence[Part]) -> str:
    return json.dumps([markup.packed(part) for part in parts], separators=(",", ":"))


def explorer(
    view: Callable[..., Sequence[Part]], captions: Sequence[str], sliders: Mapping[str, Slider]
) -> dict[str, Any]:
    """What to display: the widgets, and a still for viewers that have no kernel."""
    widgets = {name: slider.widget(name) for name, slider in sliders.items()}
    first = view(**{name: widget.value for name, widget in widgets.items()})
    has_charts = any(isinstance(part, Chart) for part in first)
    stage, encode = (_stage_class()(), _as_json) if has_charts else (ipywidgets.HTML(), _as_html)
    stage.value = encode(first)

    def redraw(change: Any) -> None:
        try:
            stage.value = encode(view(**{name: w.value for name, w in widgets.items()}))
        except Exception as error:
            stage.value = encode([f"{type(error).__name__}: {error}"])  # never a stale picture
            raise

    for widget in widgets.values():
        widget.observe(redraw, "value")
    controls = ipywidgets.HBox(list(widgets.values()), layout={"flex_flow": "row wrap"})
    box = ipywidgets.VBox([controls, stage, ipywidgets.HTML(_as_html(captions))])
    return {**box._repr_mimebundle_(), "text/html": markup.figure([*first, *captions])}
