"""Curves, dots and bars."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import cohortlib as cl
from cohortbook.draw.panel import panel
from cohortlib import plots
from cohortlib.plots.style import BLUE, COLOURS, DASHES, GREY, INK, ORANGE, RED, label


def lines(
    title: str,
    curves: Mapping[str, tuple[Any, Any]],
    xlabel: str,
    ylabel: str,
    mark: tuple[Any, Any] | None = None,
    **settings: Any,
) -> Figure:
    """Labelled curves (x, y), and dots at `mark`."""
    alt = f"{title}: {ylabel} against {xlabel}, for {', '.join(curves)}."
    figure, ax = panel(alt, title, xlabel=xlabel, ylabel=ylabel, **settings)
    looks = zip(itertools.cycle(COLOURS), itertools.cycle(DASHES))
    for (name, curve), (colour, dashes) in zip(curves.items(), looks, strict=False):
        ax.plot(*curve, color=colour, linestyle=dashes, label=name)
    if mark:
        ax.plot(*mark, "o", color=INK, markersize=5, clip_on=False)
    if len(curves) > 1:
        ax.legend()
    return figure


def scatter(title: str, x: Any, y: Any, xlabel: str, ylabel: str) -> Figure:
    """Dots on equal logarithmic axes, with the line on which x equals y."""
    span = (min(*x, *y) / 1.5, max(*x, *y) * 1.5)
    axes = {"xscale": "log", "yscale": "log", "xlim": span, "ylim": span}
    alt = f"{title}: {ylabel} against {xlabel}, one dot a problem."
    figure, ax = panel(alt, title, xlabel=xlabel, ylabel=ylabel, **axes)  # type: ignore[arg-type]
    ax.plot(span, span, color=GREY, linewidth=0.8)
    ax.plot(x, y, "o", color=BLUE, markersize=4)
    return figure


def progress(runs: Mapping[str, cl.Result], best_known: float, reach: float = 0.5) -> Figure:
    """Convergence, framed from the best known value to a fraction `reach` away from it."""
    alt = f"The best feasible objective against evaluations, for {' and '.join(runs)}."
    figure, ax = panel(alt, "Progress")
    plots.convergence(runs, best_known, ax)
    maximised = any(run.feasible and run.improvements[0, 1] < best_known for run in runs.values())
    far = reach * abs(best_known) * (-1 if maximised else 1)
    worst = max([1, *(1.3 * (r.fun - best_known) / far for r in runs.values() if r.feasible)])
    ax.set_ylim(*sorted([best_known - 0.04 * worst * far, best_known + worst * far]))
    return figure


def behaviours(run: cl.Result) -> list[Figure]:
    """The four panels of the paper's Fig. 4, with a line for each candidate."""
    assert run.history is not None
    history, unit = run.history, run.objective_unit
    columns = (
        ("(a) Pseudo-objective", label("φ", unit), history.phi),
        ("(b) Violation", "V", history.violation),
        ("(c) Penalty", label("|f| V", unit), history.penalty),
        ("(d) Penalty parameter", label("|f|", unit), np.abs(history.f)),
    )
    figures = []
    for title, ylabel, column in columns:
        alt = f"{title} of each candidate against learning attempts."
        figure, ax = panel(alt, title, 2.4, xlabel="learning attempt", ylabel=ylabel)
        for candidate, colour in zip(column.T, itertools.cycle(COLOURS)):
            ax.plot(candidate, color=colour, linewidth=0.9)
        figures.append(figure)
    return figures


def trials(title: str, groups: Mapping[str, ArrayLike], ylabel: str, **settings: Any) -> Figure:
    """A dot for each trial, and a bar at the median. NaN marks a trial that was infeasible."""
    alt = f"{title}: {ylabel} in each trial of {', '.join(groups)}."
    figure, ax = panel(alt, title, bottom=0.6, ylabel=ylabel, **settings)
    names = []
    for place, (name, given) in enumerate(groups.items()):
        values = np.asarray(given, dtype=float)
        spread = place + np.linspace(-0.22, 0.22, len(values))
        ax.plot(spread, values, "o", color=COLOURS[place], markersize=3.5)
        ax.hlines(np.median(np.nan_to_num(values, nan=np.inf)), place - 0.3, place + 0.3, INK)
        failed = np.isnan(values).sum()
        names.append(f"{name}\n({failed} infeasible)" if failed else name)
    ax.set_xticks(range(len(groups)), names)
    ax.set_xlim(-0.5, len(groups) - 0.5)
    return figure


def usage(problem: cl.Problem, x: ArrayLike, title: str = "Constraints at the optimum") -> Figure:
    """How much of each limit a design uses."""
    values = problem.evaluate(x)
    g, names = values.g[0], [name.replace("_", ", ") for name in values.g_names]
    active = [name for name, value in zip(names, g, strict=True) if value > -1e-3]
    alt = f"{title}: value over limit. At or beyond the limit: {', '.join(active) or 'none'}."
    figure, ax = panel(alt, height=max(0.9 + 0.17 * len(g), 1.4), left=1.3, xlabel="value / limit")
    figure.suptitle(title, size=9.5, y=1 - 0.08 / figure.get_figheight())
    ax.barh(range(len(g)), g + 1, color=np.select([g > 1e-9, g > -1e-3], [RED, ORANGE], BLUE))
    ax.set_yticks(range(len(g)), names)
    for row in np.flatnonzero(g > -1e-3).tolist():
        word, side = ("violated", "right") if g[row] > 1e-9 else ("active", "left")
        place = 1 if side == "right" else 0.03
        style: dict[str, Any] = {"ha": side, "va": "center_baseline", "size": 7.5}
        ax.text(place, row, word, transform=ax.get_yaxis_transform(), **style)
    ax.axvline(1, color=INK, linewidth=0.8)
    widest = 1.35 * (g.max() + 1) if g.max() > 1e-9 else 1.05  # room for the word
    ax.set(xlim=(0, widest), ylim=(len(g) - 0.4, -0.6))
    return figure


def truss(
    title: str,
    structure: cl.truss.Truss,
    areas: Sequence[float] | None = None,
    height: float = 2.6,
    **options: Any,
) -> Figure:
    shown = "supports and loads" if areas is None else "areas as widths and utilisation as colour"
    alt = f"{title}: a truss of {len(structure.members)} members, with {shown}."
    figure, ax = panel(alt, title, height, left=0.05, bottom=0.25)
    plots.truss(structure, areas, ax=ax, **options)
    return figure
