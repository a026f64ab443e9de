"""A sketch of each engineering part, with its variables. None is to scale."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Rectangle

from cohortbook.draw.panel import panel
from cohortlib.plots.style import INK, ORANGE

METAL = "#CFE3F0"


class Pen:
    """Draws on a sheet 10 wide and 6 high."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax

    def box(self, x: float, y: float, width: float, height: float, fill: str = METAL) -> None:
        self.ax.add_patch(Rectangle((x, y), width, height, facecolor=fill, edgecolor=INK, lw=0.8))

    def disc(self, x: float, y: float, radius: float, fill: str = METAL) -> None:
        self.ax.add_patch(Circle((x, y), radius, facecolor=fill, edgecolor=INK, lw=0.8))

    def wall(self, x: float, y: float, height: float) -> None:
        self.ax.add_patch(Rectangle((x - 0.4, y), 0.4, height, fill=False, hatch="////", lw=0.8))

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        self.ax.text(x, y, words, ha="center", va="center", **style)

    def size(self, name: str, x0: float, y0: float, x1: float, y1: float) -> None:
        """A dimension line, named above or beside its middle."""
        line = {"arrowstyle": "<->", "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
        self.ax.annotate("", (x0, y0), (x1, y1), arrowprops=line)
        aside = 0.2 + 0.11 * len(name) if x0 == x1 else 0
        self.text((x0 + x1) / 2 + aside, (y0 + y1) / 2 + (0 if aside else 0.3), name)

    def point(
        self, name: str, x: float, y: float, dx: float, dy: float, load: bool = False
    ) -> None:
        """A name with a line to (x, y), or a load with an arrow."""
        line = {"arrowstyle": "-|>" if load else "-", "lw": 1.4 if load else 0.6, "color": INK}
        self.ax.annotate(name, (x, y), (x + dx, y + dy), arrowprops=line, ha="center", va="center")


def _cantilever(pen: Pen, names: str, section: str) -> None:
    pen.wall(0.6, 1.2, 4)
    for i, depth in enumerate((3, 2.7, 2.4, 2, 1.5)):
        pen.box(0.6 + 1.75 * i, 3.2 - depth / 2, 1.75, depth)
        pen.text(1.47 + 1.75 * i, 3.2, names.format(i + 1))
    pen.point("P", 9.3, 3.95, 0, 1.4, load=True)
    pen.text(5, 0.7, section)


def _vessel(pen: Pen) -> None:
    for radius, fill in ((1.7, METAL), (1.4, "white")):
        shape = f"round,pad={radius}"
        pen.ax.add_patch(FancyBboxPatch((2.8, 3), 4.4, 0, shape, fc=fill, ec=INK, lw=0.8))
    pen.ax.vlines([2.8, 7.2], 1.3, 4.7, INK, ":", linewidth=0.7)
    pen.size("L", 2.8, 0.6, 7.2, 0.6)
    pen.size("R", 5, 3, 5, 4.4)
    pen.point("Ts", 4, 4.55, 0, 0.9)
    pen.point("Th", 8.4, 4, 0.8, 0.9)


def _reducer(pen: Pen) -> None:
    pen.box(0.8, 4.1, 7.2, 0.45)
    pen.box(2, 1.9, 7.2, 0.7)
    pen.box(4.2, 3.7, 1.6, 1.25, ORANGE)
    pen.box(4.2, 0.8, 1.6, 2.9, ORANGE)
    for x in (2.2, 7.4):
        pen.box(x, 3.9, 0.4, 0.85, "white")
        pen.box(x, 1.7, 0.4, 1.1, "white")
    pen.text(5, 4.3, "z, m")
    pen.size("b", 4.2, 1.1, 5.8, 1.1)
    pen.size("l1", 2.4, 5.3, 7.6, 5.3)
    pen.size("l2", 2.4, 0.1, 7.6, 0.1)
    pen.point("d1", 1.2, 4.2, 0, -0.9)
    pen.point("d2", 8.7, 2.5, 0, 0.9)


def _concrete(pen: Pen) -> None:
    pen.box(3.9, 0.9, 2, 4.8, "#E4E4E4")
    for x in (4.3, 4.9, 5.5):
        pen.disc(x, 1.4, 0.16, ORANGE)
    pen.size("b", 6.4, 0.9, 6.4, 5.7)
    pen.size("h", 3.9, 0.2, 5.9, 0.2)
    pen.point("steel As", 4.2, 1.4, -1.8, 0.6)


def _weld(pen: Pen, four_sides: bool) -> None:
    pen.box(0.4, 0.9, 3.2, 4.4, "#E4E4E4")
    pen.box(1.6 - 0.3 * four_sides, 1.9, 2 + 0.3 * four_sides, 2.4, ORANGE)
    pen.box(1.6, 2.2, 7.2, 1.8)
    if four_sides:
        pen.ax.vlines(3.6, 2.2, 4, ORANGE, "--", linewidth=3)
    pen.size("l", 1.6, 0.2, 3.6, 0.2)
    pen.size("14 in", 3.6, 0.2, 8.8, 0.2)
    pen.size("t", 9.2, 2.2, 9.2, 4)
    pen.text(6.2, 3.1, "thickness b")
    pen.point("weld h", 2.6, 4.15, 2.2, 0.9)
    pen.point("P", 8.7, 4, 0, 1.4, load=True)


def _clutch(pen: Pen) -> None:
    pen.disc(2.5, 3, 2.2)
    pen.disc(2.5, 3, 1.5, "white")
    pen.size("ri", 2.5, 3, 4, 3)
    pen.size("ro", 2.5, 3, 2.5, 0.8)
    for i in range(4):
        pen.box(6.2 + 0.5 * i, 0.8, 0.35, 4.4, ORANGE if i % 2 else METAL)
    pen.point("t", 6.37, 5.1, 0, 0.7)
    pen.point("F", 8.05, 3, 1.4, 0, load=True)
    pen.text(7.1, 0.3, "Z surfaces in contact")


def _spring(pen: Pen) -> None:
    turn = np.linspace(0, 14 * np.pi, 500)
    pen.wall(1.1, 1.2, 3.6)
    coil = 1.4 + 0.125 * turn - 0.3 * np.cos(turn), 3 + 1.3 * np.sin(turn)
    pen.ax.plot(*coil, color=INK, linewidth=4)
    pen.ax.plot(*coil, color=METAL, linewidth=2.5)
    pen.size("D", 7.5, 1.7, 7.5, 4.3)
    pen.point("wire d", 3.95, 4.3, 0.8, 1)
    pen.point("load", 8.1, 3, 1.4, 0, load=True)
    pen.text(4, 0.8, "N coils")


def _i_beam(pen: Pen) -> None:
    pen.box(4.8, 1, 0.4, 4.5)
    pen.box(3.2, 0.9, 3.6, 0.5)
    pen.box(3.2, 5.1, 3.6, 0.5)
    pen.size("b", 3.2, 0.2, 6.8, 0.2)
    pen.size("h", 7.4, 0.9, 7.4, 5.6)
    pen.point("tw", 4.9, 3.2, -1.2, 0)
    pen.point("tf", 3.3, 5.35, -1, 0)


def _gears(pen: Pen) -> None:
    for x, radius, fill in ((1.2, 0.8, METAL), (3.9, 1.9, METAL), (3.9, 0.9, ORANGE)):
        pen.disc(x, 3, radius, fill)
    pen.ax.add_patch(Circle((7.1, 3), 2.3, facecolor=ORANGE, edgecolor=INK, alpha=0.6, lw=0.8))
    for x, y, name in ((1.2, 3, "za"), (3.6, 4.35, "zc"), (3.9, 3, "zb"), (7.3, 3, "zd")):
        pen.text(x, y, name)


_PARTS: dict[str, tuple[str, Callable[[Pen], None]]] = {
    "stepped-cantilever": (
        "A cantilever of five solid segments",
        lambda pen: _cantilever(pen, "b{0}×h{0}", "width × height of each"),
    ),
    "pressure-vessel": ("A cylinder with hemispherical heads", _vessel),
    "speed-reducer": ("Two gears on two shafts", _reducer),
    "concrete-beam": ("The section of a reinforced beam", _concrete),
    "welded-beam-1": ("A bar welded on two sides", lambda pen: _weld(pen, False)),
    "welded-beam-2": ("A bar welded on two or four sides", lambda pen: _weld(pen, True)),
    "clutch-brake": ("A stack of friction discs", _clutch),
    "helical-spring": ("A compression spring", _spring),
    "i-beam": ("The section of an I-beam", _i_beam),
    "cantilever": (
        "A cantilever of five square tubes",
        lambda pen: _cantilever(pen, "x{0}", "side of each square"),
    ),
    "gear-train": ("Two pairs of gears, by their teeth", _gears),
}


def sketch(name: str) -> Figure:
    title, paint = _PARTS[name]
    alt = f"{title}, sketched with its design variables."
    figure, ax = panel(alt, title, 2.3, left=0.16, bottom=0.05, xlim=(0, 10), ylim=(-0.1, 6.1))
    ax.set(aspect="equal")
    ax.set_axis_off()
    paint(Pen(ax))
    return figure
