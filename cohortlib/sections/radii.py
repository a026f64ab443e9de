"""The least radius of gyration of each section in a table."""

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import cells
from cohortlib.sections.body import Body
from cohortlib.sections.headings import Column
from cohortlib.sections.tables import text
from cohortlib.sections.units import Unit

# The median I/A² of a table whose units agree: a solid bar has 0.08, and a thin tube about 3.
PLAUSIBLE_RATIO = (0.03, 6.0)


def least_radii(body: Body, areas: Array, unit: Unit | None, marks: str) -> Array | None:
    """The least radius about any axis: from the radii if they serve, or else from I."""
    for power, what in ((1, "radius of gyration"), (4, "second moment")):
        found = {c: c.stiffness[1] for c in body.columns if c.stiffness and c.stiffness[0] == power}
        if not found:
            continue
        try:
            radii = np.fmin.reduce([_radius(body, areas, unit, c, power, marks) for c in found])
            if np.isnan(radii).any():
                raise ValueError(f"Row {list(body.rows)[np.isnan(radii).argmax()]} has no {what}.")
            stated = unit and all(column.unit for column in found)
            least, most = PLAUSIBLE_RATIO
            if not stated and not least < np.median(radii**2 / areas) < most:
                raise ValueError(
                    f"{next(iter(found))} does not fit the areas: it may be in millions, or in "
                    "another unit. Put the unit in its heading, as in 'Ix (10^6 mm4)'."
                )
        except ValueError as error:
            body.doubts.append(f"The {what} will not be used. {error}")
            continue
        body.taken.append(f"least {what} from {' and '.join(map(str, found))}")
        if len(found) == 1 and set(found.values()) & {"x", "xx", "y", "yy"}:
            body.doubts.append(f"Only one axis has a {what}. It must be the weaker one.")
        return radii
    return None


def _radius(
    body: Body, areas: Array, unit: Unit | None, column: Column, power: int, marks: str
) -> Array:
    """The radii that one column gives, in the areas' own unit of length."""
    written = {number: text(row, column.index) for number, row in body.rows.items()}
    missing = {n for n, cell in written.items() if cell == "0" or cells.MISSING.fullmatch(cell)}
    given = {number: row for number, row in body.rows.items() if number not in missing}
    values = np.full(len(body.rows), np.nan)
    values[[n in given for n in body.rows]] = body.numbers(given, column, marks, "value")[0]
    if column.unit and unit:
        values *= column.unit.millimetres / Unit(unit.length, power).millimetres
    return values if power == 1 else np.sqrt(values / areas)
