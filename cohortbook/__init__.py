"""The book's helpers: its figures, its tables and its running example. Not a stable interface.

What is imported here needs only NumPy and ContourPy, since it also runs in the built pages.
"""

from cohortbook import draw, players
from cohortbook.examples import beam, hollows, median, median_of, medians, seeded
from cohortbook.exercises import answer, ask, ask_function, hint
from cohortbook.page import marked, outcome, say, source
from cohortbook.tables import table
from cohortlib.explore import Axis, Chart, Menu, Seeds, Slider, Timeline, explore, show

#: Where a built page's sliders for C and R stop.
COHORTS = (2, 3, 4, 5, 6, 8, 10, 15)
FACTORS = (0.3, 0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.97, 0.99)

__all__ = [
    "COHORTS", "FACTORS",
    "Axis", "Chart", "Menu", "Seeds", "Slider", "Timeline", "answer", "ask", "ask_function", "beam",
    "draw", "explore", "hint", "hollows", "marked", "median", "median_of", "medians", "outcome",
    "players", "say", "seeded", "show", "source", "table",
]  # fmt: skip
