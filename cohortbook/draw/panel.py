"""The one figure style of the book."""

from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

WIDTH = 3.4  # inches: two panels fit a page, and one fits a phone

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "legend.fontsize": 8,
        "legend.framealpha": 0.85,
        "legend.edgecolor": "none",
        "lines.linewidth": 1.6,
        "text.hinting": "none",  # slow, and of no use in a picture that the browser scales
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
    }
)


def panel(
    alt: str,
    title: str = "",
    height: float = 2.9,
    left: float = 0.68,
    bottom: float = 0.48,
    **settings: Any,
) -> tuple[Figure, Axes]:
    """A figure with one axes. Margins are fixed, in inches: automatic layout is slow."""
    figure = Figure((WIDTH, height), dpi=170, facecolor="white")
    figure.set_label(alt)
    top = 0.3 + 0.16 * title.count("\n")
    box = (left / WIDTH, bottom / height, 1 - (left + 0.2) / WIDTH, 1 - (bottom + top) / height)
    ax = figure.add_axes(box, **settings)
    ax.set_title(title, y=1.0)
    for axis, scale in ((ax.xaxis, ax.get_xscale()), (ax.yaxis, ax.get_yscale())):
        axis.set_major_locator(
            matplotlib.ticker.MaxNLocator(6, steps=[1, 2, 5, 10])
            if scale == "linear"
            else axis.get_major_locator()
        )
        axis.set_minor_locator(matplotlib.ticker.NullLocator())
    # Fixed places spare Matplotlib from measuring every tick label.
    ax.xaxis.set_label_coords(0.5, -(bottom - 0.2) / (height - bottom - top))
    ax.yaxis.set_label_coords(-(left - 0.18) / (WIDTH - left - 0.2), 0.5)
    return figure, ax
