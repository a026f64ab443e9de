"""Cohort Intelligence for constrained problems with discrete and mixed variables."""

import importlib
from typing import Any

from cohortlib import old_paths
from cohortlib.methods.penalty import SelfAdaptivePenalty, StaticPenalty
from cohortlib.problem import Category, Choice, Entry, Integer, Problem, Real, Values
from cohortlib.run.history import History
from cohortlib.run.optimizer import Optimizer
from cohortlib.run.result import Result
from cohortlib.run.solver import solve
from cohortlib.version import VERSION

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
        return getattr(importlib.import_module("cohortlib.benchmarks.verdict"), name)
    return old_paths.fallback(__name__)(name)


def __dir__() -> list[str]:
    return [*__all__, *_LOADED_ON_USE, "check", "Verdict"]
