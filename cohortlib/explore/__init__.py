"""Sliders and players that work in a live notebook and in a built page. Needs ipywidgets.

A *view* is a function from the sliders' values to a list of parts: charts, Matplotlib
figures, lines of text, and a `Timeline` if the charts are to play. Jupyter calls the view
whenever a slider moves. A page has no Python behind it, so it holds the numbers of a grid of
views that were computed during the build. In both, the browser draws the charts.
"""

import os
from collections.abc import Callable, Sequence

from IPython.display import display

from cohortlib.explore import live, markup, page
from cohortlib.explore.chart import Axis, Chart, Timeline
from cohortlib.explore.controls import Menu, Seeds, Slider
from cohortlib.explore.markup import Part
from cohortlib.explore.pictures import PIXELS_PER_INCH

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

#: Set this environment variable while building pages. Without it no grid is computed.
BUILDING = "COHORTLIB_BUILDING"


def show(*parts: Part) -> None:
    """Display figures side by side, or stacked on a narrow screen. A string is a caption."""
    display({"text/html": markup.figure(parts)}, raw=True)


def explore(view: Callable[..., Sequence[Part]], *captions: str, **sliders: Slider) -> None:
    """Display sliders that drive `view`, which takes their values and returns what to `show`."""
    if os.environ.get(BUILDING):
        display({"text/html": page.explorer(view, captions, sliders)}, raw=True)
    else:
        display({"text/html": live.SCRIPT}, raw=True)
        display(live.explorer(view, captions, sliders), raw=True)
