"""Runs of the library's methods, laid out phase by phase for an explorer to play.

Positions come from a run's history, and samples from what the run asked to have evaluated.
"""

from cohortbook.players.colliding import cbo
from cohortbook.players.following import ci
from cohortbook.players.hybrids import FORMS, hybrid
from cohortbook.players.racing import race
from cohortbook.players.shared import LANDSCAPES, optimum
from cohortbook.players.trusses import sizing

__all__ = ["FORMS", "LANDSCAPES", "cbo", "ci", "hybrid", "optimum", "race", "sizing"]
