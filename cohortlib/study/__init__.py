"""Many seeded trials, their summaries, and rank-sum tests between methods."""

from cohortlib.study.case import Case
from cohortlib.study.scores import Scoreboard, scoreboard
from cohortlib.study.statistics import holm, rank_sum, summarise
from cohortlib.study.trials import load, run, run_cases

__all__ = [
    "Case", "Scoreboard", "holm", "load", "rank_sum", "run", "run_cases", "scoreboard", "summarise"
]  # fmt: skip
