"""Cohort Intelligence for constrained problems with discrete and mixed variables."""

import importlib
from typing import TYPE_CHECKING, Any

from cohortlib.methods.penalty import SelfAdaptivePenalty, StaticPenalty
from cohortlib.problem import Category, Choice, Entry, Integer, Problem, Real, Values
from cohortlib.run.history import History
from cohortlib.run.optimizer import Optimizer
from cohortlib.run.result import Result
from cohortlib.run.solver import solve
from cohortlib.version import VERSION

if TYPE_CHECKING:  # what `__getattr__` loads on first use, so that a type checker knows it too
    from cohortlib import benchmarks as benchmarks
    from cohortlib import machining as machining
    from cohortlib import plots as plots
    from cohortlib import study as study
    from cohortlib import truss as truss
    from cohortlib.checking.verdict import Verdict as Verdict
    from cohortlib.checking.verdict import check as check

__version__ = VERSION
__all__ = [
    "Category",
    "Choice",
    "Entry",
    "History",
    "Integer",
    "Optimizer",
    "Problem",
    "Real",
    "Result",
    "SelfAdaptivePenalty",
    "StaticPenalty",
    "Values",
    "solve",
]

_LOADED_ON_USE = ("benchmarks", "machining", "plots", "study", "truss")


def __getattr__(name: str) -> Any:
    if name in _LOADED_ON_USE:
        return importlib.import_module(f"cohortlib.{name}")
    if name in ("check", "Verdict"):
        return getattr(importlib.import_module("cohortlib.checking.verdict"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_LOADED_ON_USE, "check", "Verdict"]
