"""What the workbench does with a reader's problem and method."""

import inspect
import os
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

import cohortlib as cl
from cohortbook.examples import median_of
from cohortbook.players.watching import Arena
from cohortbook.tables import table
from cohortlib import checks
from cohortlib.explore import BUILDING, Part

RIVALS = {"CI-SAPF": "ci-sapf", "CBO": "cbo", "hybrid": "ci-sapf-cbo"}


def _settings(method: str | Callable, C: int, R: float) -> dict[str, Any]:
    """Those of C and R that the method takes. A rival's SAPF is plain, as the reader's is."""
    if isinstance(method, str):
        own: dict[str, dict] = {"ci-sapf": {"R": R, "offset": 0}, "ci-sapf-cbo": {"offset": 0}}
        return {"C": C, **own.get(method, {})}
    if not callable(method):
        raise TypeError(f"`method` must be a function, not a {type(method).__name__}.")
    taken = inspect.signature(method).parameters
    return {name: value for name, value in {"C": C, "R": R}.items() if name in taken}


def player(problem: Any, method: Callable, budget: int) -> Callable[..., list[Part]]:
    """A view that plays the method beside one of the paper's, on a `Problem` or a `Truss`."""
    arena = Arena(problem, budget)
    watch: Callable = arena.watch
    if os.environ.get(BUILDING):  # most views share a run, but a reader's may have things to print
        watch = cache(watch)

    def view(rival: str, C: int, R: float, seed: int) -> list[Part]:
        entrants: dict[str, str | Callable] = {"yours": method, rival: RIVALS[rival]}
        runs = {
            name: watch(entrant, rng=seed, **_settings(entrant, C, R))
            for name, entrant in entrants.items()
        }
        return arena.play(runs)

    return view


def score(
    method: Callable, problems: Sequence[str], *, seeds: int, budget: int, C: int, R: float
) -> None:
    """A table of how far each method's median run ends from each problem's best known value."""
    known = [cl.benchmarks.info(name) for name in problems]  # a wrong name is refused at once
    checks.whole("seeds", seeds, 1)
    entrants: dict[str, Any] = {"yours": method, **RIVALS}
    rows = []
    for done, info in enumerate(known, start=1):
        row: dict[str, Any] = {"problem": info.id}
        for name, entrant in entrants.items():
            settings = _settings(entrant, C, R) | {"max_evaluations": budget}
            middle = median_of(seeds, cl.benchmarks.get(info.id), entrant, **settings)
            gap = abs(middle - info.best_f) / (abs(info.best_f) or 1)
            row[name] = f"{gap:.2%}" if np.isfinite(gap) else "infeasible"
        rows.append(row)
        print(f"{done} of {len(known)} problems done: {info.id}", flush=True)
    table(rows)
