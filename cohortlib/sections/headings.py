"""What the columns of a section table hold, as far as their headings say."""

import itertools
import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from cohortlib import checks, units
from cohortlib.sections.tables import Row, Table, text
from cohortlib.units import Unit, folded

_AREA_WORDS = re.compile(
    r"(?:(?:gross|nominal|cross|section|sectional|x) )*area"
    r"(?: of(?: the)?(?: cross)? section)?(?: ag?)?"
)
_OTHER_AREA = re.compile(r"surface|paint|coat|shear|\bper\b|/\s*(?:m|t|ft|kg)\b|effective|\bnet\b")
_NAME_WORDS = (
    "name", "aisc manual label", ".*designation", "shape(?: name)?", "section(?: name| size)?",
    "profile?", "label", "(?:serial )?size", "dimensions", "edi std nomenclature",
)  # fmt: skip
_AXIS = r"[ _]?\(?(?P<axis>[xyzuv]|min)(?P=axis)?\)?(?: ?\((?:min|max)\))?"
_NUMERIC = re.compile(r"['=\"]*[+-]?[\d.,' ’]*\d[\d.,]*(?:[eE][+-]?\d+)?[\"*]*")
# A unit amid other words, as in rv_mm_used. Unless bracketed, "in" and "m" may be anything.
_UNIT_WITHIN = re.compile(r"(?<![^\W_]|/)(?:[mc]m\^?[24]?(?![^\W_]|/)|\((?:in|m)\^?[24]?\))")
_MOST_HEADING_ROWS = 6
ROWS_SEARCHED = 100  # for a heading


class AreaRank(IntEnum):
    """How a heading names the area. Of several columns, the one of the lowest rank is taken."""

    EXACT = 0  # "Area"
    OTHER_WORDS = 1  # such as "A", which counts only if a unit is known
    OTHER_QUANTITY = 2  # "Area", but with words or a unit that suggest another quantity


def _split(cell: str) -> tuple[str, str]:
    """A heading's words, and what follows them in brackets or as a unit."""
    cell = unicodedata.normalize("NFKC", cell).strip("\"'")
    if units.parse(cell):
        return "", cell
    for gap in re.finditer(r"[\s_,/(\[]+(?:in (?=\w))?", cell):
        if units.parse(cell[gap.end() :]):
            return cell[: gap.start()], cell[gap.end() :]
    bracketed = re.fullmatch(r"(.*?)[\s_,/]*[(\[]([^)\]]*)[)\]]", cell)
    return (bracketed[1], bracketed[2]) if bracketed else (cell, "")


def _words(cell: str) -> str:
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", _split(cell)[0]))
    return " ".join(re.sub(r"[-_,.]", " ", folded(unaccented)).split())


def _area_rank(cell: str) -> AreaRank | None:
    if len(cell) > 80 or not cell.strip("\"' "):
        return None
    if _words(cell) == "area":
        return AreaRank.EXACT
    if _AREA_WORDS.fullmatch(_words(cell)) or _split(cell)[0] in ("A", "Ag"):
        return AreaRank.OTHER_WORDS
    return None


@dataclass(frozen=True)
class Column:
    """A column, counted from 0, and its heading's cells from the top down."""

    index: int
    cells: tuple[str, ...]

    def __str__(self) -> str:
        return f"{' '.join(self.cells)!r:.60} (column {self.index + 1})"

    def has_number(self, row: Row) -> bool:
        return bool(_NUMERIC.fullmatch(text(row, self.index)))

    @cached_property
    def symbols(self) -> list[str]:
        """The heading's cells without their units."""
        return [_split(cell)[0] for cell in self.cells]

    @cached_property
    def unit(self) -> Unit | None:
        tails = [tail for _, tail in map(_split, self.cells) if tail]
        # The factor may have a row of its own, beneath the unit.
        pairs = [f"{a} {b}" for a, b in itertools.pairwise(self.cells) if re.match(r"[x×]\s*10", b)]
        within = [unit for cell in self.cells for unit in _UNIT_WITHIN.findall(folded(cell))]
        return next(filter(None, map(units.parse, [*pairs, *tails, *within])), None)

    @property
    def remark(self) -> str:
        """What stands in the heading's brackets, which may be a unit that we do not know."""
        return next((folded(tail) for _, tail in map(_split, self.cells) if tail), "")

    @cached_property
    def area_rank(self) -> AreaRank | None:
        ranks = [rank for cell in self.cells if (rank := _area_rank(cell)) is not None]
        other = _OTHER_AREA.search(folded(" ".join(self.cells))) or (
            self.unit and self.unit.power != 2
        )
        if not ranks or (other and min(ranks) == AreaRank.OTHER_WORDS):
            return None
        return AreaRank.OTHER_QUANTITY if other else min(ranks)

    @property
    def says_area(self) -> bool:
        """Whether a cell of the heading is the word "area" alone."""
        return self.area_rank in (AreaRank.EXACT, AreaRank.OTHER_QUANTITY)

    @property
    def name_rank(self) -> int | None:
        """The place in `_NAME_WORDS` of the first that the heading matches. Lower is likelier."""
        ranks = (
            k
            for k, words in enumerate(_NAME_WORDS)
            for cell in self.cells
            if re.fullmatch(words, _words(cell))
        )
        return None if self.unit else next(ranks, None)

    @cached_property
    def stiffness(self) -> tuple[int, str] | None:
        """The power of length and the axis, for a radius of gyration (1) or a second moment (4)."""
        whole = folded(" ".join(self.cells))
        if re.search("torsion|polar|warping|product|root|toe", whole):
            return None
        power, axis = 0, ""
        case = re.IGNORECASE if self.unit else re.NOFLAG  # only a unit tells IY from iy
        for symbol in self.symbols:
            if match := re.fullmatch(rf"(?P<letter>[Ii]|[rR](?=.))(?:{_AXIS})?", symbol, case):
                power = 4 if match["letter"] == "I" else 1
                axis = folded(match["axis"] or "")
        if "gyration" in whole or re.search("second moment|inertia", whole):
            power = 1 if "gyration" in whole else 4
            axis = axis or "".join(re.findall(r"[ _]([xyzuv])(?:-?\1)?\b(?! ?10)", whole)[:1])
        if not power and re.search(r"\b(?:least|min(?:imum)?)\.? radius\b", whole):
            power, axis = 1, "min"
        if power and self.unit:  # the unit is surer than the case of a letter
            power = self.unit.power if self.unit.power in (1, 4) else 0
        return (power, axis) if power else None


@dataclass
class Heading:
    """A table's columns, and the numbers of the rows that head them."""

    table: Table
    numbers: list[int]
    columns: list[Column]

    @property
    def has_numbers(self) -> bool:
        """Whether a number stands beneath any heading of an area."""
        areas = [column for column in self.columns if column.area_rank is not None]
        below = (row for number, row in self.table.rows.items() if number > self.numbers[-1])
        return not areas or any(area.has_number(row) for row in below for area in areas)


def is_data(row: Row) -> bool:
    """Whether any cell is a number."""
    return any(_NUMERIC.fullmatch(text(row, i)) for i in range(len(row)))


def _cells(row: Row) -> list[str]:
    return [cell for i in range(len(row)) if (cell := text(row, i))]


def find(table: Table, area_column: str | None = None) -> Heading | None:
    """The heading around the first cell that names an area, or that is `area_column`.

    A heading may take several rows, as when words, symbols and units each have their own. So we
    find the row that names the area, extend it upwards and downwards, and read down each column.
    """
    numbers = list(itertools.islice(table.rows, ROWS_SEARCHED))
    rows = [table.rows[number] for number in numbers]
    anchor = _row_that_names_the_area(rows, area_column)
    if anchor is None:
        return None
    first = _first_heading_row(rows, numbers, anchor)
    last = _last_heading_row(rows[: first + _MOST_HEADING_ROWS], anchor, area_column)
    return Heading(table, numbers[first : last + 1], _columns(rows[first : last + 1]))


def _names_the_area(cell: str, area_column: str | None) -> bool:
    return _area_rank(cell) is not None or folded(cell) == folded(area_column or "")


def _row_that_names_the_area(rows: list[Row], area_column: str | None) -> int | None:
    """The index of the first such row that is not merely a title."""
    candidates = [
        k
        for k, row in enumerate(rows)
        if any(_names_the_area(cell, area_column) for cell in _cells(row))
    ]
    if not candidates and area_column and area_column.isdigit():
        # A column that is chosen by its number may have any heading, so take what is above data.
        candidates = [k for k in range(len(rows) - 1) if is_data(rows[k + 1])]
    for k in candidates:
        # A title such as "Area (mm2)" may stand alone, right above the real heading.
        is_title = len(_cells(rows[k])) <= 1 and k + 1 in candidates and not is_data(rows[k + 1])
        if not is_title:
            return k
    return None


def _first_heading_row(rows: list[Row], numbers: list[int], anchor: int) -> int:
    """Go up from `anchor`, until a blank line, a row of data, or a title of one or two cells."""
    first = anchor
    while first > 0:
        above = rows[first - 1]
        blank_between = numbers[first - 1] != numbers[first] - 1
        if blank_between or is_data(above) or len(_cells(above)) <= 2:
            break
        first -= 1
    return first


def _last_heading_row(rows: list[Row], anchor: int, area_column: str | None) -> int:
    """Go down from `anchor` to the data, and take the last row with a unit or an area's name."""
    named = rows[anchor]
    areas = [i for i in range(len(named)) if _area_rank(text(named, i)) is not None]
    last = anchor
    for k in range(anchor + 1, len(rows)):
        # A row with a unit in place of its area is no section, whatever numbers it has.
        has_area_unit = any(units.parse(text(rows[k], i)) for i in areas)
        if is_data(rows[k]) and not has_area_unit:
            break
        if any(_names_the_area(cell, area_column) or _has_unit(cell) for cell in _cells(rows[k])):
            last = k
    return last


def _has_unit(cell: str) -> bool:
    """Whether a cell holds a unit, or the factor of one, such as x10^6."""
    return Column(0, (cell,)).unit is not None or cell[1:].lstrip().startswith("10")


def _columns(rows: list[Row]) -> list[Column]:
    """The columns under these heading rows, without their empty or repeated cells."""
    columns: list[Column] = []
    for index in range(max(map(len, rows))):
        cells = [text(row, index) for row in rows]
        if columns and any(cells) and not cells[0]:
            cells[0] = _merged_cell(columns[-1])
        columns.append(Column(index, tuple(dict.fromkeys(filter(None, cells)))))
    return columns


def _merged_cell(left: Column) -> str:
    """The top cell of the column to the left, if it is of a kind that spans several columns.

    A cell such as "Radius of gyration" stands over several axes, but is stored over the first.
    """
    if left.cells and re.search("gyration|moment|inertia|surface", folded(left.cells[0])):
        return left.cells[0]
    return ""


def named(columns: list[Column], chosen: str, option: str) -> Column:
    """The column that the user chose with `option`, by its heading or by its number."""
    if chosen.isdigit():
        fitting = [c for c in columns if c.index + 1 == int(chosen)]
    else:
        fitting = [c for c in columns if chosen in (*c.cells, " ".join(c.cells))]
        fitting = fitting or [c for c in columns if chosen in c.symbols]
        fitting = fitting or [c for c in columns if folded(chosen) in map(folded, c.cells)]
    return _the_one(fitting, columns, f"is {chosen!r}", option)


def area_column(heading: Heading, chosen: str | None) -> Column:
    """The chosen column, or else the one clear area."""
    columns = heading.columns
    option = "--area-column"
    if chosen is not None:
        return named(columns, chosen, option)
    ranks = {c: c.area_rank for c in columns if c.area_rank is not None}
    fitting = [c for c in ranks if ranks[c] == min(ranks.values())]
    return _the_one(fitting, columns, "holds the area of a cross-section", option)


def _the_one(fitting: list[Column], columns: list[Column], what: str, option: str) -> Column:
    if not fitting:
        headed = checks.first_few([column for column in columns if column.cells], 16)
        raise ValueError(f"No column {what}. Give {option}, from {headed}.")
    if len(fitting) > 1:
        raise ValueError(
            f"The table has more than one column that {what}: "
            f"{' and '.join(map(str, fitting))}. Choose one by its number, with {option}."
        )
    return fitting[0]


def beside(heading: Heading, area: Column) -> list[Column]:
    """The columns that go with `area`, where a table repeats them all in a second set of units."""
    twins: dict[tuple[str, ...], list[Column]] = {}
    for column in heading.columns:
        twins.setdefault(column.cells, []).append(column)
    sets = len(twins[area.cells])
    place = twins[area.cells].index(area)
    kept = (same[place : place + 1] if len(same) == sets else same for same in twins.values())
    return sorted(itertools.chain(*kept), key=lambda column: column.index)
