"""Section catalogues: a table with a column of areas and, if wanted, one of names."""

import re
import unicodedata
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.truss.schema import MOST
from cohortlib.truss.tables import Table, candidate_tables
from cohortlib.variables import Array

SQUARE_MILLIMETRES = {"mm^2": 1.0, "cm^2": 100.0, "m^2": 1e6, "in^2": 645.16, "ft^2": 92903.04}
_AREA_HEADER = re.compile(r"area(?:[\s_,/]*[(\[](?P<a>[^)\]]*)[)\]]|[\s_,/]+(?P<b>.*))?")
_UNIT = re.compile(r"(?P<sq>sq(?:uare)?\.?\s*)?(?P<length>mm|cm|m|in|ft)\.?(?(sq)|(?:\^|\*\*)?2)")
# How a number may be written, for each decimal mark.
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


@dataclass(frozen=True)
class Catalogue:
    """Areas in ascending order, their names if the table has any, and the header's unit."""

    areas: Array
    names: tuple[str, ...] | None = None
    unit: str = ""

    def areas_in(self, unit: str) -> Array:
        """The areas in `unit`. If either unit is not stated, they are taken to agree."""
        source, target = _standard(self.unit), _standard(unit)
        if not source or not target or source == target:
            return self.areas
        if {source, target} - SQUARE_MILLIMETRES.keys():
            raise ValueError(f"Cannot convert the catalogue's {self.unit!r} to {unit!r}.")
        converted = self.areas * SQUARE_MILLIMETRES[source] / SQUARE_MILLIMETRES[target]
        return np.array([float(f"{area:.14g}") for area in converted])


def read_sections(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Catalogue:
    """Read a catalogue from a CSV or Excel (.xlsx) table.

    The options settle what a file can leave open: the decimal mark ("." or ","), the
    encoding of names that are not Unicode, and which of several sheets to use.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}.')
    try:
        table, top = _table_with_areas(candidate_tables(path, encoding), sheet)
        catalogue = _catalogue(table, top, decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if table.guessed_encoding:
        for name in [name for name in catalogue.names or () if not name.isascii()][:1]:
            warnings.warn(
                f"{path} is not Unicode, so it was read as Windows-1252. If the name {name!r} "
                "looks wrong, give the encoding.",
                stacklevel=2,
            )
    return catalogue


def _text(cell: Any) -> str:
    """A cell without invisible characters and surplus spaces."""
    visible = "".join(c for c in str(cell) if c.isspace() or c.isprintable())
    return "" if cell is None else " ".join(unicodedata.normalize("NFC", visible).split())


def _folded(cell: Any) -> str:
    return unicodedata.normalize("NFKC", _text(cell)).lower().strip("\"'")


def _standard(unit: str) -> str:
    match = _UNIT.fullmatch(_folded(unit))
    return f"{match['length']}^2" if match else _folded(unit)


def _area_unit(cell: Any) -> str | None:
    """The unit in a header of areas, "" if it has none, and None for any other cell."""
    match = _AREA_HEADER.fullmatch(_folded(cell))
    if not match:
        return None
    unit = _standard(match["a"] or match["b"] or "")
    if match["b"] and unit not in SQUARE_MILLIMETRES:
        unit = _standard(match["b"].removeprefix("in "))
        return unit if unit in SQUARE_MILLIMETRES else None
    return unit


def _header_row(table: Table) -> int | None:
    rows = [
        i for i, row in enumerate(table.rows[:100]) if any(_area_unit(c) is not None for c in row)
    ]
    # A title such as "Area (mm2)" may stand right above the real header.
    return next((row for row in rows if row + 1 not in rows), None)


def _table_with_areas(tables: list[Table], sheet: str | None) -> tuple[Table, int]:
    if sheet is not None:
        names = [table.sheet for table in tables if table.sheet]
        if sheet not in names:
            raise ValueError(checks.unknown("sheet", sheet, names))
        tables = [table for table in tables if table.sheet == sheet]
    found = [(table, top) for table in tables if (top := _header_row(table)) is not None]
    if not found:
        first = next((row for row in tables[0].rows if any(map(_text, row))), [])
        raise ValueError(f"No column is headed 'area'. The table starts with {first!r:.100}.")
    if len(found) > 1 and found[0][0].sheet:
        listed = ", ".join(repr(table.sheet) for table, _ in found)
        raise ValueError(f"Several sheets have an 'area' column ({listed}). Give the sheet.")
    # For text, the right separator is the one that splits the header into the most cells.
    return max(found, key=lambda pair: len(pair[0].rows[pair[1]]))


def _catalogue(table: Table, top: int, decimal: str | None) -> Catalogue:
    header = [_folded(cell) for cell in table.rows[top]]
    area_columns = [i for i, cell in enumerate(header) if _area_unit(cell) is not None]
    if len(area_columns) > 1 or header.count("name") > 1:
        raise ValueError(f"Row {top + 1} has more than one column of areas or names. Keep one.")
    area_column, unit = area_columns[0], _area_unit(header[area_columns[0]]) or ""
    width = max(i for i, cell in enumerate(header) if cell) + 1
    cells: dict[int, Any] = {}
    names = []
    for number, row in enumerate(table.rows[top + 1 :], start=top + 2):
        texts = [_text(cell) for cell in row] + [""] * (width - len(row))
        if not any(texts) or list(map(_folded, texts[:width])) == header[:width]:
            continue
        if not table.sheet and any(texts[width:]):
            raise ValueError(
                f"Row {number} has more cells than the header. If commas are decimal marks, "
                "separate the columns with semicolons."
            )
        if not cells and _standard(texts[area_column].strip("()[]")) in SQUARE_MILLIMETRES:
            unit = _standard(texts[area_column].strip("()[]"))  # a row of units
            continue
        name = texts[header.index("name")] if "name" in header else ""
        if name.lower().rstrip(":") in ("total", "sum", "grand total"):
            raise ValueError(f"Row {number} is a total, not a section. Remove it.")
        if not texts[area_column]:
            raise ValueError(f"Row {number} has no area.")
        cells[number] = row[area_column]
        names.append(name)
    if not 0 < len(cells) <= MOST["sections"]:
        raise ValueError(
            f"The table has {len(cells):,} sections; it needs 1 to {MOST['sections']:,}."
        )
    if table.separator == "," and not any("," in cell for cell in cells.values()):
        decimal = decimal or "."  # where commas part the columns, 1.250 is no thousand
    areas, first = np.unique(_numbers(cells, decimal), return_index=True)
    return Catalogue(areas, tuple(names[i] for i in first) if any(names) else None, unit)


def _numbers(cells: dict[int, Any], decimal: str | None) -> list[float]:
    """A column of areas by row number, read with the one decimal mark that fits them all."""
    readings = [
        {row: _number(cell, mark) for row, cell in cells.items()} for mark in decimal or ".,"
    ]
    best = min(readings, key=lambda reading: np.isnan(list(reading.values())).sum())
    for row, area in best.items():
        if not 0 < area < np.inf:
            raise ValueError(f"Row {row}: the area {_text(cells[row])!r} is not a positive number.")
    for other in readings:
        if other != best and not np.isnan(list(other.values())).any():
            row = next(row for row in best if best[row] != other[row])
            raise ValueError(
                f"Row {row}: {_text(cells[row])!r} could be {best[row]:g} or {other[row]:g}. "
                "Give the decimal mark."
            )
    return list(best.values())


def _number(cell: Any, mark: str) -> float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = unicodedata.normalize("NFKC", _text(cell)).lstrip("'=").strip('"')
    if not _NUMBER[mark].fullmatch(text):
        return np.nan
    try:
        return float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
    except ValueError:
        return np.nan
