"""A sketch of each engineering part, with its variables. None is to scale."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from cohortbook.draw.pen import Pen
from cohortlib.colours import GREY, INK, ORANGE, SKY


def _cantilever(pen: Pen, names: str, section: str) -> None:
    pen.wall(0.6, 1.2, 4)
    for i, depth in enumerate((3, 2.7, 2.4, 2, 1.5)):
        pen.box(0.6 + 1.75 * i, 3.2 - depth / 2, 1.75, depth)
        pen.text(1.47 + 1.75 * i, 3.2, names.format(i + 1))
    pen.point("P", 9.3, 3.95, 0, 1.4, load=True)
    pen.text(5, 0.7, section)


def _vessel(pen: Pen) -> None:
    turn = np.linspace(-np.pi / 2, np.pi / 2, 40)
    for radius, tint in ((1.7, SKY), (1.4, "white")):
        head = np.column_stack([2.2 + radius * np.cos(turn), radius * np.sin(turn)])
        pen.shape(np.vstack([head, -head]) + (5, 3), tint)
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
    pen.box(3.9, 0.9, 2, 4.8, GREY)
    for x in (4.3, 4.9, 5.5):
        pen.disc(x, 1.4, 0.16, ORANGE)
    pen.size("b", 6.4, 0.9, 6.4, 5.7)
    pen.size("h", 3.9, 0.2, 5.9, 0.2)
    pen.point("steel As", 4.2, 1.4, -1.8, 0.6)


def _weld(pen: Pen, four_sides: bool) -> None:
    pen.box(0.4, 0.9, 3.2, 4.4, GREY)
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
        pen.box(6.2 + 0.5 * i, 0.8, 0.35, 4.4, ORANGE if i % 2 else SKY)
    pen.point("t", 6.37, 5.1, 0, 0.7)
    pen.point("F", 8.05, 3, 1.4, 0, load=True)
    pen.text(7.1, 0.3, "Z surfaces in contact")


def _spring(pen: Pen) -> None:
    turn = np.linspace(0, 14 * np.pi, 500)
    pen.wall(1.1, 1.2, 3.6)
    coil = 1.4 + 0.125 * turn - 0.3 * np.cos(turn), 3 + 1.3 * np.sin(turn)
    pen.ax.plot(*coil, color=INK, linewidth=4)
    pen.ax.plot(*coil, color=SKY, linewidth=2.5)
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
    for x, radius, fill in ((1.2, 0.8, SKY), (3.9, 1.9, SKY), (3.9, 0.9, ORANGE)):
        pen.disc(x, 3, radius, fill)
    pen.ax.add_patch(Circle((7.1, 3), 2.3, facecolor=ORANGE, edgecolor=INK, alpha=0.6, lw=0.8))
    for x, y, name in ((1.2, 3, "za"), (3.6, 4.35, "zc"), (3.9, 3, "zb"), (7.3, 3, "zd")):
        pen.text(x, y, name)


def _three_bars(pen: Pen) -> None:
    pen.box(0.6, 5, 8.8, 0.3, GREY)
    for name, x in (("x1", 1), ("x2", 6.2), ("x3", 9.2)):
        pen.line((x, 5), (6.2, 2), color=SKY, lw=4)
        pen.text((x + 6.2) / 2 + (0.5 if x > 6 else -0.5), 3.3, name)
    pen.disc(6.2, 2, 0.12, INK)
    pen.text(6.2, 1.4, "loaded joint")


def _beam(pen: Pen) -> None:
    pen.box(0.2, 2.9, 6, 0.8, ORANGE)
    for x in (0.4, 6):
        pen.shape([(x, 2.9), (x - 0.3, 2.3), (x + 0.3, 2.3)], GREY)
    pen.point("P = 9 kN", 3.2, 3.7, 0, 1.6, load=True)
    pen.size("span 400 cm", 0.4, 1.4, 6, 1.4)
    pen.box(7.6, 2, 1.3, 2.6, ORANGE)
    pen.size("b", 7.6, 1.2, 8.9, 1.2)
    pen.size("h", 9.25, 2, 9.25, 4.6)
    pen.text(8.25, 5.1, "section")


def _element(pen: Pen) -> None:
    pen.line((2, 1.4), (7.2, 4.4), color=SKY, lw=6)
    for node, (x, y) in enumerate([(2, 1.4), (7.2, 4.4)], start=1):
        pen.arrow(x, y, x + 1.3, y)
        pen.arrow(x, y, x, y + 1.2)
        pen.disc(x, y, 0.12, INK)
        pen.text(x + 1.4, y - 0.35, f"u{'₁₂'[node - 1]}x")
        pen.text(x - 0.5, y + 1.2, f"u{'₁₂'[node - 1]}y")
        pen.text(x, y - 0.8, f"node {node}")
    pen.arrow(3.7, 2.95, 5.1, 3.76, color=ORANGE, lw=1.6)
    pen.text(4.1, 3.9, "n = (c, s)")
    pen.text(5.6, 2.5, "L, A, E")
    pen.text(3.05, 1.68, "α")


def _lathe(pen: Pen) -> None:
    pen.box(0.2, 1.7, 0.9, 3.6, GREY)
    pen.box(1.1, 2.3, 4.4, 2.4)
    pen.box(5.5, 2.7, 2.6, 1.6)
    pen.shape([(5.5, 2.7), (5.6, 1.7), (6.3, 1.7), (6.2, 2.2)], ORANGE)
    pen.box(5.6, 0.6, 0.7, 1.1, GREY)
    pen.arrow(5.4, 1.1, 4.1, 1.1, lw=1.4)
    pen.text(3.1, 1.1, "feed s")
    pen.text(7, 1.4, "tool")
    pen.size("D = 50 mm", 1.7, 2.3, 1.7, 4.7)
    pen.size("L = 300 mm", 1.1, 5.5, 8.1, 5.5)
    pen.size("depth d", 5.8, 4.3, 5.8, 4.75)
    pen.arrow(8.4, 4.5, 8.4, 2.5, connectionstyle="arc3,rad=-0.45", lw=1.4)
    pen.text(9, 2, "speed v")


def _mill(pen: Pen) -> None:
    pen.shape([(0.6, 0.9), (9.4, 0.9), (9.4, 2.6), (5.9, 2.6), (4.6, 2.05), (0.6, 2.05)])
    turn = np.arange(16) // 2 * np.pi / 4 + np.arange(16) % 2 * 0.1
    radius = np.where(np.arange(16) % 2, 1.3, 1.75)
    pen.shape(np.column_stack([4.6 + radius * np.sin(-turn), 3.8 + radius * np.cos(turn)]), ORANGE)
    pen.disc(4.6, 3.8, 0.7, GREY)
    pen.point("arbor, 27 mm", 4.2, 3.9, -2.8, 1.4)
    pen.point("cutter: D = 63 mm,\nz = 8 teeth", 5.7, 4.7, 2.3, 0.7)
    pen.arrow(6.55, 3, 6.7, 4.2, connectionstyle="arc3,rad=0.3", lw=1.4)
    pen.text(7.8, 3.6, "speed v")
    pen.size("depth d", 6.9, 2.05, 6.9, 2.6)
    pen.line((4.6, 2.05), (7.2, 2.05), ls=":")
    pen.arrow(3.4, 1.45, 1.4, 1.45, lw=1.4)
    pen.text(5.1, 1.45, "feed s a tooth")
    pen.size("L = 160 mm", 0.6, 0.1, 9.4, 0.1)


def _post(pen: Pen) -> None:
    pen.box(1, 0.1, 4, 0.25, GREY)
    pen.box(2.85, 0.35, 0.3, 4.9)
    pen.box(2.3, 4.7, 1.4, 1.1, ORANGE)
    pen.point("P = 2 kN", 2.3, 5.25, -1.4, 0, load=True)
    pen.size("H = 4 m", 4.1, 0.35, 4.1, 5.25)
    pen.disc(8, 3, 1.5)
    pen.disc(8, 3, 1.2, "white")
    pen.size("D", 6.65, 3, 9.35, 3)
    pen.point("wall w", 8, 4.35, 0, 0.9)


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
    "three-bar": ("Three bars of lengths 2, 1 and √2", _three_bars),
    "turning": ("Turning a bar on a lathe", _lathe),
    "milling": ("Milling a flat face", _mill),
    "beam": ("A timber beam", _beam),
    "element": ("One member and its four displacements", _element),
    "post": ("A signpost and its section", _post),
}


SKETCHED = frozenset(_PARTS)


def sketch(name: str) -> Figure:
    title, paint = _PARTS[name]
    pen = Pen(title, f"{title}, sketched with its variables.")
    paint(pen)
    return pen.figure
