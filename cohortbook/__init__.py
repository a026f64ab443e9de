"""The book's helpers: its figures, its tables and its running example. Not a stable interface."""

import gc

from cohortbook import draw
from cohortbook.examples import beam, median_of
from cohortbook.page import answer, marked, outcome, say, source, table
from cohortlib.explore import Slider, explore, show

__all__ = [
    "Slider",
    "answer",
    "beam",
    "draw",
    "explore",
    "marked",
    "median_of",
    "outcome",
    "say",
    "show",
    "source",
    "table",
]

# Sweeping the imported libraries for garbage would make every tenth slider move stutter.
gc.freeze()
