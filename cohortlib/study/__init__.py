"""Many seeded trials, their summaries, and rank-sum tests between methods."""

from cohortlib.study.statistics import holm, rank_sum, summarise
from cohortlib.study.trials import Case, load, run, run_cases

__all__ = ["Case", "holm", "load", "rank_sum", "run", "run_cases", "summarise"]
