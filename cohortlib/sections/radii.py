"""The least radius of gyration of each section, from the columns whose headings are known."""

import re
from typing import NamedTuple

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import weak_axis
from cohortlib.sections.columns import Columns
from cohortlib.sections.headings import Column
from cohortlib.sections.relations import Faults, apart

# The median I/A² of a table whose units agree: a solid bar has 0.08, and a thin tube about 3.
PLAUSIBLE_RATIO = (0.03, 6.0)
# Beyond these, even a stated unit or column brings a warning. A plate of 80 by 1 has the least.
POSSIBLE_RATIO = (0.001, 12.0)
ROUNDING = 0.01  # by which a radius of three digits may differ from that of its second moment
KINDS = {1: "radius of gyration", 4: "second moment"}


class Source(NamedTuple):
    """The radii that a column gives, in the areas' own unit of length."""

    column: Column
    power: int
    axis: str
    radii: Array


def least_radii(table: Columns, chosen: Column | None) -> tuple[Array | None, Faults]:
    """The least radius about any axis, or NaN; and the rows in which it cannot be trusted."""
    sources = _sources(table, chosen)
    if not sources:
        table.body.doubts += _passed_over(table) if chosen is None else []
        return None, {}
    radii = _least([s for s in sources if s.power == 1] or sources)
    least = _least(sources)
    radii = np.where(radii <= (1 + ROUNDING) * least, radii, least)
    columns = " and ".join(str(source.column) for source in sources)
    table.body.taken.append(f"least radius of gyration from {columns}")
    ratio = np.nanmedian(radii**2 / table.areas)
    most = POSSIBLE_RATIO[1] if _has_units(table, sources) else PLAUSIBLE_RATIO[1]
    if not POSSIBLE_RATIO[0] < ratio < most:
        size = "large" if ratio > 1 else "small"
        table.body.doubts.append(f"The radii from {columns} are too {size} for the areas.")
    faults = {
        f"{r.column} at odds with {moment.column} and the area": apart(r.radii / moment.radii)
        for r in sources
        for moment in sources
        if (r.power, moment.power, r.axis) == (1, 4, moment.axis) and not r.axis.isdigit()
    }
    axes = {s.axis: _least([t for t in sources if t.axis == s.axis]) for s in sources}
    for source in sources:
        unknown = np.isnan(axes[source.axis] if source.axis else least)
        faults[f"no number in {source.column}"] = table.unreadable(source.column) & unknown
    if chosen is None:
        table.body.doubts += weak_axis.doubts(table, axes, [source.column for source in sources])
        faults["no value for the weakest axis"] = weak_axis.gaps(table, axes)
    return radii, faults


def _passed_over(table: Columns) -> list[str]:
    """Where no radius is used, a doubt that names the columns which may hold one."""
    unknown = [column for column in table.values if not column.stiffness]
    likely = [str(column) for column in unknown if _may_hold_radii(table, column)]
    if not likely:
        return []
    return [
        f"No radius of gyration is used, as {' and '.join(likely)} could not be understood. "
        "If one gives the least radius, name it with --radius-column."
    ]


def _may_hold_radii(table: Columns, column: Column) -> bool:
    power = column.unit.power if column.unit else None
    if power not in (None, 1, 4) or np.isnan(table.values[column]).all():
        return False
    if power == 4:
        return True
    ratio = np.nanmedian(table.as_radii(table.values[column], column, 1) ** 2 / table.areas)
    fits = weak_axis.LEAST_RATIO < ratio < POSSIBLE_RATIO[1]  # a root radius is smaller
    letters = "Iir" if fits else "I"
    return any(re.match(rf"[{letters}](?![^\W\d_])", symbol) for symbol in column.symbols)


def _least(sources: list[Source]) -> Array:
    return np.fmin.reduce([source.radii for source in sources])


def _has_units(table: Columns, sources: list[Source]) -> bool:
    return table.unit is not None and all(source.column.unit for source in sources)


def _sources(table: Columns, chosen: Column | None) -> list[Source]:
    known = {column: column.stiffness for column in table.body.columns if column.stiffness}
    if chosen is not None:
        power = 4 if chosen.unit and chosen.unit.power == 4 else 1
        known = {chosen: known.get(chosen, (power, ""))}
    sources: list[Source] = []
    for power, what in KINDS.items():
        axes = {column: axis for column, (kind, axis) in known.items() if kind == power}
        if len(axes) > 1 and sources:  # one with no axis may be a constant of torsion
            axes = {column: axis for column, axis in axes.items() if axis}
        elif len(axes) > 1:
            axes = {column: axis or str(column.index) for column, axis in axes.items()}
        try:
            found = _of_one_kind(table, power, axes)
            sources += found if chosen else _plausible(table, found)
        except ValueError as error:
            if not sources or set(axes.values()) - {source.axis for source in sources} - {""}:
                table.body.doubts.append(f"The {what} will not be used. {error}")
    return sources


def _of_one_kind(table: Columns, power: int, axes: dict[Column, str]) -> list[Source]:
    found = [
        Source(column, power, axis, table.as_radii(table.strictly(column), column, power))
        for column, axis in axes.items()
    ]
    return [source for source in found if np.isfinite(source.radii).any()]


def _plausible(table: Columns, found: list[Source]) -> list[Source]:
    """Columns that we chose ourselves must fit the areas, unless their units are stated."""
    least, most = PLAUSIBLE_RATIO
    # Of two columns for one axis, one that no section could have is a slip in a heading.
    fitting = [s for s in found if np.nanmedian(s.radii**2 / table.areas) > least]
    found = fitting + [s for s in found if s.axis not in {f.axis for f in fitting}]
    stated = _has_units(table, found)
    if found and not stated and not least < np.nanmedian(_least(found) ** 2 / table.areas) < most:
        raise ValueError(
            f"{found[-1].column} does not fit the areas: it may be in millions, or in "
            "another unit. Put the unit in its heading, as in 'Ix (10^6 mm4)'."
        )
    return found
