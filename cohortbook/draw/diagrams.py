"""Diagrams that play: a search tree, and the assembly of a matrix."""

from collections.abc import Mapping, Sequence

import numpy as np

from cohortlib.explore import Axis, Chart
from cohortlib.problem import Array


def tree(title: str, nodes: Sequence[Mapping], **frame: float) -> Chart:
    """A search tree that grows by a node a step.

    Each node has its `parent`'s number, two lines of text (`branch`, `bound`), and a `fate`.
    """
    count = len(nodes)
    fates = ("split", "whole numbers", "dropped")
    parents = np.array([node["parent"] for node in nodes])
    depth, across = np.zeros(count), np.zeros(count)
    for k in range(1, count):
        depth[k] = depth[parents[k]] + 1
    leaves = [k for k in range(count) if k not in parents[1:]]
    across[leaves] = range(len(leaves))
    for k in reversed([k for k in range(count) if k not in leaves]):
        across[k] = across[1:][parents[1:] == k].mean()
    axes = Axis("", -0.65, len(leaves) - 0.35), Axis("", -depth.max() - 0.55, 0.45)
    chart = Chart(title, *axes, drawing=True, **frame)  # type: ignore[arg-type]
    x, y = np.where(np.tri(count, dtype=bool), across, np.nan), -depth
    above = parents[1:]
    chart.add("segments", x[:, 1:], y[1:] + 0.27, across[above], y[above] - 0.27, colour="grey")
    for fate, colour in zip(fates, ("blue", "green", "grey"), strict=True):
        own = np.where([node["fate"] == fate for node in nodes], x, np.nan)
        corners = own - 0.47, y - 0.27, own + 0.47, y + 0.27
        chart.add("boxes", *corners, colour=colour, opacity=0.3, label=fate)
    for line, shift in (("branch", 0.11), ("bound", -0.11)):
        chart.add("text", x, y + shift, text=[node[line] for node in nodes], colour="ink", size=11)
    return chart


def assembly(members: Array, fixed: Array) -> Chart:
    """The entries of K that each member adds to, a member a step."""
    size = fixed.size
    ticks = {float(dof): f"{dof // 2}{'xy'[dof % 2]}" for dof in range(size)}
    x, y = (
        Axis("displacement", -0.5, size - 0.5, ticks=ticks),
        Axis("force", size - 0.5, -0.5, ticks=ticks),
    )
    chart = Chart("The matrix K", x, y)
    dofs = (2 * members[:, :, None] + [0, 1]).reshape(-1, 4)
    rows, columns = dofs.repeat(4, axis=1), np.tile(dofs, 4)
    cells = columns - 0.45, rows - 0.45, columns + 0.45, rows + 0.45
    chart.add("boxes", *cells, opacity=0.3, size=0, trail=True, label="filled so far")
    chart.add("boxes", *cells, colour="orange", opacity=0.8, size=0, label="this member")
    held = np.flatnonzero(fixed.ravel())
    chart.add("segments", held, -1, held, size, colour="grey", size=1, label="held by a support")
    return chart.add("segments", -1, held, size, held, colour="grey", size=1)
