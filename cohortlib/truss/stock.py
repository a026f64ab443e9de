"""The sections that a truss may be built from: its own list, or a table in its units."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.sections import cells
from cohortlib.sections.catalogue import GREATEST_RATIO, Catalogue, Section, distinct, in_order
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


def from_table(table: Catalogue, area_unit: str, resistance: Resistance, needed: bool) -> Catalogue:
    """Its areas in the truss's unit of area, and its radii in the truss's unit of length.

    `needed` says whether the truss would use radii.
    """
    if table.taken:  # it was read from a file, so its unit need not be the truss's
        _require_both_units(table.unit, area_unit)
    if needed and table.radius_doubt:
        message = f"The struts cannot be checked. {table.radius_doubt}"
        if not resistance.demands_radii:
            message += ' To size without buckling, give the truss "buckling": false.'
        raise ValueError(message)
    sections = []
    lacking = []
    for name, area, radius in table.sections_in(area_unit):
        radius *= resistance.side
        if math.isnan(radius) and table.radii is not None and needed:
            if not resistance.laws:
                lacking.append(name or f"{area:g}")
                continue
            radius = float(resistance.radii(np.array(area)))
        sections.append(Section(name, area, radius))
    stock = in_order(_numbered(distinct(sections)))
    if not lacking:
        return stock
    warning = checks.warn(
        "Sections with no radius of gyration cannot be checked for buckling, and are left out: "
        f"{checks.first_few(lacking, 12)}."
    )
    return replace(stock, warnings=(warning,))


def names_of(design: Array, stock: Catalogue | None, spares: Mapping[int, Section]) -> list[str]:
    """The name of each group's section, or "" where it has none. `spares` is by group."""
    by_area = {}
    if stock and stock.names:
        by_area = dict(zip(stock.areas, stock.names, strict=True))
    names = [by_area.get(area, "") for area in design]
    for group, section in spares.items():
        names[group] = section.name
    return names


def radii_of(
    areas: Array, stock: Catalogue | None, spares: Mapping[int, Section], resistance: Resistance
) -> Array | None:
    """Each group's radius of gyration: its section's own, the law's, or the less of both.

    `areas` and the result are (designs, groups). If no radius is known, the result is None.
    """
    known = []
    if stock is not None and stock.radii is not None:
        listed = np.interp(areas, stock.areas, stock.radii)
        for group, section in spares.items():
            listed[:, group] = section.radius
        known.append(listed)
    if resistance.laws:
        known.append(resistance.radii(areas))
    if not known and resistance.demands_radii:
        raise ValueError(
            "Buckling and slenderness need each section's radius of gyration. Use a table "
            "that has it or the second moment, or give the truss 'radii_of_gyration', "
            "'radius_of_gyration_law' or 'buckling.inertia_ratio'."
        )
    return reduce(np.minimum, known) if known else None


def _require_both_units(table_unit: str, truss_unit: str) -> None:
    if table_unit and not truss_unit:
        raise ValueError(
            f"The table's areas are in {table_unit}, but the truss states no unit. Add one, as in "
            '"units": {"length": "mm"}.'
        )
    if truss_unit and not table_unit:
        raise ValueError(
            f"The truss's areas are in {truss_unit}, but the table states no unit. Give it, as in "
            "--area-unit cm2. In Python, the argument is area_unit."
        )


def require_possible(stock: Catalogue, side: float) -> None:
    """Radii that the user lists may be in another unit than the areas."""
    if stock.radii is None:
        return
    impossible = (stock.radii / side) ** 2 > GREATEST_RATIO * stock.areas
    if impossible.any():
        k = impossible.argmax()
        raise ValueError(
            f"No section with the area {stock.areas[k]:g} has a radius of gyration as large as "
            f"{stock.radii[k]:g}. Give the radii in the truss's unit of length."
        )


def _numbered(sections: list[Section]) -> list[Section]:
    """With names that each mean one section: DN32#1 and DN32#2, where DN32 is repeated.

    A name such as 50 is numbered too, if 50 is the area of another section.
    """
    counts = Counter(section.name for section in sections)
    areas = {section.area for section in sections}
    seen: Counter[str] = Counter()
    found = []
    for section in sections:
        name = section.name
        value = cells.number(name, ".")
        seen[name] += 1
        unclear = name and (counts[name] > 1 or (value in areas and value != section.area))
        found.append(section._replace(name=f"{name}#{seen[name]}") if unclear else section)
    return found


def unnumbered(name: str) -> str:
    """A section's name as its table has it: DN32 for DN32#2."""
    return re.sub(r"(?<=\S)#\d+$", "", name)
