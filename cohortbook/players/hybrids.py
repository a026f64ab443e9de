"""The two readings of the hybrid, phase by phase."""

from typing import Any

import numpy as np

from cohortbook.draw.style import COLOURS
from cohortbook.players.shared import (
    SAMPLES,
    TERRAINS,
    add_arrows,
    add_cohort,
    map_of,
    optimum,
    record,
    score_table,
    shortened,
    status,
    xy,
)
from cohortlib.explore import Axis, Chart, Part, Timeline
from cohortlib.methods.cbo import collide
from cohortlib.methods.cohort import follow_probabilities
from cohortlib.methods.hybrid import struck
from cohortlib.problem import Array
from cohortlib.run.history import Attempt

FORMS: dict[str, dict[str, Any]] = {
    "by pairs": {},
    "literal": {"literal": True},
}


def _strikes(form: str, before: Attempt, followed: Array, epsilon: float) -> tuple[Array, ...]:
    """For each new design: where its striker stood, the site of the blow, and its velocity."""
    points = before.points
    p = follow_probabilities(before.phi)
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
    history, batches = record(TERRAINS[landscape], "ci-sapf-cbo", offset=0, **settings)
    rows = []
    steps = []
    lengths = []
    turns = []
    for k, now in enumerate(history):
        if now.followed is not None:
            old = history[k - 1]
            redrawn = [a for a in history[k + 1 : k + 2] if a.followed is None]
            strikes = _strikes(form, old, now.followed, 1 - old.nfev / budget)
            fresh = redrawn[0].points if redrawn else np.full_like(now.points, np.nan)
            rows.append((old.points, *strikes, batches[k], now.points, fresh))
            turns.append((old, now))
            steps.append(status(len(rows), now))
            lengths.append(3 + len(redrawn))
    before, strikers, sites, velocity, samples, after, fresh = map(
        np.array, zip(*rows, strict=True)
    )
    own: dict[str, Any] = {"colour": COLOURS, "shade": np.arange(C)}

    chart = map_of(landscape, f"The hybrid, {form}", width=1.7, height=380)
    corners = *xy(sites - velocity), *xy(sites + velocity)
    chart.add("boxes", *corners, opacity=0.08, name="boxes", phases=[1, 2], **own)
    shades = np.arange(C).repeat(t)
    chart.add("dots", *xy(samples), colour=COLOURS, shade=shades, name="samples", phases=[1, 2])
    add_arrows(chart, strikers, shortened(strikers, sites), "strikes", [0], **own)
    add_cohort(chart, before, "before", [0, 1])
    add_cohort(chart, after, "candidates", [2], start=before)
    add_cohort(chart, fresh, "redrawn", [3], start=after)

    starts, ends = zip(*turns, strict=True)
    scores = score_table(starts, ends, {"new φ": [2, 3]})
    span = np.ptp([TERRAINS[landscape].space.lower, TERRAINS[landscape].space.upper], axis=0)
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
