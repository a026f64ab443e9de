"""Sliders and players that work in a live notebook and in a built page.

A *view* is a function from the sliders' values to a list of parts: charts, Matplotlib
figures, lines of text, and a `Timeline` if the charts are to play. Jupyter calls the view
whenever a slider moves. A page holds the numbers of a grid of views that were computed during
the build. In both, the browser draws the charts.

Charts and sliders need only NumPy. Matplotlib, IPython and ipywidgets are imported where a still
or a widget is made.
"""

from collections.abc import Callable, Sequence

from cohortlib.colours import PIXELS_PER_INCH
from cohortlib.explore import screen
from cohortlib.explore.chart import Axis, Chart, Timeline
from cohortlib.explore.controls import Menu, Seeds, Slider
from cohortlib.explore.markup import Part
from cohortlib.explore.screen import BUILDING

__all__ = [
    "BUILDING",
    "PIXELS_PER_INCH",
    "Axis",
    "Chart",
    "Menu",
    "Part",
    "Seeds",
    "Slider",
    "Timeline",
    "explore",
    "show",
]


def show(*parts: Part) -> None:
    """Display figures side by side, or stacked on a narrow screen. A string is a caption."""
    screen.current().show(parts)


def explore(view: Callable[..., Sequence[Part]], *captions: str, **sliders: Slider) -> None:
    """Display sliders that drive `view`, which takes their values and returns what to `show`."""
    screen.current().explore(view, captions, sliders)
