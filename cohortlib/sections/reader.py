"""Reading the areas, names and radii of gyration in a publisher's table of sections."""

import inspect
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cohortlib import checks, units
from cohortlib.sections import blocks, consistency, headings
from cohortlib.sections.body import Body, rows_have
from cohortlib.sections.catalogue import MOST_SECTIONS, Catalogue, in_order
from cohortlib.sections.columns import Columns
from cohortlib.sections.headings import AreaRank, Heading
from cohortlib.sections.radii import UnverifiedRadii, least_radii
from cohortlib.sections.tables import MOST_ROWS, Table, candidate_tables
from cohortlib.units import Unit


def read_sections(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    area_unit: str | None = None,
    area_column: str | int | None = None,
    radius_column: str | int | None = None,
    name_column: str | int | None = None,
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
        radius_column: Likewise for the least radius of gyration, or the least second moment.
        name_column: Likewise for the names.
        only: Keep just the rows that match one of these patterns: "Pipe*" for the name, or
            "Type=PIPE" for another column.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}.')
    given = {"area": area_column, "radius": radius_column, "name": name_column}
    chosen = {role: str(column) for role, column in given.items() if column is not None}
    try:
        first = _heading(candidate_tables(path, encoding, sheet), sheet, chosen.get("area"))
        bodies = _bodies(first, chosen, [only] if isinstance(only, str) else only)
        rows = sum(len(body.rows) for body in bodies)
        parts = [_block(body, chosen, area_unit, decimal or ".,") for body in bodies]
        catalogue = _joined(parts, [number for body in bodies for number in body.rows])
    except ValueError as error:
        raise ValueError(f"{path}: {_with_keywords(str(error))}") from None
    warnings = tuple(map(_with_keywords, catalogue.warnings))
    for warning in warnings:
        checks.warn(f"{path}: {warning}")
    where = f" of sheet {first.table.sheet!r}" if first.table.sheet else ""
    count = f"{len(catalogue.areas):,} sections from {rows:,} rows{where}"
    return replace(catalogue, taken=f"{count}: {catalogue.taken}.", warnings=warnings)


def _with_keywords(message: str) -> str:
    """A message that names a flag of the command, with the argument that it is in Python."""
    flags = re.findall(r"(?<!\S)--([a-z-]+)", message)
    arguments = inspect.signature(read_sections).parameters
    keywords = [name for name in arguments if name.replace("_", "-") in flags]
    if not keywords:
        return message
    return f"{message} In Python, the argument is {' or '.join(keywords)}."


def _heading(tables: list[Table], sheet: str | None, area_column: str | None) -> Heading:
    if sheet is not None:
        checks.require_known("sheet", [sheet], [table.sheet for table in tables if table.sheet])
        tables = [table for table in tables if table.sheet == sheet]
    found = list(filter(None, (headings.find(table, area_column) for table in tables)))
    if not found:
        longest = max(tables, key=lambda table: sum(map(len, table.rows.values())))
        first = list(next(iter(longest.rows.values()), []))
        raise ValueError(
            f"No column is headed 'area', or the like. The table starts with {first!r:.100}. "
            "Name the column with --area-column."
        )
    if tables[0].sheet:  # one that only explains the symbols has no numbers under its heading
        found = [heading for heading in found if heading.has_numbers] or found
    explicit = [h for h in found if any(column.says_area for column in h.columns)]
    if tables[0].sheet and len(found := explicit or found) > 1:
        listed = ", ".join(repr(heading.table.sheet) for heading in found)
        raise ValueError(f"Several sheets have a column of areas ({listed}). Give --sheet.")
    # For text, the right separator is the one that splits the heading into the most cells.
    return max(found, key=lambda heading: len(heading.columns))


def _bodies(first: Heading, chosen: dict[str, str], only: Sequence[str] | None) -> list[Body]:
    """The rows of each block that has any sections."""
    if first.table.too_long:
        raise ValueError(f"The table has more rows than the limit of {MOST_ROWS:,}.")
    bodies = []
    for heading in blocks.split(first, chosen.get("area")):
        for role, column in chosen.items():
            _require_same_column(first, heading, column, f"--{role}-column")
        area = headings.area_column(heading, chosen.get("area"))
        bodies.append(Body(heading, area, chosen.get("name"), only))
    count = sum(len(body.rows) for body in bodies)
    if only and not count:
        raise ValueError(f"No row matches --only {' or '.join(only)}.")
    if not 0 < count <= MOST_SECTIONS:
        raise ValueError(f"The table has {count:,} sections; it needs 1 to {MOST_SECTIONS:,}.")
    return [body for body in bodies if body.rows]


def _require_same_column(first: Heading, later: Heading, chosen: str, option: str) -> None:
    """A column that was chosen by its number must hold the same thing in every block."""
    if not chosen.isdigit():
        return
    columns = [headings.named(heading.columns, chosen, option) for heading in (first, later)]
    if columns[0].symbols != columns[1].symbols:
        raise ValueError(
            f"{option} is {columns[0]} at first, but {columns[1]} under the heading in row "
            f"{later.numbers[0]}. Put each block in a file of its own."
        )


def _block(body: Body, chosen: dict[str, str], area_unit: str | None, marks: str) -> Catalogue:
    """The sections under one heading, in the order of their rows."""
    unit = _unit(body, area_unit)
    if "area" not in chosen and _may_be_another_area(body):
        raise ValueError(f"{body.area} may not be the cross-section. Give --area-column.")
    table = Columns(body, unit, marks)
    column = None
    if "radius" in chosen:
        column = headings.named(body.columns, chosen["radius"], "--radius-column")
    consistency.leave_out(table, consistency.faults(table))
    radius_doubt = ""
    try:
        radii, faults = least_radii(table, column)
    except UnverifiedRadii as error:
        radii = None
        radius_doubt = str(error)
    if radii is not None:
        radii = radii[consistency.leave_out(table, faults)]
    odd = [name for name in table.names if not name.isascii()]
    if body.table.guessed_encoding and odd:
        body.warnings.append(
            f"It is not Unicode, so it was read as Windows-1252. If the name {odd[0]!r} "
            "looks wrong, give --encoding."
        )
    return Catalogue(
        table.areas,
        tuple(table.names),
        unit=f"{unit.length}^2" if unit else body.area.remark,
        radii=radii,
        taken="; ".join(body.taken),
        warnings=tuple(body.warnings),
        radius_doubt=radius_doubt,
    )


def _joined(parts: list[Catalogue], rows: list[int]) -> Catalogue:
    """The sections of every block, in the unit of the first. They come from these `rows`."""
    unit = parts[0].unit
    if any(bool(part.unit) != bool(unit) for part in parts):
        raise ValueError("Only some of its headings state a unit of area. Give --area-unit.")
    sections = [section for part in parts for section in part.sections_in(unit)]
    warnings = [warning for part in parts for warning in part.warnings]
    if radius_doubt := next((part.radius_doubt for part in parts if part.radius_doubt), ""):
        sections = [section._replace(radius=math.nan) for section in sections]
    lacking = [row for row, s in zip(rows, sections, strict=True) if math.isnan(s.radius)]
    if 0 < len(lacking) < len(sections):
        warnings.append(f"{rows_have(lacking)} no radius of gyration.")
    return replace(
        in_order(sections),
        unit=unit,
        taken="; then ".join(dict.fromkeys(part.taken for part in parts)),
        warnings=tuple(dict.fromkeys(warnings)),
        radius_doubt=_with_keywords(radius_doubt),
    )


def _may_be_another_area(body: Body) -> bool:
    rivals = [c for c in body.columns if c.area_rank == AreaRank.OTHER_WORDS and c.unit]
    return body.area.area_rank == AreaRank.OTHER_QUANTITY or bool(rivals and not body.area.unit)


def _unit(body: Body, stated: str | None) -> Unit | None:
    area = body.area
    unit = area.unit
    given = units.parse(stated or "")
    if stated and (not given or given.power != 2):
        raise ValueError(f"--area-unit must be an area, such as mm2, cm2 or in2, not {stated!r}.")
    if unit and given and unit != given:
        raise ValueError(f"--area-unit is {given}, but the table says {unit}.")
    if not (unit or given) and not area.says_area:
        raise ValueError(f"{area} states no unit. Give it, as in --area-unit cm2.")
    source = f"{area}, in {unit or given}" if unit or given else area
    body.taken.insert(0, f"areas from {source}")
    return unit if unit and unit.power == 2 else given
