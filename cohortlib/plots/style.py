"""What all figures share."""

from matplotlib.axes import Axes

from cohortlib.colours import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    PINK,
    RED,
    SKY,
)

__all__ = [
    "BLUE", "COLOURS", "DASHES", "GREEN", "GREY", "INK", "LOOK", "ORANGE", "PALETTE", "PINK", "RED",
    "SKY", "axes", "label",
]  # fmt: skip

DASHES = ("-", "--", "-.", ":")
#: Matplotlib's settings for a figure that is to stand beside one drawn by the browser.
LOOK = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only now, as it chooses a backend

    return pyplot.figure(layout="constrained").add_subplot()


def label(name: str, unit: str = "") -> str:
    """A name with its unit, as plain text: Matplotlib would read $...$ as a formula."""
    unit = unit.replace("^2", "²").replace("^3", "³")
    return (f"{name} ({unit})" if unit else name).replace("$", r"\$")
