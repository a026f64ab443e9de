"""Reading the areas, names and radii of gyration in a publisher's table of sections."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cohortlib import checks
from cohortlib.sections import headings, relations, units
from cohortlib.sections.body import Body
from cohortlib.sections.catalogue import Catalogue, in_order
from cohortlib.sections.columns import Columns
from cohortlib.sections.headings import AreaRank, Heading
from cohortlib.sections.radii import least_radii
from cohortlib.sections.tables import Table, candidate_tables
from cohortlib.sections.units import Unit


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
    chosen = (area_column, radius_column, name_column)
    area, radius, name = (None if column is None else str(column) for column in chosen)
    try:
        heading = _heading(candidate_tables(path, encoding, sheet), sheet, area)
        patterns = [only] if isinstance(only, str) else only
        body = Body(heading, headings.area_column(heading, area), name, patterns)
        catalogue = _catalogue(Columns(body, _unit(body, area_unit), decimal or ".,"), radius)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for doubt in catalogue.warnings:
        checks.caution(f"{path}: {doubt}")
    return catalogue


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
    plain = [h for h in found if any(column.says_area for column in h.columns)]
    if tables[0].sheet and len(found := plain or found) > 1:
        listed = ", ".join(repr(heading.table.sheet) for heading in found)
        raise ValueError(f"Several sheets have a column of areas ({listed}). Give --sheet.")
    # For text, the right separator is the one that splits the heading into the most cells.
    return max(found, key=lambda heading: len(heading.columns))


def _catalogue(table: Columns, radius: str | None) -> Catalogue:
    body, unit, rows = table.body, table.unit, len(table.areas)
    chosen = None if radius is None else headings.named(body.columns, radius, "--radius-column")
    relations.leave_out(table, relations.faults(table))
    radii, faults = least_radii(table, chosen)
    if radii is not None:
        radii = radii[relations.leave_out(table, faults)]
    found = in_order(table.areas, table.names if any(table.names) else None, radii)
    odd = [name for name in table.names if not name.isascii()]
    if body.table.guessed_encoding and odd:
        body.doubts.append(
            f"It is not Unicode, so it was read as Windows-1252. If the name {odd[0]!r} "
            "looks wrong, give --encoding."
        )
    where = f" of sheet {body.table.sheet!r}" if body.table.sheet else ""
    count = f"{len(found.areas):,} sections from {rows:,} rows{where}"
    return replace(
        found,
        unit=f"{unit.length}^2" if unit else body.area.remark,
        taken=f"{count}: {'; '.join(body.taken)}.",
        warnings=tuple(body.doubts),
    )


def _unit(body: Body, stated: str | None) -> Unit | None:
    area = body.area
    unit, given = area.unit, units.parse(stated or "")
    if stated and (not given or given.power != 2):
        raise ValueError(f"--area-unit must be an area, such as mm2, cm2 or in2, not {stated!r}.")
    if unit and given and unit != given:
        raise ValueError(f"--area-unit is {given}, but the table says {unit}.")
    if not (unit or given) and not area.says_area:
        raise ValueError(f"{area} states no unit. Give it, as in --area-unit cm2.")
    rivals = [
        c for c in body.columns if c.area_rank == AreaRank.OTHER_WORDS and c.unit and not unit
    ]
    if area.area_rank == AreaRank.DOUBTFUL or rivals:
        body.doubts.insert(0, f"{area} may not be the cross-section. Give --area-column.")
    source = f"{area}, in {unit or given}" if unit or given else area
    body.taken.insert(0, f"areas from {source}")
    return unit if unit and unit.power == 2 else given
