"""The rows beneath a table's heading: which of them are sections, and what each is called."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from cohortlib import checks
from cohortlib.sections import cells, headings
from cohortlib.sections.headings import Column, Heading
from cohortlib.sections.tables import Row, text
from cohortlib.units import folded

Rows = dict[int, Row]
_UNCOMPUTED = "a formula that was never computed (open the workbook, and save it)"


class Body:
    """The rows that are sections, with a record of the columns taken and the rows left out."""

    def __init__(
        self, heading: Heading, area: Column, name: str | None, only: Sequence[str] | None
    ) -> None:
        self.heading = heading
        self.table = heading.table
        self.area = area
        self.columns = headings.beside(heading, area)
        named = [column for column in self.columns if column.name_rank is not None]
        self.name = min(named, key=lambda column: column.name_rank or 0, default=None)
        if name is not None:
            self.name = headings.named(self.columns, name, "--name-column")
        self.taken: list[str] = []
        self.warnings: list[str] = []
        beneath = {n: row for n, row in self.table.rows.items() if n > heading.numbers[-1]}
        self.rows = self._with_areas(beneath)
        self.name = self.name or self._distinct_text()
        self.names = self._names(self.rows)
        if only:
            wanted = [n for n in self.rows if any(self._matches(n, pattern) for pattern in only)]
            self.rows = {number: self.rows[number] for number in wanted}

    def _with_areas(self, rows: Rows) -> Rows:
        """Drop the footnotes, and with a warning the rows that have no area."""
        width = max(column.index for column in self.heading.columns if column.cells) + 1
        areas = {number: text(row, self.area.index) for number, row in rows.items()}
        last = max((n for n, area in areas.items() if re.match(r"\W*\d", area)), default=0)
        kept = {}
        unusable = defaultdict(list)
        for number, row in rows.items():
            area = areas[number]
            if number > last and _is_prose(row) and not re.search(r"\d", area):
                self.taken.append(f"row {number} is a footnote")
            elif cells.MISSING.fullmatch(area):
                unusable["no area"].append(number)
            elif self.table.sheet and area.startswith("=") and np.isnan(cells.number(area, ".")):
                unusable[_UNCOMPUTED].append(number)
            elif not self.table.sheet and any(text(row, i) for i in range(width, len(row))):
                raise ValueError(
                    f"Row {number} has more cells than the header. If commas are decimal marks, "
                    "separate the columns with semicolons."
                )
            else:
                kept[number] = row
        for fault, numbers in unusable.items():
            self.warnings.append(f"{rows_have(numbers)} {fault}, and will not be used.")
        if unusable and not kept:
            raise ValueError(" ".join(self.warnings))
        return kept

    def _distinct_text(self) -> Column | None:
        """The first column in which most rows have a text of their own."""
        for column in self.columns:
            written = {text(row, column.index) for row in self.rows.values()}
            words = [cell for cell in written if re.search(r"[^\W\d]", cell)]
            if sum(np.isnan(cells.number(cell, ".")) for cell in words) > len(self.rows) / 2:
                return column
        return None

    def _names(self, rows: Rows) -> dict[int, str]:
        if not self.name:
            return dict.fromkeys(rows, "")
        self.taken.append(f"names from {self.name}")
        start = self.name.index
        following = self.heading.columns[start + 1 : start + 2]
        if not self.name.name_rank or not following or following[0].cells:
            return {number: text(row, start) for number, row in rows.items()}
        # One heading over two columns: a series, which is written only once, and a size.
        names = {}
        series = ""
        for number, row in rows.items():
            series = text(row, start) or series
            names[number] = f"{series} {text(row, start + 1)}".strip()
        return names

    def _matches(self, number: int, pattern: str) -> bool:
        name = self.names[number]
        if "=" in pattern:
            title, _, pattern = pattern.partition("=")
            known = {" ".join(column.cells): column for column in self.columns if column.cells}
            column = next((c for c in self.columns if folded(title) in map(folded, c.cells)), None)
            if column is None:
                raise ValueError(checks.unknown("column in --only", title, known))
            name = text(self.rows[number], column.index)
        return fnmatchcase(folded(name), folded(pattern))


def _is_prose(row: Row) -> bool:
    return sum(text(row, i).count(" ") for i in range(len(row))) > 1


def rows_have(numbers: list[int]) -> str:
    """The start of a message: "Row 3 has", or "Rows 3, 4 have"."""
    if len(numbers) == 1:
        return f"Row {numbers[0]} has"
    return f"Rows {checks.first_few(numbers, 5)} have"
