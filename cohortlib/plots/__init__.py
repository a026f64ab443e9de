"""Pictures of runs and of trusses. Each function draws on `ax` if given, and returns the axes."""

from cohortlib.plots.runs import convergence, median_convergence
from cohortlib.plots.structures import truss

__all__ = ["convergence", "median_convergence", "truss"]
