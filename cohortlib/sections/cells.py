"""Numbers in a table's cells, whichever decimal mark they use."""

import re
import unicodedata
from typing import Any

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections.tables import text

MISSING = re.compile(r"[-‐‑‒–—―−.]*|#?n[/.]?a\.?", re.IGNORECASE)
# How a number may be written, for each decimal mark.
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def number(cell: Any, mark: str) -> float:
    """The cell's value, without the mark of a footnote; NaN if it is no number."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    if isinstance(cell, str) and cell.replace(mark, "", 1).isdecimal():  # most cells, quickly
        return float(cell.replace(",", "."))
    written = text([cell], 0).rstrip("*†‡#⁰¹²³⁴⁵⁶⁷⁸⁹⁾⁽ ")
    written = unicodedata.normalize("NFKC", written).lstrip("'=").strip('"')
    if not _NUMBER[mark].fullmatch(written):
        return np.nan
    try:
        return float(re.sub(rf"[^\d{mark}eE+-]", "", written).replace(",", "."))
    except ValueError:
        return np.nan


def positives_or_nan(cells: list[Any]) -> Array:
    """The positive numbers among these cells, with NaN for the rest."""
    marks = ".," if any("," in str(cell) for cell in cells) else "."
    by_mark = ([number(cell, mark) if cell else np.nan for cell in cells] for mark in marks)
    values = np.array(min(by_mark, key=lambda numbers: np.isnan(numbers).sum()))
    return np.where((values > 0) & (values < np.inf), values, np.nan)


def positives(cells: dict[int, Any], marks: str, what: str) -> tuple[list[float], str]:
    """The cells' numbers, and those of the decimal `marks` that give them.

    `cells` is by row number. A cell that is no positive number is refused, and so is one whose
    value depends on which mark is meant.
    """
    by_mark = {mark: {row: number(cell, mark) for row, cell in cells.items()} for mark in marks}
    best = min(by_mark.values(), key=lambda numbers: np.isnan(list(numbers.values())).sum())
    for row, value in best.items():
        if not 0 < value < np.inf:
            raise ValueError(
                f"Row {row}: the {what} {text([cells[row]], 0)!r} is not a positive number."
            )
    for other in by_mark.values():
        if other != best and not np.isnan(list(other.values())).any():
            row = next(row for row in best if best[row] != other[row])
            raise ValueError(
                f"Row {row}: {text([cells[row]], 0)!r} could be {best[row]:g} or {other[row]:g}. "
                "Give the decimal mark, with --decimal."
            )
    return list(best.values()), "".join(mark for mark in marks if by_mark[mark] == best)
