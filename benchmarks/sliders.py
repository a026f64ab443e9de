"""How long a live slider takes to redraw, in each chapter or in those named.

Each explorer is timed at its start and at every corner of its sliders' range, from the
change of a value to the finished picture, with nothing remembered from an earlier move.
"""

import contextlib
import io
import itertools
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import nbformat
import pandas as pd

import cohortbook

BOOK = Path(__file__).parents[1] / "book"
ROUNDS = 3


def explorers(chapter: Path) -> Iterator[tuple[dict[str, Any], Callable, dict[str, Any]]]:
    """Run a chapter, pausing at each explorer with its variables, its view and its sliders."""
    variables: dict[str, Any] = {}
    with mock.patch.object(cohortbook, "explore") as explore:
        for cell in nbformat.read(chapter, 4).cells:
            if cell.cell_type == "code" and "hide-cell" not in cell.metadata.get("tags", []):
                exec(cell.source, variables)
                if explore.called:
                    yield variables, explore.call_args.args[0], explore.call_args.kwargs
                    explore.reset_mock()


def redraw_seconds(variables: dict[str, Any], view: Callable, values: dict[str, Any]) -> float:
    for variable in variables.values():
        if hasattr(variable, "cache_clear"):
            variable.cache_clear()
    start = time.perf_counter()
    cohortbook.show(*view(**values))
    return time.perf_counter() - start


def timings(chapter: Path) -> Iterator[dict[str, Any]]:
    for variables, view, sliders in explorers(chapter):
        corners = itertools.product(*((s.grid[0], s.grid[-1]) for s in sliders.values()))
        seconds = {}
        for values in [tuple(s.start for s in sliders.values()), *corners]:
            setting = dict(zip(sliders, values, strict=True))
            rounds = [redraw_seconds(variables, view, setting) for _ in range(ROUNDS)]
            seconds[str(setting)] = statistics.median(rounds)
        yield {
            "chapter": chapter.stem,
            "median seconds": statistics.median(seconds.values()),
            "slowest seconds": max(seconds.values()),
            "slowest at": max(seconds, key=seconds.__getitem__),
        }


if __name__ == "__main__":
    chapters = [BOOK / f"{name}.ipynb" for name in sys.argv[1:]] or sorted(BOOK.glob("*.ipynb"))
    with contextlib.redirect_stdout(io.StringIO()):
        rows = [row for chapter in chapters for row in timings(chapter)]
    print(pd.DataFrame(rows).to_string(index=False, float_format="%.2f"))
