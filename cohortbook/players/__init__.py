"""Runs of the library's methods, laid out phase by phase for an explorer to play.

Positions come from a run's history, and samples from what the run asked to have evaluated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

import cohortlib as cl
from cohortbook import draw
from cohortbook.draw.charts import gap_axis, gaps
from cohortbook.draw.style import COLOURS, METHODS, label
from cohortbook.examples import beam, hollows, valley
from cohortlib.explore import Axis, Chart, Part, Timeline
from cohortlib.methods.cbo import collide
from cohortlib.methods.cohort import follow_probabilities, saturated
from cohortlib.methods.hybrid import struck
from cohortlib.problem import Array
from cohortlib.run.history import Attempt

LANDSCAPES = {"the beam": beam(), "the hollows": hollows()}
_TERRAINS = LANDSCAPES | {"the valley": valley()}
FORMS: dict[str, dict[str, Any]] = {
    "by pairs": {},
    "by halves": {"reading": "halves"},
    "literal": {"literal": True},
}
SAMPLES = 3  # t: few enough to tell apart


@cache
def optimum(landscape: str) -> cl.Result:
    return cl.solve(_TERRAINS[landscape], rng=0, max_evaluations=1500, history=False)


@cache
def _background(landscape: str, legend: bool) -> Chart:
    return draw.terrain(
        _TERRAINS[landscape],
        "",
        optimum(landscape).x,
        legend=legend,
        tinted=landscape != "the beam",
    )


def _map(landscape: str, title: str, legend: bool = True, **frame: Any) -> Chart:
    background = _background(landscape, legend)
    return replace(background, title=title, marks=list(background.marks), **frame)


def _record(problem: cl.Problem, method: str, **settings: Any) -> tuple[list[Attempt], list[Array]]:
    """A run's history, and the designs that were evaluated for each of its entries."""
    run, batches = cl.Optimizer(problem, method, **settings), []
    while not run.done:
        batches.append(run.ask())
        run.tell(problem.evaluate(batches[-1]))
    assert run.history is not None
    return run.history.attempts, batches


def _xy(points: Any) -> tuple[Array, Array]:
    return np.asarray(points)[..., 0], np.asarray(points)[..., 1]


def _cohort(
    chart: Chart, points: Any, name: str, phases: Sequence[int], start: Any = None, **look: Any
) -> None:
    """Numbered candidates, which glide from `start`."""
    numbers = np.arange(np.shape(points)[1])
    when: dict[str, Any] = {"phases": phases}
    if start is not None:
        when["start"] = dict(zip("xy", _xy(start), strict=True))
    disc: dict[str, Any] = {"colour": COLOURS, "shade": numbers, "size": 8} | look
    x, y = _xy(points)
    chart.add("dots", x, y, name=name, **disc, **when)
    # Numerals are drawn over all the discs, so leave out those of discs that lie beneath others.
    places = np.stack([chart.x.fraction(x), chart.y.fraction(y)], axis=-1)
    close = np.linalg.norm(places[:, :, None] - places[:, None], axis=-1) < 0.025
    numerals = np.where(np.triu(close, 1).any(axis=-1), "", numbers.astype(str))
    chart.add("text", x, y, text=numerals, colour="page", size=11, **when)


def _arrows(
    chart: Chart, tails: Any, tips: Any, name: str, phases: Sequence[int], **look: Any
) -> None:
    growing = dict(zip(("x2", "y2"), _xy(tails), strict=True))
    chart.add("arrows", *_xy(tails), *_xy(tips), name=name, phases=phases, start=growing, **look)


def _short(tails: Any, tips: Any) -> Array:
    """Tips drawn back a little, so that a candidate does not hide an arrow's head."""
    return np.asarray(tails) + 0.93 * (np.asarray(tips) - np.asarray(tails))


def _status(k: int, attempt: Attempt) -> str:
    best = "none" if np.isnan(attempt.best) else f"{attempt.best:.5g}"
    return f"Iteration {k} ends at {attempt.nfev:,} evaluations. Best feasible f by then: {best}."


def _scores(before: Sequence[Attempt], after: Sequence[Attempt], phases: Mapping) -> Chart:
    """Each candidate's numbers, as an iteration starts and as it ends."""
    columns = {
        "φ": np.char.mod("%.4g", [a.phi for a in before]),
        "p": np.char.mod("%.2f", [follow_probabilities(a.phi) for a in before]),
        "follows": np.array([a.followed for a in after]),
        "new φ": np.char.mod("%.4g", [a.phi for a in after]),
    }
    return draw.numbers("The candidates", columns, phases, width=1, height=380)


def ci(landscape: str, C: int, R: float, seed: int, iterations: int = 20) -> list[Part]:
    """CI-SAPF: the roulette, the arrows, the boxes, the samples and the one kept."""
    budget = C + iterations * C * SAMPLES
    settings = {"C": C, "R": R, "t": SAMPLES, "rng": seed, "max_evaluations": budget}
    history, batches = _record(_TERRAINS[landscape], "ci-sapf", **settings)
    before, after = ([a.points for a in part] for part in (history[:-1], history[1:]))
    leaders = [old[a.followed] for old, a in zip(before, history[1:], strict=True)]
    low, high = np.array([a.box for a in history[1:]]).swapaxes(0, 1)
    own: dict[str, Any] = {"colour": COLOURS, "shade": np.arange(C)}

    chart = _map(landscape, "Cohort Intelligence", width=1.7, height=380)
    chart.add("dots", *_xy(before), colour="grey", size=1.6, trail=True, label="earlier designs")
    chart.add("boxes", *_xy(low), *_xy(high), opacity=0.05, name="boxes", phases=[2, 3, 4], **own)
    _arrows(chart, before, _short(before, leaders), "follows", [1, 2], **own)
    shades = np.arange(C).repeat(SAMPLES)
    chart.add(
        "dots", *_xy(batches[1:]), colour=COLOURS, shade=shades, name="samples", phases=[3, 4]
    )
    _cohort(chart, before, "before", [0, 1, 2, 3])
    _cohort(chart, after, "candidates", [4], start=before)

    p = np.array([follow_probabilities(a.phi) for a in history[:-1]])
    wheel = draw.roulette(p, np.array([a.spins for a in history[1:]]), width=3)
    phases = [
        "Each candidate spins the roulette.",
        "Each arrow points from a candidate to the one it follows.",
        "Each candidate's box is centred on the one it follows, so some share a box.",
        f"It draws {SAMPLES} samples in its box.",
        "It moves to the sample with the lowest φ.",
    ]
    steps = [_status(k, a) for k, a in enumerate(history)][1:]
    scores = _scores(history[:-1], history[1:], {"follows": [1, 2, 3, 4], "new φ": [4]})
    return [chart, scores, wheel, Timeline(steps, phases, first=(2, 2))]


def cbo(landscape: str, C: int, seed: int, iterations: int = 25) -> list[Part]:
    """CBO: the ranking, the pairs, and the velocities before and after."""
    budget, half = C * (iterations + 1), C // 2
    history, _ = _record(_TERRAINS[landscape], "cbo", C=C, rng=seed, max_evaluations=budget)
    rows = []
    for attempt in history[:-1]:
        order = attempt.phi.argsort(kind="stable")
        ranked, mass = attempt.points[order], follow_probabilities(attempt.phi[order])
        rows.append(
            (ranked, attempt.phi[order], mass, *collide(ranked, mass, 1 - attempt.nfev / budget))
        )
    ranked, phi, mass, sites, velocity = map(np.array, zip(*rows, strict=True))
    side: dict[str, Any] = {"colour": ("blue", "orange"), "shade": np.arange(C) >= half}
    size = 7 + 16 * np.sqrt(mass)

    chart = _map(landscape, "Colliding bodies", width=1.8, height=380)
    chart.add("dots", *_xy(ranked), colour="grey", size=1.6, trail=True, label="earlier designs")
    corners = *_xy(sites - velocity), *_xy(sites + velocity)
    chart.add("boxes", *corners, opacity=0.15, name="boxes", phases=[2, 3], **side)
    tips = _short(ranked[:, half:], sites[:, half:])
    _arrows(chart, ranked[:, half:], tips, "approach", [1], colour="ink")
    _cohort(chart, ranked, "before", [0, 1, 2], size=size, **side)
    # The paper's velocity points away from the target. Reversed, it looks like a collision.
    _arrows(
        chart, sites, sites - velocity, "rebound", [2], colour=("ink", "red"), shade=side["shade"]
    )
    _cohort(chart, [a.points for a in history[1:]], "candidates", [3], ranked, size=size, **side)

    ranks = Axis("rank", C - 0.4, -0.6, ticks={rank: str(rank) for rank in range(C)})
    masses = Chart(
        "The ranking, before they collide", Axis("mass", 0, 1), ranks, width=1, height=380
    )
    for part, colour, name in (
        (slice(half), "blue", "stationary"),
        (slice(half, C), "orange", "moving"),
    ):
        rank = np.arange(C)[part]
        masses.add("boxes", 0, rank, mass[:, part], rank + 0.35, colour=colour, label=name)
    texts = np.vectorize("φ {:,.1f}, mass {:.2f}".format)(phi, mass)
    masses.add("text", 0.5, np.arange(C) - 0.22, text=texts, colour="ink", size=11)
    phases = [
        "The bodies are ranked from 0, the best. A larger disc is heavier.",
        "Each body of the worse half strikes its partner in the better half.",
        "The velocities afterwards (red for the striker) set the boxes.",
        "Each body lands somewhere in its box.",
    ]
    steps = [_status(k, a) for k, a in enumerate(history)][1:]
    return [chart, masses, Timeline(steps, phases, first=(0, 1))]


def _strikes(form: str, before: Attempt, followed: Array, epsilon: float) -> tuple[Array, ...]:
    """For each new design: where its striker stood, the site of the blow, and its velocity."""
    points, p = before.points, follow_probabilities(before.phi)
    if form == "by pairs":
        return points[followed], points, struck(points, p, followed, epsilon)
    sites, velocity = collide(points[followed], p[followed], epsilon)
    return points[followed], sites, velocity


def _trace(title: str, label: str, percent: Array, iterations: int) -> Chart:
    """A curve that is drawn as the run is played, over a faint copy of the whole."""
    ticks = {1e-4: "≤0.0001", 1e-2: "0.01", 1: "1", 100: "100"}
    axes = Axis("iteration", 0, iterations), Axis(label, 6e-5, 2000, True, ticks)
    x, y = np.arange(1, len(percent) + 1), np.maximum(percent, 1e-4)
    chart = Chart(title, *axes, width=1.4, height=220).add("line", x, y, colour="grey", size=1)
    now = x[:, None], y[:, None]
    return chart.add("line", *now, colour="green", trail=True).add("dots", *now, colour="green")


def hybrid(landscape: str, form: str, C: int, seed: int, iterations: int = 90) -> list[Part]:
    """One form of the hybrid: who strikes whom, what is kept, and the redraws."""
    t = 1 if form == "literal" else SAMPLES
    budget = C + iterations * C * t
    settings = {"C": C, "t": t, "rng": seed, "max_evaluations": budget, **FORMS[form]}
    history, batches = _record(_TERRAINS[landscape], "ci-sapf-cbo", **settings)
    rows, steps, lengths, turns = [], [], [], []
    for k, now in enumerate(history):
        if now.followed is not None:
            old = history[k - 1]
            redrawn = [a for a in history[k + 1 : k + 2] if a.followed is None]
            strikes = _strikes(form, old, now.followed, 1 - old.nfev / budget)
            fresh = redrawn[0].points if redrawn else np.full_like(now.points, np.nan)
            rows.append((old.points, *strikes, batches[k], now.points, fresh))
            turns.append((old, now))
            steps.append(_status(len(rows), now))
            lengths.append(3 + len(redrawn))
    before, strikers, sites, velocity, samples, after, fresh = map(
        np.array, zip(*rows, strict=True)
    )
    own: dict[str, Any] = {"colour": COLOURS, "shade": np.arange(C)}

    chart = _map(landscape, f"The hybrid, {form}", width=1.7, height=380)
    corners = *_xy(sites - velocity), *_xy(sites + velocity)
    chart.add("boxes", *corners, opacity=0.08, name="boxes", phases=[1, 2], **own)
    shades = np.arange(C).repeat(t)
    chart.add("dots", *_xy(samples), colour=COLOURS, shade=shades, name="samples", phases=[1, 2])
    _arrows(chart, strikers, _short(strikers, sites), "strikes", [0], **own)
    _cohort(chart, before, "before", [0, 1])
    _cohort(chart, after, "candidates", [2], start=before)
    _cohort(chart, fresh, "redrawn", [3], start=after)

    starts, ends = zip(*turns, strict=True)
    scores = _scores(starts, ends, {"new φ": [2, 3]})
    span = np.ptp([_TERRAINS[landscape].space.lower, _TERRAINS[landscape].space.upper], axis=0)
    spread = 100 * (np.ptp(after, axis=1) / span).mean(axis=1)
    gap = 100 * (np.array([a.best for a in ends]) / optimum(landscape).fun - 1)
    curves = [
        _trace("The spread of the cohort", "% of the range", spread, iterations),
        _trace("Best feasible design so far", "% above the optimum", gap, iterations),
    ]
    paired = form == "by pairs"
    phases = [
        "Each candidate is struck by the one it follows."
        if paired
        else "The followed designs are sorted, and one half strikes the other.",
        f"Each collision sets a box, and {t} sample{'s are' if t > 1 else ' is'} drawn in it.",
        "Every candidate moves, for better or worse."
        if form == "literal"
        else "A candidate takes its best sample, if that is no worse.",
        "The cohort has saturated: all but the best are drawn afresh.",
    ]
    return [chart, scores, *curves, Timeline(steps, phases, lengths, seconds=0.7)]


@cache
def _racer(landscape: str, name: str, budget: int, **settings: Any) -> tuple[Chart, Array]:
    """One method's map, and its distance from the optimum, at equal counts of evaluations."""
    method = {"CI-SAPF": "ci-sapf", "CBO": "cbo", "hybrid": "ci-sapf-cbo"}[name]
    run = cl.solve(_TERRAINS[landscape], method, max_evaluations=budget, **settings)
    assert run.history is not None
    counts = _race_counts(budget)
    points = run.history.points[np.maximum(run.history.nfev.searchsorted(counts, "right") - 1, 0)]
    chart = _map(landscape, name, legend=False, width=0.8, height=235)  # about square
    chart.add("dots", *_xy(points), colour="grey", size=1.5, trail=True)
    colour = METHODS[name]
    chart.add("dots", *_xy(points), colour=colour, size=5, name="candidates")
    return chart, gaps(run, optimum(landscape).fun, counts)


def _race_counts(budget: int) -> Array:
    return np.arange(1, 31) * budget // 30


def _distance(percent: float) -> str:
    return f"is within {percent:.3g}%" if np.isfinite(percent) else "has nothing feasible"


def race(landscape: str, C: int, R: float, seed: int, budget: int = 600) -> list[Part]:
    """CI-SAPF, CBO and the hybrid, side by side."""
    own: dict[str, dict] = {"CI-SAPF": {"R": R, "t": SAMPLES}, "CBO": {}, "hybrid": {}}
    racers = {name: _racer(landscape, name, budget, C=C, rng=seed, **own[name]) for name in own}
    counts = _race_counts(budget)
    chart = Chart(
        "Best feasible design so far",
        Axis("evaluations", 0, budget),
        gap_axis(),
        width=3,
        height=230,
    )
    for name, (_, gap) in racers.items():
        colour = METHODS[name]
        curve = counts[:, None], np.where(np.isinf(gap), np.nan, gap)[:, None]
        chart.add("line", *curve, colour=colour, trail=True, size=2.6, label=name)
        chart.add("dots", *curve, colour=colour)
    steps = [
        f"After {count} evaluations: "
        + ", ".join(f"{name} {_distance(gap[k])}" for name, (_, gap) in racers.items())
        + "."
        for k, count in enumerate(counts)
    ]
    return [
        *(picture for picture, _ in racers.values()),
        chart,
        Timeline(steps, first=(2, 0), seconds=0.35),
    ]


def _until_saturation(history: cl.History) -> cl.History:
    """A run of CI, up to the attempt after which its box is restored."""
    for k in range(1, len(history)):
        if saturated(np.concatenate([history[k - 1].phi, history[k].phi])):
            return cl.History(history.attempts[: k + 1])
    return history


def sizing(
    name: str, settings: Mapping[str, Any], iterations: int = 60, **timeline: Any
) -> list[Part]:
    """CI-SAPF sizing a benchmark truss. The truss drawn is the candidate with the lowest phi."""
    structure, problem, best_known = _truss(name)
    budget = settings["C"] * (1 + iterations * settings["t"])
    run = cl.solve(problem, "ci-sapf", max_evaluations=budget, **settings)
    assert run.history is not None
    history, unit = _until_saturation(run.history), run.objective_unit
    leader = np.arange(len(history)), history.phi.argmin(axis=1)
    weight, violation = history.f[leader], history.violation[leader]
    title = "The leading candidate"
    picture = draw.truss(title, structure, history.x[leader], width=1.5, height=360)

    up = Axis(label("weight", unit), 0.92 * best_known, 1.5 * best_known)
    chart = Chart("Convergence", Axis("evaluations", 0, budget), up, height=330)
    counts = history.nfev[:, None]
    chart.add(
        "line", [0, budget], best_known, colour="grey", size=1.2, dashed=True, label="best known"
    )
    chart.add(
        "line",
        counts,
        history.best[:, None],
        colour=METHODS["CI-SAPF"],
        size=2.6,
        trail=True,
        label="best feasible",
    )
    chart.add(
        "dots",
        counts,
        weight.clip(up.low, up.high)[:, None],
        colour="orange",
        size=4.5,
        label="the leader",
    )
    steps = [
        f"Iteration {k}: the leader weighs {w:,.2f} {unit} and "
        + (f"is over its limits by {v:.2%}." if v > problem.tolerance else "is feasible.")
        for k, (w, v) in enumerate(zip(weight, violation, strict=True))
    ]
    found = "nothing feasible" if np.isnan(history.best[-1]) else f"{history.best[-1]:,.2f} {unit}"
    summary = (
        f"This run's result is {found}: the lightest safe design that it met, which need not be "
        f"its leader. The best known is {best_known:,.2f} {unit}."
    )
    return [
        picture,
        chart,
        Timeline(steps, first=(iterations, 0), seconds=0.2, **timeline),
        summary,
    ]


@cache
def _truss(name: str) -> tuple[cl.truss.Truss, cl.Problem, float]:
    structure = cl.benchmarks.truss(name)
    return structure, structure.problem(), cl.benchmarks.info(name).best_f
