"""Maps of problems with two variables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator

import cohortlib as cl
from cohortbook.draw.style import COLOURS, label
from cohortlib.explore import Axis, Chart
from cohortlib.methods.penalty import Penalty, pseudo_objective
from cohortlib.problem import Array


def _joined(pieces: Sequence[Any]) -> Array:
    """Several paths as the columns x and y of one, broken by NaN."""
    return np.vstack([np.empty((0, 2)), *(np.vstack([p, [np.nan] * 2]) for p in pieces)]).T


def _edge(mesh: Array, z: Array, levels: Sequence[float] | Array) -> Array:
    tracer = contour_generator(mesh[0], mesh[1], z.reshape(mesh[0].shape), line_type="Separate")
    return _joined([path for level in levels for path in tracer.lines(level)])


def _between(mesh: Array, z: Array, low: float, high: float) -> Array:
    tracer = contour_generator(mesh[0], mesh[1], z.reshape(mesh[0].shape), fill_type="OuterOffset")
    shapes = zip(*tracer.filled(low, high), strict=True)
    return _joined([ring for points, ends in shapes for ring in np.split(points, ends[1:-1])])


def _mesh(x: Axis, y: Axis, count: int) -> Array:
    return np.array(np.meshgrid(*(np.linspace(a.low, a.high, count) for a in (x, y))))


def _survey(
    problem: cl.Problem, title: str, count: int = 61, **frame: Any
) -> tuple[Chart, Array, cl.Values]:
    """An empty chart over the problem's bounds, a mesh of designs, and their values."""
    ends = problem.space.decode([problem.space.lower, problem.space.upper]).T
    x, y = (Axis(label(v.name, v.unit), *e) for v, e in zip(problem.variables, ends, strict=True))
    mesh = _mesh(x, y, count)
    return Chart(title, x, y, **frame), mesh, problem.evaluate(mesh.reshape(2, -1).T)


def _shade(chart: Chart, mesh: Array, worst: Array, name: str = "infeasible") -> None:
    chart.add("area", *_between(mesh, worst, 0, 1e300), colour="grey", opacity=0.28, label=name)


def star(chart: Chart, x: Sequence[float] | Array, name: str = "optimum") -> Chart:
    return chart.add("stars", x[0], x[1], colour="orange", label=name)


def terrain(
    problem: cl.Problem,
    title: str,
    optimum: Sequence[float] | Array | None = None,
    levels: Sequence[float] | None = None,
    legend: bool = True,
    tinted: bool = False,
    **frame: Any,
) -> Chart:
    """Contours of the objective, with the infeasible region shaded. Given `levels` are named."""
    chart, mesh, values = _survey(problem, title, **frame)
    if values.g.size:
        _shade(chart, mesh, values.g.max(axis=1), "infeasible" if legend else "")
    heights = np.quantile(values.f, [0.02, 0.08, 0.2, 0.4, 0.65]) if levels is None else levels
    for k, height in enumerate(heights[:-1] if tinted else ()):  # to tell hollows from hills
        low = _between(mesh, values.f, -1e300, height)
        chart.add("area", *low, opacity=0.11, label="lower f" if legend and k == 0 else "")
    chart.add("line", *_edge(mesh, values.f, heights), colour="grey", size=0.8, opacity=0.8)
    for level in levels or ():
        path = _edge(mesh, values.f, [level])
        spot = path[
            :, np.nanargmin(np.abs(chart.x.fraction(path[0]) - 1.5 * chart.y.fraction(path[1])))
        ]
        chart.add("text", spot[0], spot[1], text=f"{level:g}", colour="ink")
    if levels:
        for name, g, colour in zip(values.g_names, values.g.T, COLOURS[::2], strict=False):
            chart.add("line", *_edge(mesh, g, [0]), colour=colour, label=f"{name} limit")
    return chart if optimum is None else star(chart, optimum, "optimum" if legend else "")


def catalogue(problem: cl.Problem, title: str, designs: Array, **frame: Any) -> Chart:
    """Designs as dots on the terrain of the continuous `problem`, with the best one starred."""
    values = problem.evaluate(designs)
    chart = terrain(problem, title, legend=False, **frame)
    chart.add("dots", *designs[~values.feasible].T, colour="grey", size=2, label="infeasible")
    chart.add("dots", *designs[values.feasible].T, size=3.5, label="feasible")
    return star(
        chart, designs[np.where(values.feasible, values.f, np.inf).argmin()], "best in stock"
    )


def phi_map(problem: cl.Problem, penalty: Penalty, levels: Sequence[float], **frame: Any) -> Chart:
    """Where the pseudo-objective lies below each of `levels`, and the feasible region's edge."""
    chart, mesh, values = _survey(problem, "The pseudo-objective φ", 201, **frame)
    phi = pseudo_objective(values.f, values.violation, penalty)
    bands = zip([-1e300, *levels], levels, np.linspace(0.85, 0.12, len(levels)), strict=False)
    for low, high, opacity in bands:
        name = f"φ < {high:g}" if high == levels[0] else f"{low:g}–{high:g}"
        colour = "pink" if high == levels[0] else "blue"
        chart.add(
            "area", *_between(mesh, phi, low, high), colour=colour, opacity=opacity, label=name
        )
    edge = _edge(mesh, values.g.max(axis=1), [0])
    return chart.add("line", *edge, colour="ink", size=1.5, label="edge of the feasible region")


def window(
    title: str,
    limits: Callable[[Array, Array], Mapping[str, Array]],
    speeds: tuple[float, float],
    feeds: tuple[float, float],
    feed_unit: str,
    best: Sequence[float] | Array,
) -> Chart:
    """The speeds and feeds that meet all `limits`, with each limit's edge named."""
    chart = Chart(title, Axis("speed (m/min)", *speeds), Axis(f"feed ({feed_unit})", *feeds))
    mesh = _mesh(chart.x, chart.y, 121)
    g = limits(*mesh)
    _shade(chart, mesh, np.max(list(g.values()), axis=0))
    crossing = [name for name in g if g[name].min() < 0 < g[name].max()]
    for k, name in enumerate(crossing):
        edge = _edge(mesh, g[name], [0])
        words = name.replace("_", " ")
        chart.add("line", *edge, colour=COLOURS[k], dashed=k % 2 == 1, label=words)
    return star(chart, best, "best known")
