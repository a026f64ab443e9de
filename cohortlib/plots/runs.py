"""The progress of runs."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from cohortlib.plots import style

if TYPE_CHECKING:  # a result plots itself, so a real import would make a cycle
    from cohortlib.run.result import Result


def convergence(
    results: Mapping[str, "Result"], best_known: float | None = None, ax: Axes | None = None
) -> Axes:
    """The best feasible objective against evaluations, for each labelled result."""
    ax = style.axes(ax)
    looks = zip(itertools.cycle(style.COLOURS), itertools.cycle(style.DASHES))
    lines, labels = [], []
    for (name, result), (colour, dashes) in zip(results.items(), looks, strict=False):
        counts, values = result.improvements.T
        steps = ([*counts, result.nfev], [*values, result.fun]) if result.feasible else ([], [])
        lines += ax.step(*steps, where="post", color=colour, linestyle=dashes)
        labels.append(style.label(name if result.feasible else f"{name}: none feasible"))
        ax.set_ylabel(style.label(f"best feasible {result.objective_name}", result.objective_unit))
    if best_known is not None:
        lines.append(ax.axhline(best_known, color=style.GREY, linewidth=0.8, zorder=1))
        labels.append("best known")
    ax.set(xlabel="evaluations", xlim=(0, max([1, *(r.nfev for r in results.values())])))
    ax.legend(lines, labels)
    return ax
