"""The sections that a truss may be built from: its own list, or a table in its units."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cohortlib.problem import Array
from cohortlib.sections import names
from cohortlib.sections.catalogue import Catalogue, Section, distinct, in_order
from cohortlib.truss import schema
from cohortlib.truss.resistance import Resistance


def from_lists(sections: Array | None, given: ArrayLike | None) -> Catalogue | None:
    radii = None if given is None else schema.positives("radii_of_gyration", given)
    if radii is not None and (sections is None or len(radii) != len(sections)):
        raise ValueError("radii_of_gyration needs one radius for each entry of sections.")
    if sections is None:
        return None
    if radii is None:
        return in_order(Section("", area) for area in sections)
    return in_order(Section("", area, radius) for area, radius in zip(sections, radii, strict=True))


def bounds(given: Sequence[float] | None, sections: Array | None) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = schema.positives("area_bounds", given)
    if len(ends) != 2 or ends[0] > ends[1] or sections is not None:
        raise ValueError("area_bounds must be [least, greatest], and stand in place of sections.")
    return ends[0], ends[1]


def from_table(table: Catalogue, area_unit: str, resistance: Resistance) -> Catalogue:
    """Its areas in the truss's unit of area, and its radii in the truss's unit of length."""
    sections = []
    for name, area, radius in table.sections_in(area_unit):
        radius *= resistance.side
        if math.isnan(radius) and table.radii is not None and resistance.needs_radii:
            if resistance.law is None:
                continue  # it could not be checked as a strut
            radius = float(resistance.radii(np.array(area)))
        sections.append(Section(name, area, radius))
    return in_order(names.numbered(distinct(sections)))


def radius_doubts(table: Catalogue, resistance: Resistance) -> list[str]:
    if table.radii is None or not resistance.needs_radii or resistance.law is not None:
        return []
    lacking = [s.name or f"{s.area:g}" for s in table.sections_in("") if math.isnan(s.radius)]
    if not lacking:
        return []
    return [
        "Sections with no radius of gyration cannot be checked for buckling, and are left out: "
        f"{', '.join(lacking):.200}."
    ]


def unit_doubts(table_unit: str, truss_unit: str) -> list[str]:
    if table_unit and not truss_unit:
        return [
            f"The table's areas are in {table_unit}, but the truss states no unit, so they "
            """were not converted. Add one, as in "units": {"length": "mm"}."""
        ]
    if truss_unit and not table_unit:
        return [
            f"The table states no unit, so its areas were taken to be in {truss_unit}, "
            "like the truss's. Say what they are, as in --area-unit cm2. "
            "In Python, the argument is area_unit."
        ]
    return []


def law_doubts(stock: Catalogue, resistance: Resistance) -> list[str]:
    if stock.radii is None or resistance.law is None or not resistance.needs_radii:
        return []
    if (stock.radii >= 0.999 * resistance.radii(stock.areas)).all():
        return []
    least = ((stock.radii / resistance.side) ** 2 / stock.areas).min()
    return [
        "The truss's inertia_ratio or radius law exceeds some of the table's sections, "
        f"whose I/A² goes down to {least:.2f}. The lesser is "
        "used for each. Remove it from the truss to use each section's own."
    ]
