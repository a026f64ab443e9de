"""Maps of problems with two variables."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import cohortlib as cl
from cohortbook.draw.panel import panel
from cohortlib.penalty import Penalty, pseudo_objective
from cohortlib.plots.style import BLUE, COLOURS, GREY, INK, ORANGE, RED, label
from cohortlib.variables import Array

SHADE = "#E4E4E4"


def _chart(problem: cl.Problem, alt: str, title: str) -> tuple[Figure, Axes, Array, cl.Values]:
    """A panel over the problem's bounds, a mesh of designs, and their values."""
    across, up = (label(v.name, v.unit) for v in problem.variables)
    ends = problem.space.decode([problem.space.lower, problem.space.upper]).T
    figure, ax = panel(alt, title, xlabel=across, ylabel=up, xlim=ends[0], ylim=ends[1])
    mesh = np.array(np.meshgrid(*(np.linspace(low, high, 81) for low, high in ends)))
    return figure, ax, mesh, problem.evaluate(mesh.reshape(2, -1).T)


def _terrain(problem: cl.Problem, alt: str, title: str, named: bool = False) -> tuple[Figure, Axes]:
    """Contours of the objective, with the infeasible region shaded."""
    figure, ax, mesh, values = _chart(problem, alt, title)
    worst, f = values.g.max(axis=1).reshape(mesh[0].shape), values.f.reshape(mesh[0].shape)
    ax.contourf(*mesh, worst, [0, np.inf], colors=SHADE)
    levels = ax.contour(*mesh, f, 6, colors=GREY, linewidths=0.5)
    if named:
        ax.clabel(levels, fontsize=7)
        for name, g in zip(values.g_names, values.g.T, strict=True):
            edge = ax.contour(*mesh, g.reshape(f.shape), [0], colors=INK, linewidths=1)
            path = np.asarray(edge.get_paths()[0].vertices)
            spot = path[[len(path) // 5, -len(path) // 5]]
            ax.clabel(edge, fmt={0: name}, fontsize=8, manual=[spot[spot.prod(axis=1).argmax()]])
    return figure, ax


def _star(ax: Axes, x: Sequence[float] | Array, name: str = "") -> None:
    ax.plot(*x, "*", color=ORANGE, markeredgecolor=INK, mew=0.6, ms=11, zorder=5, label=name)


def landscape(problem: cl.Problem, optimum: Sequence[float]) -> Figure:
    alt = "Contours of the objective. The optimum is where two constraint boundaries cross."
    figure, ax = _terrain(problem, alt, "Shaded designs are infeasible", named=True)
    _star(ax, optimum)
    return figure


def catalogue(problem: cl.Problem, title: str, designs: Array, best: Array) -> Figure:
    """Legal designs as dots on the terrain of the continuous `problem`."""
    figure, ax = _terrain(problem, f"{title}, as dots on the map. A star marks the best.", title)
    ax.plot(*np.unique(designs.reshape(-1, 2), axis=0).T, "o", color=BLUE, markersize=2.5)
    _star(ax, best)
    return figure


def cohort(problem: cl.Problem, run: cl.Result, attempt: int, title: str = "") -> Figure:
    """The cohort after one attempt, the boxes it sampled in, and everywhere it has been."""
    assert run.history is not None
    attempt = min(attempt, len(run.history) - 1)
    now, title = run.history[attempt], f"{title}after attempt {attempt}"
    alt = f"The candidates on the map of the problem, {title}."
    figure, ax = _terrain(problem, alt, title[0].upper() + title[1:])
    if attempt:
        earlier = np.vstack([past.x for past in run.history.attempts[:attempt]])
        ax.plot(*earlier.T, ".", color=GREY, markersize=2.5)
    if now.box:
        boxes = [Rectangle(low, *(high - low)) for low, high in zip(*now.box, strict=True)]
        ax.add_collection(PatchCollection(boxes, facecolor="none", edgecolor=BLUE, linewidth=0.7))
    ax.plot(*now.x.T, "o", color=BLUE, markeredgecolor="white", ms=6.5, clip_on=False, zorder=4)
    return figure


def phi_map(problem: cl.Problem, penalty: Penalty, run: cl.Result) -> Figure:
    """The pseudo-objective, with the feasible region's edge and the last cohort."""
    assert run.history is not None
    alt = "A map of the pseudo-objective, darker where it is lower, with the last cohort as dots."
    figure, ax, mesh, values = _chart(problem, alt, "Darker is lower φ; dots: last cohort")
    phi = pseudo_objective(values.f, values.violation, penalty).reshape(mesh[0].shape)
    levels = np.quantile(phi, [0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1])
    ax.contourf(*mesh, np.interp(phi, levels, range(9)), range(9), cmap="Blues_r")
    ax.contour(*mesh, values.g.max(axis=1).reshape(phi.shape), [0], colors=INK, linewidths=1)
    ax.text(0.72, 0.62, "feasible", transform=ax.transAxes, ha="center")
    ax.plot(*run.history[-1].x.T, "o", color=ORANGE, markeredgecolor=INK, mew=0.6, clip_on=False)
    return figure


def window(
    title: str,
    limits: Callable[[Array, Array], Mapping[str, Array]],
    speeds: tuple[float, float],
    feeds: tuple[float, float],
    feed_unit: str,
    star: Sequence[float] | Array,
    dots: Array | None = None,
) -> Figure:
    """The speeds and feeds that meet all `limits`, with each limit's edge named."""
    alt = f"{title}: the feasible window of speed and feed, and the limits that bound it."
    labels = {"xlabel": "speed (m/min)", "ylabel": f"feed ({feed_unit})"}
    figure, ax = panel(alt, title, xlim=speeds, ylim=feeds, **labels)  # type: ignore[arg-type]
    mesh = np.meshgrid(np.linspace(*speeds, 80), np.linspace(*feeds, 80))
    g = limits(*mesh)
    ax.contourf(*mesh, np.max(list(g.values()), axis=0), [0, np.inf], colors=SHADE)
    crossing = [name for name in g if g[name].min() < 0 < g[name].max()]
    for k, name in enumerate(crossing):
        dashes = ["-", "--", "-.", ":"][k % 4]
        ax.contour(*mesh, g[name], [0], colors=COLOURS[k], linewidths=1.2, linestyles=dashes)
        ax.plot([], [], dashes, color=COLOURS[k], label=name.replace("_", " "))
    if dots is not None:
        ax.plot(*dots.T, "o", color=RED, markeredgecolor="white", markersize=5, zorder=6)
    _star(ax, star)
    ax.legend(loc="upper right", fontsize=7.5)
    return figure
