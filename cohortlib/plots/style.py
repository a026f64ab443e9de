"""What all plots share."""

from matplotlib.axes import Axes

DASHES = ("-", "--", "-.", ":")


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only now, as it chooses a backend

    return pyplot.figure(layout="constrained").add_subplot()


def label(name: str, unit: str = "") -> str:
    """A name with its unit, as plain text: Matplotlib would read $...$ as a formula."""
    unit = unit.replace("^2", "²").replace("^3", "³")
    return (f"{name} ({unit})" if unit else name).replace("$", r"\$")
