"""Pictures of single steps: rounding, the roulette and collisions."""

from typing import Any

import numpy as np

import cohortlib as cl
from cohortbook.draw.style import COLOURS, label
from cohortlib.explore import Axis, Chart
from cohortlib.methods.cbo import collide
from cohortlib.problem import Array


def round_off(variable: cl.Choice) -> Chart:
    """The staircase from a search coordinate to a catalogue entry."""
    values = np.array(variable.values)
    index = np.arange(len(variable.values))
    across = Axis(
        "coordinate s", -0.5, len(index) - 0.5, ticks={i: str(i) for i in range(len(index))}
    )
    ticks = {value: f"{value:g}" for value in values}
    up = Axis(label(variable.name, variable.unit), 0.8 * values[0], 1.05 * values[-1], ticks=ticks)
    chart = Chart("Every entry owns an interval of length 1", across, up, height=300)
    chart.add("line", (index[:, None] + [-0.5, 0.5]).ravel(), values.repeat(2), size=2.4)
    return chart.add("dots", index, values, colour="ink")


def roulette(p: Array, spins: Array, **frame: Any) -> Chart:
    """The wheel, unrolled, with each candidate's spin. Both may have a row for each step."""
    C = p.shape[-1]
    ends = p.cumsum(axis=-1)
    who: dict[str, Any] = {"colour": COLOURS, "shade": np.arange(C)}
    up = Axis("", 0, 1, ticks={0.16: "slices", 0.7: "spins"})
    chart = Chart(
        "The roulette wheel, unrolled", Axis("number drawn", 0, 1), up, height=150, **frame
    )
    chart.add("boxes", ends - p, 0, ends, 0.32, opacity=0.45, name="slices", **who)
    names = np.arange(C).astype(str)
    chart.add("text", np.where(p > 0.025, ends - p / 2, np.nan), 0.16, text=names, colour="ink")
    level = 0.56 + 0.17 * (np.arange(C) % 3)
    start = {"x": 0, "x2": 0}
    chart.add("arrows", spins, level, spins, 0.33, size=1.3, start=start, **who)
    chart.add("dots", spins, level, size=8, start={"x": 0}, name="spins", **who)
    return chart.add("text", spins, level, text=names, colour="page", size=11, start={"x": 0})


def collisions(points: Array, mass: Array, epsilon: float) -> Chart:
    """Bodies, best first, with the approach of each moving one and where each may land."""
    half = len(points) // 2
    span = (points.min() - 3, points.max() + 1)
    chart = Chart(f"Collisions with ε = {epsilon:g}", Axis("x₁", *span), Axis("x₂", *span))
    sites, velocities = collide(points, mass, epsilon)
    for rows, colour, name in (
        (slice(half), "blue", "stationary"),
        (slice(half, None), "orange", "moving"),
    ):
        corners = *(sites - velocities)[rows].T, *(sites + velocities)[rows].T
        chart.add("boxes", *corners, colour=colour, opacity=0.2)
        chart.add("dots", *points[rows].T, colour=colour, size=17 * mass[rows] ** 0.5, label=name)
    chart.add("arrows", *points[half:].T, *sites[half:].T, colour="ink", size=1.3)
    names = [f"body {body}" for body in range(len(points))]
    return chart.add("text", points[:, 0], points[:, 1] + 0.75, text=names, colour="ink")
