"""The numbers in a table's columns, with one entry for each section."""

from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import cells, names
from cohortlib.sections.body import Body
from cohortlib.sections.catalogue import rounded
from cohortlib.sections.headings import Column
from cohortlib.sections.tables import text
from cohortlib.units import MILLIMETRES, Unit


class Columns:
    """The areas in `unit`, the names, and the `values` of every column, understood or not."""

    def __init__(self, body: Body, unit: Unit | None, marks: str) -> None:
        self.body = body
        self.unit = unit
        self.marks = marks  # the decimal marks that are still possible
        self.names = [body.names[number] for number in body.rows]
        written = dict(zip(body.rows, self._cells(body.area), strict=True))
        areas, self.marks = self._read(written, "area")
        self.areas = np.array(areas)
        if unit and unit.factor != 1:
            self.areas = rounded(self.areas * unit.factor)
        self.values = {
            column: cells.positives_or_nan(self._cells(column)) for column in body.columns
        }

    @property
    def millimetres(self) -> float:
        """The number of millimetres in the table's unit of length."""
        return MILLIMETRES[self.unit.length] if self.unit else 1

    @cached_property
    def sizes(self) -> list[list[float]]:
        """By row, the sizes in its name, completed from columns of depth, width and thickness."""
        columns = np.array([self._headed(letter) for letter in "hbt"]).T
        found = []
        for named, (h, b, t) in zip(map(names.sizes, self.names), columns, strict=True):
            if len(named) < 2 and np.isfinite(h + b + t):
                found.append([h, b, t])
            elif len(named) == 2 and named[1] == named[0] > 3 * t:  # 40x40, with its wall apart
                found.append([*named, t])
            else:
                found.append(named)
        return found

    def _headed(self, letter: str) -> Array:
        """The first full column under this letter, in either case, or else NaN."""
        for column, values in self.values.items():
            if {letter, letter.upper()} & set(column.symbols) and np.isfinite(values).all():
                return values
        return np.full(len(self.areas), np.nan)

    def keep(self, rows: Array) -> None:
        """Drop every row for which `rows` is False, here and in the body."""
        vars(self).pop("sizes", None)  # to be worked out anew
        self.body.rows = dict(compress(self.body.rows.items(), rows))
        self.names = list(compress(self.names, rows))
        self.areas = self.areas[rows]
        self.values = {column: values[rows] for column, values in self.values.items()}

    def _cells(self, column: Column) -> list[Any]:
        index = column.index
        return [row[index] if index < len(row) else "" for row in self.body.rows.values()]

    def _read(self, found: dict[int, Any], what: str) -> tuple[list[float], str]:
        marks = self.marks
        if (
            self.body.table.separator == ","
            and marks == ".,"
            and "," not in "".join(found.values())
        ):
            marks = "."  # where commas part the columns, 1.250 is no thousand
        return cells.positives(found, marks, what)

    def unreadable(self, column: Column) -> Array:
        """Whether each cell is neither a positive number nor a mark for a missing one."""
        written = [text(row, column.index) for row in self.body.rows.values()]
        missing = [cell == "0" or bool(cells.MISSING.fullmatch(cell)) for cell in written]
        return np.isnan(self.values[column]) & ~np.array(missing)

    def strictly(self, column: Column) -> Array:
        """The numbers of a column that is relied on, with NaN in its gaps and its odd rows."""
        used = np.isfinite(self.values[column])
        odd = self.unreadable(column)
        if odd.sum() > used.sum():  # then the fault is the column's, and reading will name it
            used |= odd
        given = dict(compress(zip(self.body.rows, self._cells(column), strict=True), used))
        read = dict(zip(given, self._read(given, "value")[0], strict=True))
        return np.array([read.get(number, np.nan) for number in self.body.rows])

    def as_radii(self, values: Array, column: Column, power: int) -> Array:
        """From radii (1) or second moments (4), the radii in the areas' own unit of length."""
        if column.unit and self.unit:
            values = values * (column.unit.millimetres / Unit(self.unit.length, power).millimetres)
        return values if power == 1 else np.sqrt(values / self.areas)
