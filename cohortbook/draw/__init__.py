"""The book's figures: charts, which a slider can drive, and sketches, which are Matplotlib's."""

from cohortbook.draw.charts import (
    bars,
    behaviours,
    lines,
    numbers,
    progress,
    scatter,
    solvers,
    trials,
    usage,
)
from cohortbook.draw.diagrams import assembly, flowchart, tree
from cohortbook.draw.findings import by_problem, verdicts
from cohortbook.draw.landscapes import catalogue, phi_map, terrain, window
from cohortbook.draw.mechanisms import collisions, roulette, round_off
from cohortbook.draw.sketches import sketch
from cohortbook.draw.structures import truss

__all__ = [
    "assembly", "bars", "behaviours", "by_problem", "catalogue", "collisions", "flowchart",
    "lines", "numbers", "phi_map", "progress", "roulette", "round_off", "scatter", "sketch",
    "solvers", "terrain", "tree", "trials", "truss", "usage", "verdicts", "window",
]  # fmt: skip
