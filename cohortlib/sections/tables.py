"""The rows of a CSV file or of an Excel workbook, before any meaning is given to them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cohortlib.sections.decoding import decode
from cohortlib.userfiles import LARGEST_FILE, read_limited

MOST_ROWS = 25_000
MOST_COLUMNS = 256  # of a worksheet, beyond which nothing is read
MOST_CELLS = 1000  # in a row of a text file
_LAST_ROW = 1_048_576  # of a worksheet
_UNCOMPUTED_FORMULA = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>|</c>)")

Row = Sequence[Any]


@dataclass
class Table:
    """The rows that are not empty, by their numbers from 1. Reading stops if it is `too_long`."""

    rows: dict[int, Row] = field(default_factory=dict)
    sheet: str = ""
    guessed_encoding: bool = False
    separator: str = ""
    too_long: bool = False

    def filled(self, rows: Iterable[Row]) -> "Table":
        for number, row in enumerate(rows, start=1):
            if not self.sheet and len(row) > MOST_CELLS:
                raise ValueError(f"Row {number} has more than the limit of {MOST_CELLS:,} columns.")
            if any(cell is not None and str(cell).strip() for cell in row):
                self.rows[number] = row[:MOST_COLUMNS] if self.sheet else row
            self.too_long = len(self.rows) > MOST_ROWS
            if self.too_long or (self.sheet and number >= _LAST_ROW):
                break
        return self


def text(row: Row, column: int) -> str:
    """A cell without invisible characters and surplus spaces."""
    cell = "" if column >= len(row) or row[column] is None else str(row[column])
    if not cell.isprintable():
        cell = "".join(c for c in cell if c.isspace() or c.isprintable())
    return " ".join(unicodedata.normalize("NFC", cell).split())


def candidate_tables(
    path: str | Path, encoding: str | None, sheet: str | None = None
) -> list[Table]:
    """A workbook's sheets, or a text file as split by each separator in common use.

    If a `sheet` is named, the others are left empty.
    """
    content = read_limited(path)
    if content.startswith(b"PK\x03\x04"):
        return _sheets(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or locked Excel file. Save it as .xlsx or CSV.")
    decoded, guessed = decode(content, encoding)
    tables = []
    fault = None
    # A single column fits every separator. Semicolon comes first, to keep "1,5" in one cell.
    for separator in ";,\t|":
        lines = io.StringIO(decoded, newline=None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            tables.append(Table(guessed_encoding=guessed, separator=separator).filled(reader))
        except csv.Error as error:
            fault = f"Line {reader.line_num} cannot be read as CSV: {error}."
    if not tables:
        raise ValueError(fault)
    return tables


def _sheets(content: bytes, wanted: str | None) -> list[Table]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > 5 * LARGEST_FILE:
            raise ValueError(f"it unpacks to more than {5 * LARGEST_FILE // 10**6} MB")
        tables = _read(content, wanted, computed=True)
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        if any(map(_UNCOMPUTED_FORMULA.search, sheets)):
            # Such a cell would look empty, so show its formula.
            for table, formulas in zip(tables, _read(content, wanted, computed=False), strict=True):
                for number, row in formulas.rows.items():
                    values = table.rows.get(number, [None] * len(row))
                    formulas.rows[number] = [
                        f if v is None else v for v, f in zip(values, row, strict=False)
                    ]
                table.rows = formulas.rows
        return tables
    except Exception as error:  # a damaged workbook can fail in any of several parsers
        raise ValueError(f"Cannot read this as an Excel workbook (.xlsx): {error}") from None


def _read(content: bytes, wanted: str | None, computed: bool) -> list[Table]:
    import openpyxl

    tables = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs store a wrong size
            rows = sheet.iter_rows(values_only=True) if wanted in (None, sheet.title) else ()
            tables.append(Table(sheet=sheet.title).filled(rows))
    return tables
