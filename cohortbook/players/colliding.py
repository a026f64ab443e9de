"""Colliding Bodies Optimization, phase by phase."""

from typing import Any

import numpy as np

from cohortbook.players.shared import (
    TERRAINS,
    add_arrows,
    add_cohort,
    map_of,
    record,
    shortened,
    status,
    xy,
)
from cohortlib.explore import Axis, Chart, Part, Timeline
from cohortlib.methods.cbo import collide
from cohortlib.methods.cohort import follow_probabilities


def cbo(landscape: str, C: int, seed: int, iterations: int = 25) -> list[Part]:
    """CBO: the ranking, the pairs, and the velocities before and after."""
    budget = C * (iterations + 1)
    half = C // 2
    history, _ = record(TERRAINS[landscape], "cbo", C=C, rng=seed, max_evaluations=budget)
    rows = []
    for attempt in history[:-1]:
        order = attempt.phi.argsort(kind="stable")
        ranked = attempt.points[order]
        mass = follow_probabilities(attempt.phi[order])
        rows.append(
            (ranked, attempt.phi[order], mass, *collide(ranked, mass, 1 - attempt.nfev / budget))
        )
    ranked, phi, mass, sites, velocity = map(np.array, zip(*rows, strict=True))
    side: dict[str, Any] = {"colour": ("blue", "orange"), "shade": np.arange(C) >= half}
    size = 7 + 16 * np.sqrt(mass)

    chart = map_of(landscape, "Colliding bodies", width=1.8, height=380)
    chart.add("dots", *xy(ranked), colour="grey", size=1.6, trail=True, label="earlier designs")
    corners = *xy(sites - velocity), *xy(sites + velocity)
    chart.add("boxes", *corners, opacity=0.15, name="boxes", phases=[2, 3], **side)
    tips = shortened(ranked[:, half:], sites[:, half:])
    add_arrows(chart, ranked[:, half:], tips, "approach", [1], colour="ink")
    add_cohort(chart, ranked, "before", [0, 1, 2], size=size, **side)
    # The paper's velocity points away from the target. Reversed, it looks like a collision.
    add_arrows(
        chart, sites, sites - velocity, "rebound", [2], colour=("ink", "red"), shade=side["shade"]
    )
    add_cohort(chart, [a.points for a in history[1:]], "candidates", [3], ranked, size=size, **side)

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
    steps = [status(k, a) for k, a in enumerate(history)][1:]
    return [chart, masses, Timeline(steps, phases, first=(0, 1))]
