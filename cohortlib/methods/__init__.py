"""The paper's methods, and the parts from which a reader can build others."""

from cohortlib import old_paths
from cohortlib.methods.cbo import collide, rebound
from cohortlib.methods.ci import sampling_box
from cohortlib.methods.cohort import best_of_each, follow_probabilities, roulette, saturated
from cohortlib.methods.penalty import pseudo_objective
from cohortlib.methods.search import Cohort, Scores, Search

__all__ = [
    "Cohort", "Scores", "Search", "best_of_each", "collide", "follow_probabilities",
    "pseudo_objective", "rebound", "roulette", "sampling_box", "saturated",
]  # fmt: skip
__getattr__ = old_paths.fallback(__name__)
