"""A table may stack several blocks of rows, each under a heading of its own."""

from dataclasses import replace

from cohortlib.sections import headings
from cohortlib.sections.headings import ROWS_SEARCHED, Column, Heading
from cohortlib.sections.tables import Row, Table, text


def split(first: Heading, area_column: str | None) -> list[Heading]:
    """Each block's heading, whose table has only that block's rows, without repeated headings."""
    table = first.table
    numbers = list(table.rows)
    start = numbers.index(first.numbers[-1]) + 1
    blocks = [_with_rows(first, numbers[:start])]
    area = headings.area_column(first, area_column)
    while start < len(numbers):
        block = blocks[-1]
        gap = _without_areas(table, numbers, start, area)
        others = [n for n in gap if not _repeats(table.rows[n], block)]
        heading_like = [n for n in others if _heads_a_column(table.rows[n], block)]
        partly_repeated = 0 < len(others) < len(gap)
        if heading_like or partly_repeated:
            window = _rows(first, numbers[start : start + ROWS_SEARCHED])
            found = headings.find(replace(table, rows=window), area_column)
            if found and found.numbers[0] in gap and found.has_numbers:
                block.table.rows |= _rows(first, [n for n in others if n < found.numbers[0]])
                if found.columns != block.columns:
                    blocks.append(_with_rows(found, found.numbers))
                    area = _area_column(found, area_column)
                start = numbers.index(found.numbers[-1], start) + 1
                continue
            if heading_like and gap[-1] != numbers[-1]:  # at the end, they are footnotes
                raise ValueError(
                    f"Row {heading_like[0]} looks like a heading, but it differs from the one "
                    "above and names no area. Give the rows beneath it a whole heading of their "
                    "own."
                )
        start += len(gap)
        block.table.rows |= _rows(first, [*others, *numbers[start : start + 1]])
        start += 1
    return blocks


def _without_areas(table: Table, numbers: list[int], start: int, area: Column) -> list[int]:
    """The rows from `numbers[start]` up to the next one that has a number for its area."""
    end = start
    while end < len(numbers) and not area.has_number(table.rows[numbers[end]]):
        end += 1
    return numbers[start:end]


def _rows(heading: Heading, numbers: list[int]) -> dict[int, Row]:
    return {number: heading.table.rows[number] for number in numbers}


def _with_rows(heading: Heading, numbers: list[int]) -> Heading:
    return replace(heading, table=replace(heading.table, rows=_rows(heading, numbers)))


def _area_column(heading: Heading, chosen: str | None) -> Column:
    try:
        return headings.area_column(heading, chosen)
    except ValueError as error:
        raise ValueError(f"Under the heading in row {heading.numbers[0]}: {error}") from None


def _repeats(row: Row, heading: Heading) -> bool:
    """Whether every cell is the same as in one of the heading's rows."""
    return any(_cells(row) == _cells(heading.table.rows[n]) for n in heading.numbers)


def _cells(row: Row) -> dict[int, str]:
    # Case matters, since it tells a radius i from a second moment I.
    return {i: cell for i in range(len(row)) if (cell := text(row, i))}


def _heads_a_column(row: Row, heading: Heading) -> bool:
    """Whether a row names an area, or has a unit or a symbol where the heading has one."""
    words = [Column(i, (cell,)) for i, cell in _cells(row).items() if any(map(str.isalpha, cell))]
    if not headings.is_data(row) and any(word.area_rank is not None for word in words):
        return True
    measured = {column.index for column in heading.columns if column.unit or column.stiffness}
    return any(word.unit or word.stiffness for word in words if word.index in measured)
