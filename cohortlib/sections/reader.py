"""Reading the areas, names and radii of gyration in a publisher's table of sections."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.sections import cells, headings, units
from cohortlib.sections.catalogue import MOST_SECTIONS, Catalogue, rounded, stiffest_of_each_area
from cohortlib.sections.headings import Column, Heading
from cohortlib.sections.tables import MOST_ROWS, Table, candidate_tables, text
from cohortlib.sections.units import Unit, folded

# The median I/A² of a table whose units agree: a solid bar has 0.08, and a thin tube about 3.
PLAUSIBLE_RATIO = (0.03, 6.0)
Rows = dict[int, Sequence[Any]]


def read_sections(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    area_unit: str | None = None,
    area_column: str | int | None = None,
    only: str | Sequence[str] | None = None,
) -> Catalogue:
    """Read a catalogue from a CSV or Excel (.xlsx) table.

    Args:
        path: The file.
        decimal: Its decimal mark, "." or ",", where the numbers could be read either way.
        encoding: Its encoding, if that is not Unicode.
        sheet: Which of several sheets to use.
        area_unit: The unit of its areas, such as "cm2", if it states none.
        area_column: The heading of its areas, or that column's number, counting from 1.
        only: Keep just the rows that match one of these patterns: "Pipe*" for the name, or
            "Type=PIPE" for another column.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}.')
    chosen = None if area_column is None else str(area_column)
    try:
        heading = _heading(candidate_tables(path, encoding, sheet), sheet, chosen)
        reading = _Reading(heading, headings.area_column(heading, chosen))
        catalogue = reading.catalogue(decimal, area_unit, [only] if isinstance(only, str) else only)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for doubt in catalogue.warnings:
        checks.caution(f"{path}: {doubt}")
    return catalogue


def _heading(tables: list[Table], sheet: str | None, area_column: str | None) -> Heading:
    if sheet is not None:
        names = [table.sheet for table in tables if table.sheet]
        if sheet not in names:
            raise ValueError(checks.unknown("sheet", sheet, names))
        tables = [table for table in tables if table.sheet == sheet]
    found = list(filter(None, (headings.find(table, area_column) for table in tables)))
    if not found:
        longest = max(tables, key=lambda table: sum(map(len, table.rows.values())))
        first = list(next(iter(longest.rows.values()), []))
        raise ValueError(
            f"No column is headed 'area', or the like. The table starts with {first!r:.100}. "
            "Name the column with --area-column."
        )
    plain = [h for h in found if any(column.area_rank in (0, 2) for column in h.columns)]
    if tables[0].sheet and len(found := plain or found) > 1:
        listed = ", ".join(repr(heading.table.sheet) for heading in found)
        raise ValueError(f"Several sheets have a column of areas ({listed}). Give --sheet.")
    # For text, the right separator is the one that splits the heading into the most cells.
    return max(found, key=lambda heading: len(heading.columns))


class _Reading:
    """One table on its way to a catalogue, with a record of what was taken and doubted."""

    def __init__(self, heading: Heading, area: Column) -> None:
        self.heading, self.table, self.area = heading, heading.table, area
        self.columns = headings.beside(heading, area)
        named = [column for column in self.columns if column.name_rank is not None]
        self.name = min(named, key=lambda column: column.name_rank or 0, default=None)
        self.taken: list[str] = []
        self.doubts: list[str] = []

    def catalogue(
        self, decimal: str | None, stated: str | None, only: Sequence[str] | None
    ) -> Catalogue:
        if self.table.too_long:
            raise ValueError(f"The table has more rows than the limit of {MOST_ROWS:,}.")
        unit = self._unit(stated)
        rows = self._with_areas(self._body())
        names = self._names(rows)
        if only:
            rows = {
                n: row
                for n, row in rows.items()
                if any(self._matches(row, names[n], p) for p in only)
            }
            if not rows:
                raise ValueError(f"No row matches --only {' or '.join(only)}.")
        if not 0 < len(rows) <= MOST_SECTIONS:
            raise ValueError(
                f"The table has {len(rows):,} sections; it needs 1 to {MOST_SECTIONS:,}."
            )
        read, marks = self._numbers(rows, self.area, decimal or ".,", "area")
        areas = (
            np.array(read)
            if not unit or unit.factor == 1
            else rounded(np.array(read) * unit.factor)
        )
        radii = self._radii(rows, areas, unit, marks)
        kept, labels = stiffest_of_each_area(areas, radii), [names[number] for number in rows]
        if self.table.guessed_encoding and (odd := [name for name in labels if not name.isascii()]):
            self.doubts.append(
                f"It is not Unicode, so it was read as Windows-1252. If the name {odd[0]!r} "
                "looks wrong, give --encoding."
            )
        where = f" of sheet {self.table.sheet!r}" if self.table.sheet else ""
        return Catalogue(
            areas[kept],
            tuple(labels[i] for i in kept) if any(labels) else None,
            f"{unit.length}^2" if unit else self.area.remark,
            None if radii is None else radii[kept],
            f"{len(kept):,} sections from {len(rows):,} rows{where}: {'; '.join(self.taken)}.",
            tuple(self.doubts),
        )

    def _unit(self, stated: str | None) -> Unit | None:
        unit, given = self.area.unit, units.parse(stated or "")
        if stated and (not given or given.power != 2):
            raise ValueError(
                f"--area-unit must be an area, such as mm2, cm2 or in2, not {stated!r}."
            )
        if unit and given and unit != given:
            raise ValueError(f"--area-unit is {given}, but the table says {unit}.")
        if not (unit or given) and self.area.area_rank not in (0, 2):
            raise ValueError(f"{self.area} states no unit. Give it, as in --area-unit cm2.")
        rivals = [c for c in self.columns if c.area_rank == 1 and c.unit and not unit]
        if self.area.area_rank == 2 or rivals:
            self.doubts.append(f"{self.area} may not be the cross-section. Give --area-column.")
        self.taken.append(f"areas from {self.area}" + f", in {unit or given}" * bool(unit or given))
        return unit if unit and unit.power == 2 else given

    def _body(self) -> Rows:
        """The rows beneath the heading, without its repeats."""
        heading = {text(self.table.rows[n], self.area.index) for n in self.heading.numbers} - {""}
        return {
            number: row
            for number, row in self.table.rows.items()
            if number > self.heading.numbers[-1]
            and folded(text(row, self.area.index)) not in map(folded, heading)
        }

    def _with_areas(self, rows: Rows) -> Rows:
        width = max(column.index for column in self.heading.columns if column.cells) + 1
        areas = {number: text(row, self.area.index) for number, row in rows.items()}
        last = max((n for n, area in areas.items() if re.match(r"\W*\d", area)), default=0)
        kept, skipped, formulas = {}, [], []
        for number, row in rows.items():
            area, filled = (
                areas[number],
                [text(row, i) for i in range(len(row))] if number > last else [],
            )
            if (
                number > last
                and " ".join(filled).count(" ") - len(filled) >= 1
                and not re.search(r"\d", area)
            ):
                self.taken.append(f"row {number} is a footnote")
            elif cells.MISSING.fullmatch(area):
                skipped.append(number)
            elif self.table.sheet and area.startswith("=") and np.isnan(cells.number(area, ".")):
                formulas.append(number)
            elif not self.table.sheet and any(text(row, i) for i in range(width, len(row))):
                raise ValueError(
                    f"Row {number} has more cells than the header. If commas are decimal marks, "
                    "separate the columns with semicolons."
                )
            elif self.name and re.fullmatch(
                r"(total|sum|grand total):?", folded(text(row, self.name.index))
            ):
                raise ValueError(f"Row {number} is a total, not a section. Remove it.")
            else:
                kept[number] = row
        if skipped and not kept:
            raise ValueError(f"Row {skipped[0]} has no area.")
        if skipped:
            self.doubts.append(f"{_listed(skipped)} no area, and will not be used.")
        if formulas:
            message = (
                f"{_listed(formulas)} a formula that was never computed, and will not be used. "
                "Open the workbook, and save it."
            )
            if not kept:
                raise ValueError(message)
            self.doubts.append(message)
        return kept

    def _names(self, rows: Rows) -> dict[int, str]:
        if not self.name:
            return dict.fromkeys(rows, "")
        self.taken.append(f"names from {self.name}")
        start = self.name.index
        following = self.heading.columns[start + 1 : start + 2]
        if self.name.name_rank == 0 or not following or following[0].cells:
            return {number: text(row, start) for number, row in rows.items()}
        # One heading over two columns: a series, which is written only once, and a size.
        names, series = {}, ""
        for number, row in rows.items():
            series = text(row, start) or series
            names[number] = f"{series} {text(row, start + 1)}".strip()
        return names

    def _matches(self, row: Sequence[Any], name: str, pattern: str) -> bool:
        if "=" in pattern:
            title, _, pattern = pattern.partition("=")
            known = {" ".join(column.cells): column for column in self.columns if column.cells}
            column = next((c for c in self.columns if folded(title) in map(folded, c.cells)), None)
            if column is None:
                raise ValueError(checks.unknown("column in --only", title, known))
            name = text(row, column.index)
        return fnmatchcase(folded(name), folded(pattern))

    def _numbers(
        self, rows: Rows, column: Column, marks: str, what: str
    ) -> tuple[list[float], str]:
        found = {number: row[column.index] for number, row in rows.items()}
        if (
            self.table.separator == ","
            and "." in marks
            and not any("," in cell for cell in found.values())
        ):
            marks = (
                "." if len(marks) > 1 else marks
            )  # where commas part the columns, 1.250 is no thousand
        return cells.column(found, marks, what)

    def _radii(self, rows: Rows, areas: Array, unit: Unit | None, marks: str) -> Array | None:
        """The least radius about any axis: from the radii if they serve, or else from I."""
        for power, what in ((1, "radius of gyration"), (4, "second moment")):
            found = {
                c: c.stiffness[1] for c in self.columns if c.stiffness and c.stiffness[0] == power
            }
            if not found:
                continue
            try:
                radii = np.fmin.reduce(
                    [self._radius(rows, areas, unit, c, power, marks) for c in found]
                )
                if np.isnan(radii).any():
                    raise ValueError(f"Row {list(rows)[np.isnan(radii).argmax()]} has no {what}.")
                stated = unit and all(column.unit for column in found)
                if (
                    not stated
                    and not PLAUSIBLE_RATIO[0] < np.median(radii**2 / areas) < PLAUSIBLE_RATIO[1]
                ):
                    raise ValueError(
                        f"{next(iter(found))} does not fit the areas: it may be in millions, or in "
                        "another unit. Put the unit in its heading, as in 'Ix (10^6 mm4)'."
                    )
            except ValueError as error:
                self.doubts.append(f"The {what} will not be used. {error}")
                continue
            self.taken.append(f"least {what} from {' and '.join(map(str, found))}")
            if len(found) == 1 and set(found.values()) & {"x", "xx", "y", "yy"}:
                self.doubts.append(f"Only one axis has a {what}. It must be the weaker one.")
            return radii
        return None

    def _radius(
        self, rows: Rows, areas: Array, unit: Unit | None, column: Column, power: int, marks: str
    ) -> Array:
        """The radii that one column gives, in the areas' own unit of length."""
        present = np.array(
            [
                not cells.MISSING.fullmatch(text(row, column.index))
                and text(row, column.index) != "0"
                for row in rows.values()
            ]
        )
        values = np.full(len(rows), np.nan)
        given = {
            number: row for (number, row), there in zip(rows.items(), present, strict=True) if there
        }
        values[present] = self._numbers(given, column, marks, "value")[0]
        if column.unit and unit:
            values *= column.unit.millimetres / Unit(unit.length, power).millimetres
        return values if power == 1 else np.sqrt(values / areas)


def _listed(numbers: list[int]) -> str:
    if len(numbers) == 1:
        return f"Row {numbers[0]} has"
    more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
    return f"Rows {', '.join(map(str, numbers[:5]))}{more} have"
