"""What the players share: the maps, the record of a run, and the marks for its candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import cohortlib as cl
from cohortbook import draw
from cohortbook.draw.style import COLOURS
from cohortbook.examples import beam, hollows, valley
from cohortlib.explore import Chart
from cohortlib.methods.cohort import follow_probabilities
from cohortlib.problem import Array
from cohortlib.run.history import Attempt

LANDSCAPES = {"the beam": beam(), "the hollows": hollows()}
TERRAINS = LANDSCAPES | {"the valley": valley()}
SAMPLES = 3  # t: few enough to tell apart
# Solving for these would hold up a page's first picture by a second or two. A test solves for them.
_OPTIMA = {
    "the beam": (10.0, 20.0),
    "the hollows": (3.29996061, 0.01346191),
    "the valley": (0.82413008, 0.67586992),
}


class Optimum(NamedTuple):
    x: Array
    fun: float


@cache
def optimum(landscape: str) -> Optimum:
    x = np.array(_OPTIMA[landscape])
    return Optimum(x, float(TERRAINS[landscape].evaluate(x).f[0]))


@cache
def _background(landscape: str, legend: bool) -> Chart:
    return draw.terrain(
        TERRAINS[landscape],
        "",
        optimum(landscape).x,
        legend=legend,
        tinted=landscape != "the beam",
    )


def map_of(landscape: str, title: str, legend: bool = True, **frame: Any) -> Chart:
    background = _background(landscape, legend)
    return replace(background, title=title, marks=list(background.marks), **frame)


def record(problem: cl.Problem, method: str, **settings: Any) -> tuple[list[Attempt], list[Array]]:
    """A run's history, and the designs that were evaluated for each of its entries."""
    run = cl.Optimizer(problem, method, **settings)
    batches = []
    while not run.done:
        batches.append(run.ask())
        run.tell(problem.evaluate(batches[-1]))
    history = run.result().history
    assert history is not None
    return history.attempts, batches


def xy(points: Any) -> tuple[Array, Array]:
    return np.asarray(points)[..., 0], np.asarray(points)[..., 1]


def add_cohort(
    chart: Chart, points: Any, name: str, phases: Sequence[int], start: Any = None, **look: Any
) -> None:
    """Numbered candidates, which glide from `start`."""
    numbers = np.arange(np.shape(points)[1])
    when: dict[str, Any] = {"phases": phases}
    if start is not None:
        when["start"] = dict(zip("xy", xy(start), strict=True))
    disc: dict[str, Any] = {"colour": COLOURS, "shade": numbers, "size": 8} | look
    x, y = xy(points)
    chart.add("dots", x, y, name=name, **disc, **when)
    # Numerals are drawn over all the discs, so leave out those of discs that lie beneath others.
    places = np.stack([chart.x.fraction(x), chart.y.fraction(y)], axis=-1)
    close = np.linalg.norm(places[:, :, None] - places[:, None], axis=-1) < 0.025
    numerals = np.where(np.triu(close, 1).any(axis=-1), "", numbers.astype(str))
    chart.add("text", x, y, text=numerals, colour="page", size=11, **when)


def add_arrows(
    chart: Chart, tails: Any, tips: Any, name: str, phases: Sequence[int], **look: Any
) -> None:
    growing = dict(zip(("x2", "y2"), xy(tails), strict=True))
    chart.add("arrows", *xy(tails), *xy(tips), name=name, phases=phases, start=growing, **look)


def shortened(tails: Any, tips: Any) -> Array:
    """Tips drawn back a little, so that a candidate does not hide an arrow's head."""
    return np.asarray(tails) + 0.93 * (np.asarray(tips) - np.asarray(tails))


def status(k: int, attempt: Attempt) -> str:
    best = "none" if np.isnan(attempt.best) else f"{attempt.best:.5g}"
    return f"Iteration {k} ends at {attempt.nfev:,} evaluations. Best feasible f by then: {best}."


def score_table(before: Sequence[Attempt], after: Sequence[Attempt], phases: Mapping) -> Chart:
    """Each candidate's numbers, as an iteration starts and as it ends."""
    columns = {
        "φ": np.char.mod("%.4g", [a.phi for a in before]),
        "p": np.char.mod("%.2f", [follow_probabilities(a.phi) for a in before]),
        "follows": np.array([a.followed for a in after]),
        "new φ": np.char.mod("%.4g", [a.phi for a in after]),
    }
    compact = 30 + 18 * len(before[0].phi)
    return draw.numbers("The candidates", columns, phases, height=380, phone_height=compact)
