"""Cohort Intelligence, phase by phase."""

from typing import Any

import numpy as np

from cohortbook import draw
from cohortbook.draw.style import COLOURS
from cohortbook.players.shared import (
    SAMPLES,
    TERRAINS,
    add_arrows,
    add_cohort,
    map_of,
    record,
    score_table,
    shortened,
    status,
    xy,
)
from cohortlib.explore import Part, Timeline
from cohortlib.methods.cohort import follow_probabilities


def ci(landscape: str, C: int, R: float, seed: int, iterations: int = 20) -> list[Part]:
    """CI with plain SAPF: the roulette, the arrows, the boxes, the samples and the one kept."""
    budget = C + iterations * C * SAMPLES
    settings = {"C": C, "R": R, "t": SAMPLES, "rng": seed, "max_evaluations": budget}
    history, batches = record(TERRAINS[landscape], "ci-sapf", offset=0, **settings)
    before, after = ([a.points for a in part] for part in (history[:-1], history[1:]))
    leaders = [old[a.followed] for old, a in zip(before, history[1:], strict=True)]
    low, high = np.array([a.box for a in history[1:]]).swapaxes(0, 1)
    own: dict[str, Any] = {"colour": COLOURS, "shade": np.arange(C)}

    chart = map_of(landscape, "Cohort Intelligence", width=1.7, height=380, phone_height=220)
    chart.add("dots", *xy(before), colour="grey", size=1.6, trail=True, label="earlier designs")
    chart.add("boxes", *xy(low), *xy(high), opacity=0.05, name="boxes", phases=[2, 3, 4], **own)
    add_arrows(chart, before, shortened(before, leaders), "follows", [1, 2], **own)
    shades = np.arange(C).repeat(SAMPLES)
    chart.add("dots", *xy(batches[1:]), colour=COLOURS, shade=shades, name="samples", phases=[3, 4])
    add_cohort(chart, before, "before", [0, 1, 2, 3])
    add_cohort(chart, after, "candidates", [4], start=before)

    p = np.array([follow_probabilities(a.phi) for a in history[:-1]])
    wheel = draw.roulette(p, np.array([a.spins for a in history[1:]]), width=3, phone_height=130)
    phases = [
        "Each candidate spins the roulette.",
        "Each arrow points from a candidate to the one it follows.",
        "Each candidate's box is centred on the one it follows, so some share a box.",
        f"It draws {SAMPLES} samples in its box.",
        "It moves to the sample with the lowest φ.",
    ]
    steps = [status(k, a) for k, a in enumerate(history)][1:]
    scores = score_table(history[:-1], history[1:], {"follows": [1, 2, 3, 4], "new φ": [4]})
    return [chart, scores, wheel, Timeline(steps, phases, first=(2, 2))]
