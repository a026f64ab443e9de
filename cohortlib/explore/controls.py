"""The controls of an explorer, each as an ipywidget and as HTML."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


def text(value: Any) -> str:
    """A value as a page holds it. Scripts parse this, and links to figures match it.

    So to change how a value is shown, edit `Slider.markup` and `update` in scripts/explorer.js.
    """
    return f"{value:,}" if isinstance(value, int | float) else str(value)


def _named(name: str, label: str) -> str:
    # After Back, a browser would restore the control's value, and leave the picture as it opens.
    return f'name="{name}" aria-label="{label}" autocomplete="off"'


@dataclass(frozen=True)
class Slider:
    """A page stops at the values in `grid`. Live, the slider moves between them by `step`.

    Without a `step` it keeps to the grid there too. `label` replaces the argument's name.
    """

    grid: Sequence[Any]
    start: Any
    step: float | None = None
    label: str = ""

    def __post_init__(self) -> None:
        if self.start not in self.grid:
            raise ValueError(f"start is {self.start!r}, which is not in the grid {self.grid!r}.")

    def widget(self, name: str) -> Any:
        import ipywidgets

        common = {
            "value": self.start,
            "description": self.label or name,
            "style": {"description_width": "initial"},
        }
        if self.step is None:
            stops = [(text(value), value) for value in self.grid]
            return ipywidgets.SelectionSlider(options=stops, **common)
        span = {"min": min(self.grid), "max": max(self.grid), "step": self.step}
        if isinstance(self.step, int):
            return ipywidgets.IntSlider(**span, **common)
        digits = max(0, -math.floor(math.log10(self.step)))
        return ipywidgets.FloatSlider(**span, **common, readout_format=f".{digits}f")

    def markup(self, name: str) -> str:
        label = html.escape(self.label or name)
        return (
            f'<label><span>{label}</span><input type="range" {_named(name, label)} '
            f'min="0" max="{len(self.grid) - 1}" value="{list(self.grid).index(self.start)}">'
            f"<output>{html.escape(text(self.start))}</output></label>"
        )


class Menu(Slider):
    """A choice among the named things in `grid`."""

    def widget(self, name: str) -> Any:
        import ipywidgets

        return ipywidgets.Dropdown(
            options=list(self.grid), value=self.start, description=self.label or name
        )

    def markup(self, name: str) -> str:
        label = html.escape(self.label or name)
        options = "".join(
            f'<option value="{i}"{" selected" if value == self.start else ""}>'
            f"{html.escape(text(value))}</option>"
            for i, value in enumerate(self.grid)
        )
        return (
            f"<label><span>{label}</span><select {_named(name, label)}>{options}</select></label>"
        )


class Seeds(Slider):
    """A button that asks for another seed. A page cycles through `grid`; live, it counts on."""

    def widget(self, name: str) -> Any:
        import ipywidgets
        import traitlets

        button = ipywidgets.Button(description=f"Another seed ({self.start})")
        button.add_traits(value=traitlets.Int(self.start))

        def count_on(_: Any) -> None:
            button.value += 1
            button.description = f"Another seed ({button.value})"

        button.on_click(count_on)
        return button

    def markup(self, name: str) -> str:
        return (
            f'<button type="button" name="{name}" value="{list(self.grid).index(self.start)}">'
            f"Another seed (<output>{self.start}</output>)</button>"
        )
