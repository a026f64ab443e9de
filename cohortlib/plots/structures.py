"""A truss with its supports and loads and, for given areas, its response."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from cohortlib import colours
from cohortlib.plots import style
from cohortlib.problem import Array
from cohortlib.truss import Truss

# The page coordinates of unit steps along x, y and z, with z upward.
_VIEW_3D = np.array([(0.91, -0.17), (0.42, 0.34), (0.0, 0.93)])


def _on_page(vectors: Array) -> Array:
    return vectors if vectors.shape[-1] == 2 else vectors @ _VIEW_3D


def truss(
    structure: Truss,
    areas: ArrayLike | None = None,
    case: int = 0,
    numbered: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a truss under one load case, with its nodes and members `numbered` if wanted.

    With `areas`, line width shows area, colour shows the utilisation in the worst load case
    (red beyond the limit), and dashes show the deformed shape, magnified.
    """
    ax = style.axes(ax)
    nodes = _on_page(structure.nodes)
    size = np.ptp(nodes, axis=0).max()
    bars = LineCollection(list(nodes[structure.members]), capstyle="round")
    ax.add_collection(bars)
    if areas is None:
        bars.set_color(colours.GREY)
    else:
        _response(ax, bars, structure, np.asarray(areas, dtype=float), case, size)

    held = nodes[structure.fixed.any(axis=1)]
    ax.scatter(
        held[:, 0], held[:, 1], s=70, marker="^", facecolor="white", edgecolor=colours.INK, zorder=4
    )
    loads = _on_page(structure.loads[case])
    magnitude = np.linalg.norm(loads, axis=1)
    arrow = {"arrowstyle": "<|-", "color": colours.INK, "shrinkA": 0, "shrinkB": 0}
    for node in np.flatnonzero(magnitude):
        length = 0.07 + 0.08 * magnitude[node] / magnitude.max()
        tip = nodes[node] + length * size * loads[node] / magnitude[node]
        ax.annotate("", tuple(nodes[node]), tuple(tip), arrowprops=arrow, annotation_clip=False)
        ax.update_datalim([tip])
    if numbered:
        _number(ax, nodes, structure.members)
    ax.margins(0.16 if numbered else 0.08)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _response(
    ax: Axes, bars: LineCollection, structure: Truss, areas: Array, case: int, size: float
) -> None:
    analysis = structure.analyse(areas)
    widest = np.clip(30 / np.sqrt(len(structure.members)), 2, 7)
    bars.set_linewidth(0.7 + widest * areas[structure.group_of] / areas.max())
    bars.set_array(analysis.utilisation.max(axis=0))
    bars.set_cmap(colormaps["viridis"].with_extremes(over=colours.RED))
    bars.set_norm(Normalize(0, 1 + 1e-9))
    ax.figure.colorbar(
        bars, ax=ax, label="stress / limit", ticks=[0, 0.5, 1], extend="max", shrink=0.75, aspect=28
    )
    moves = analysis.displacements[case]
    if largest := np.linalg.norm(moves, axis=1).max():
        scale = float(f"{0.06 * size / largest:.1g}")
        deformed = list(_on_page(structure.nodes + scale * moves)[structure.members])
        ax.add_collection(
            LineCollection(deformed, colors=colours.GREY, linewidths=0.6, linestyles="--", zorder=1)
        )
        note = f"dashed: displacements × {scale:g}"
        ax.text(0.5, 0, note, transform=ax.transAxes, ha="center", va="top", size="small")


def _number(ax: Axes, nodes: Array, members: Array) -> None:
    ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": colours.BLUE}
    for number, (x, y) in enumerate(nodes):
        ax.annotate(str(number), (x, y), (5, 7), textcoords="offset points", bbox=ring, size=8)
    patch = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    # Off centre, so that the numbers of crossing diagonals do not collide.
    for number, (start, end) in enumerate(nodes[members]):
        x, y = start + 0.35 * (end - start)
        ax.text(x, y, str(number), ha="center", va="center", bbox=patch, size=8)
