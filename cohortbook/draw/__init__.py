"""The book's figures. Each is narrow enough for a phone, and has alt text as its label."""

from cohortbook.draw.charts import behaviours, lines, progress, scatter, trials, truss, usage
from cohortbook.draw.landscapes import catalogue, cohort, landscape, phi_map, window
from cohortbook.draw.mechanisms import collisions, roulette, round_off
from cohortbook.draw.sketches import sketch

__all__ = [
    "behaviours",
    "catalogue",
    "cohort",
    "collisions",
    "landscape",
    "lines",
    "phi_map",
    "progress",
    "roulette",
    "round_off",
    "scatter",
    "sketch",
    "trials",
    "truss",
    "usage",
    "window",
]
