"""The rows of a CSV file or of an Excel workbook, before any meaning is given to them."""

import csv
import io
import itertools
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cohortlib.truss.text import LARGEST_FILE, decode, read_limited

MOST_ROWS = 200_000
MOST_COLUMNS = 256


@dataclass
class Table:
    rows: list[list[Any]]
    sheet: str = ""
    guessed_encoding: bool = False
    separator: str = ""


def candidate_tables(path: str | Path, encoding: str | None) -> list[Table]:
    """A workbook's sheets, or a text file as split by each separator in common use."""
    content = read_limited(path)
    if content.startswith(b"PK\x03\x04"):
        return _sheets(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or locked Excel file. Save it as .xlsx or CSV.")
    guessed = False
    try:
        text = decode(content, encoding)
    except UnicodeError:
        if encoding:
            raise
        # Digits are the same in every code page, so a wrong guess can only garble names.
        text, guessed = content.decode("cp1252", errors="replace"), True
    tables, fault = [], None
    # A single column fits every separator. Semicolon comes first, to keep "1,5" in one cell.
    for separator in ";,\t|":
        lines = io.StringIO(text, newline=None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            tables.append(Table(_limited(reader), guessed_encoding=guessed, separator=separator))
        except csv.Error as error:
            fault = f"Line {reader.line_num} cannot be read as CSV: {error}."
    if not tables:
        raise ValueError(fault)
    return tables


def _limited(rows: Any) -> list[list[Any]]:
    kept = [list(row) for row in itertools.islice(rows, MOST_ROWS + 1)]
    if len(kept) > MOST_ROWS:
        raise ValueError(f"The table has more rows than the limit of {MOST_ROWS:,}.")
    return kept


def _sheets(content: bytes) -> list[Table]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > 5 * LARGEST_FILE:
            raise ValueError(f"it unpacks to more than {5 * LARGEST_FILE // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            tables = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store a wrong size
                rows = (row[:MOST_COLUMNS] for row in sheet.iter_rows(values_only=True))
                tables.append(Table(_limited(rows), sheet.title))
        return tables
    except Exception as error:  # a damaged workbook can fail in any of several parsers
        raise ValueError(f"Cannot read this as an Excel workbook (.xlsx): {error}") from None
