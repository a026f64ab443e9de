"""The least radius of gyration of each section, from the columns whose headings are known."""

import re
from itertools import compress
from typing import NamedTuple

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import shapes, weak_axis
from cohortlib.sections.body import rows_have
from cohortlib.sections.catalogue import GREATEST_RATIO
from cohortlib.sections.columns import Columns
from cohortlib.sections.consistency import Faults, far_from_one
from cohortlib.sections.headings import Column
from cohortlib.units import folded

# Of r² to the area. A plate of 80 by 1 has the first. Every section has more than the second about
# its strong axis, where a root radius, or a radius in too large a unit, has less.
LEAST_RATIO = 0.001
LEAST_STRONG_RATIO = 0.06
GREATEST_STRONG_RATIO = 22  # a purlin 350 deep and 1.5 thick has 20
MOST_ODD_ROWS = 0.2  # as a share of all; if more rows have a fault, it is their column's
ROUNDING = 0.01  # by which a radius of three digits may differ from that of its second moment
_SAYS_LEAST = re.compile(r"(?<![a-z])(?:min|minimum|minor|least|weak|weaker|weakest)(?![a-z])")
_SAYS_GYRATION = re.compile(
    r"gyr|gir(?:ation|o|ação)|trägheit|inerzia|inerc|^(?:rg|k[ _]?(?:min|[xy]))\b"
)
_REMEDY = "If a column has the least radius about any axis, name it with --radius-column."


class UnverifiedRadii(ValueError):
    """The table seems to have radii, but they cannot be shown to be possible, or the least."""


class Source(NamedTuple):
    """The radii that a column gives, in the areas' own unit of length."""

    column: Column
    power: int
    axis: str
    radii: Array


def least_radii(table: Columns, chosen: Column | None) -> tuple[Array | None, Faults]:
    """The least radius about any axis, or NaN; and the rows in which it cannot be trusted."""
    sources = _sources(table, chosen) or _under_other_headings(table)
    if not sources:
        return None, {}
    least = _least(sources)
    stated = _least([s for s in sources if s.power == 1] or sources)
    radii = np.where(stated <= (1 + ROUNDING) * least, stated, least)
    axes = {s.axis: _least([t for t in sources if t.axis == s.axis]) for s in sources}
    columns = " and ".join(str(source.column) for source in sources)

    faults = {
        f"{r.column} at odds with {moment.column} and the area": far_from_one(
            r.radii / moment.radii
        )
        for r in sources
        for moment in sources
        if (r.power, moment.power, r.axis) == (1, 4, moment.axis) and not r.axis.isdigit()
    }
    for source in sources:
        unknown = np.isnan(axes[source.axis] if source.axis else least)
        faults[f"no number in {source.column}"] = table.unreadable(source.column) & unknown
    impossible = _impossible(table, axes)
    faults["a radius that is impossible for its area"] = impossible
    if impossible.sum() > max(1, MOST_ODD_ROWS * len(least)):
        raise UnverifiedRadii(
            f"The radii from {columns} are impossible for the areas. Correct the unit in that "
            "heading, or give the areas' with --area-unit."
        )

    sound = np.isfinite(least) & ~np.any(list(faults.values()), axis=0)
    if chosen is None:
        sure = _surely_least(table, sources, axes)
        blanks = [np.isnan(own) & np.isfinite(own[sure]).any() for own in axes.values()]
        has_a_gap = np.any(blanks, axis=0)
        unproved = sound & ~sure
        faults["no value for the weakest axis"] = unproved & has_a_gap
        if rows := list(compress(table.body.rows, unproved & ~has_a_gap)):
            raise UnverifiedRadii(
                f"{rows_have(rows)} a radius from {columns}, but nothing shows that it is the "
                f"least. An angle's is about an inclined axis. {_REMEDY} Or keep other rows, "
                "with --only."
            )
    if not sound.any():
        fault = max(faults, key=lambda fault: faults[fault].sum())
        raise UnverifiedRadii(
            f"{rows_have(list(compress(table.body.rows, faults[fault])))} {fault}. {_REMEDY}"
        )
    table.body.taken.append(f"least radius of gyration from {columns}")
    return radii, faults


def _surely_least(table: Columns, sources: list[Source], axes: weak_axis.Axes) -> Array:
    """Whether each row's least radius is its section's. A heading settles it, for or against."""
    least = _least(sources)
    headed = [
        source.radii
        for source in sources
        if source.axis in ("v", "min") or _SAYS_LEAST.search(folded(" ".join(source.column.cells)))
    ]
    declared = np.fmin.reduce([np.full(len(least), np.nan), *headed])
    sure = np.where(
        np.isnan(declared),
        weak_axis.is_least(table, axes, least),
        declared <= weak_axis.ALIKE * least,
    )
    return sure & ~weak_axis.too_large_for_shape(table, least)


def _impossible(table: Columns, axes: weak_axis.Axes) -> Array:
    """Whether each row's radii are too large or too small for any section of its area."""
    least, greatest = (pick.reduce(list(axes.values())) for pick in (np.fmin, np.fmax))
    ratios = least**2 / table.areas
    both = greatest > weak_axis.ALIKE * least
    too_small = (ratios < LEAST_RATIO) | (both & (greatest**2 < LEAST_STRONG_RATIO * table.areas))
    # A flat's least radius is so small that, in the wrong unit, it would still suit a tube.
    tenfold = np.isclose(least / shapes.flat_radius(table), 10, rtol=0.05)
    too_large = (ratios > GREATEST_RATIO) | (greatest**2 > GREATEST_STRONG_RATIO * table.areas)
    return too_large | too_small | tenfold


def _under_other_headings(table: Columns) -> list[Source]:
    """The first unrecognised column whose numbers are the radii of the rows' tubes or flats.

    If there is none, but a heading suggests radii, raise `UnverifiedRadii`.
    """
    unknown = [c for c in table.values if not c.stiffness and c != table.body.area]
    likely = [column for column in unknown if _may_hold_radii(table, column)]
    flats = shapes.flat_radius(table)
    has_sizes = np.isfinite(shapes.sizes(table)).all()
    # With no sizes to go by, some column would fit a tube by chance.
    for column in unknown if has_sizes else likely:
        radii = table.as_radii(table.values[column], column, 1)
        if np.allclose(radii, flats, rtol=0.02) or shapes.round_or_square_tube(table, radii).all():
            return _of_one_kind(table, 1, {column: ""})
    if likely:
        raise UnverifiedRadii(
            f"{' and '.join(map(str, likely))} could not be understood. {_REMEDY}"
        )
    return []


def _may_hold_radii(table: Columns, column: Column) -> bool:
    power = column.unit.power if column.unit else None
    if power not in (None, 1, 4) or np.isnan(table.values[column]).all():
        return False
    words = folded(" ".join(column.cells))
    if (
        power == 4
        or _SAYS_GYRATION.search(words)
        or (_SAYS_LEAST.search(words) and "radi" in words)
    ):
        return True
    ratio = np.nanmedian(table.as_radii(table.values[column], column, 1) ** 2 / table.areas)
    letters = "Iir" if LEAST_STRONG_RATIO < ratio < GREATEST_RATIO else "I"
    return any(re.match(rf"[{letters}](?![^\W\d_])", symbol) for symbol in column.symbols)


def _least(sources: list[Source]) -> Array:
    return np.fmin.reduce([source.radii for source in sources])


def _sources(table: Columns, chosen: Column | None) -> list[Source]:
    """The chosen column, or else all that are headed as radii or as second moments."""
    known = {column: column.stiffness for column in table.body.columns if column.stiffness}
    if chosen is not None:
        power = 4 if chosen.unit and chosen.unit.power == 4 else 1
        known = {chosen: known.get(chosen, (power, ""))}
    sources: list[Source] = []
    errors = []
    for power in (1, 4):
        axes = {column: axis for column, (kind, axis) in known.items() if kind == power}
        if len(axes) > 1 and sources:  # one with no axis may be a constant of torsion
            axes = {column: axis for column, axis in axes.items() if axis}
        elif len(axes) > 1:
            axes = {column: axis or str(column.index) for column, axis in axes.items()}
        try:
            sources += _plausible(table, _of_one_kind(table, power, axes))
        except ValueError as error:
            errors.append(error)
    if errors and not sources:
        raise UnverifiedRadii(str(errors[0]) if chosen else f"{errors[0]} {_REMEDY}")
    return sources


def _of_one_kind(table: Columns, power: int, axes: dict[Column, str]) -> list[Source]:
    found = [
        Source(column, power, axis, table.as_radii(table.strictly(column), column, power))
        for column, axis in axes.items()
    ]
    return [source for source in found if np.isfinite(source.radii).any()]


def _plausible(table: Columns, found: list[Source]) -> list[Source]:
    """Columns without a unit are taken to match the areas, provided that their numbers do."""
    # Of two columns for one axis, one that no section could have has a wrong heading.
    fitting = [s for s in found if np.nanmedian(s.radii**2 / table.areas) > LEAST_STRONG_RATIO / 2]
    found = fitting + [s for s in found if s.axis not in {f.axis for f in fitting}]
    if not found or (table.unit and all(source.column.unit for source in found)):
        return found
    of_flats = np.isclose(_least(found), shapes.flat_radius(table), rtol=0.05).any()
    if not (fitting or of_flats) or np.nanmedian(_least(found) ** 2 / table.areas) > GREATEST_RATIO:
        raise ValueError(
            f"{found[-1].column} does not fit the areas: it may be in millions, or in "
            "another unit. Put the unit in its heading, as in 'Ix (10^6 mm4)'."
        )
    return found
