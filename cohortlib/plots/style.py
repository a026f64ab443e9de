"""What all figures share."""

from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE, ORANGE, GREEN, PINK, RED, SKY = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9"
)  # fmt: skip
COLOURS = (BLUE, ORANGE, GREEN, PINK, RED, SKY)
DASHES = ("-", "--", "-.", ":")
INK, GREY = "#222222", "#888888"
PALETTE = dict(zip(("blue", "orange", "green", "pink", "red", "sky"), COLOURS, strict=True))
PALETTE |= {"ink": INK, "grey": GREY, "page": "#FFFFFF"}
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
