"""The paper's methods, and the parts from which a reader can build others."""

from cohortlib.methods.cbo import collide, rebound, restitution, scatter
from cohortlib.methods.ci import sampling_box
from cohortlib.methods.cohort import (
    adapted,
    best_of_each,
    first_cohort,
    follow_probabilities,
    rescored,
    roulette,
    roulette_of_others,
    saturated,
    scored,
    scored_together,
)
from cohortlib.methods.hybrid import struck
from cohortlib.methods.penalty import calibrated, pseudo_objective
from cohortlib.methods.search import Cohort, Scores, Search

__all__ = [
    "Cohort", "Scores", "Search", "adapted", "best_of_each", "calibrated", "collide",
    "first_cohort", "follow_probabilities", "pseudo_objective", "rebound", "rescored",
    "restitution", "roulette", "roulette_of_others", "sampling_box", "saturated", "scatter",
    "scored", "scored_together", "struck",
]  # fmt: skip
