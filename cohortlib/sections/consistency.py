"""Rows that are at odds with the rest of their table."""

import re
from itertools import compress

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections.body import rows_have
from cohortlib.sections.columns import Columns
from cohortlib.sections.headings import Column
from cohortlib.sections.tables import text

# Steel's mass for each unit of area, but for a power of ten: in kg/m, in lb/ft, and in lb/ft
# where the area is of a thinner wall than the mass, as in American tubes.
STEEL = np.array([7.85, 3.40, 3.65])
TOTAL = re.compile(r"\s*(total|sum|grand total):?\s*", re.IGNORECASE)
#: Whether each row has a fault, by the words for that fault.
Faults = dict[str, Array]


def far_from_one(ratios: Array) -> Array:
    """Whether each is further from 1 than rounding and the usual conventions would put it."""
    return np.abs(np.log(ratios)) > 0.15


def faults(table: Columns) -> Faults:
    """Rows that are totals, of the wrong length, or out of proportion to their mass."""
    rows = table.body.rows.values()
    found = {"a total": np.array([any(map(TOTAL.fullmatch, map(str, row))) for row in rows])}
    if not table.body.table.sheet:
        found |= _wrong_lengths(table)
    per_area = {
        c: v / table.areas
        for c, v in table.values.items()
        if np.isfinite(v).any() and not c.stiffness
    }
    masses = {c: v / np.nanmedian(v) for c, v in per_area.items() if _is_mass(c, v)}
    if masses:
        column = min(masses, key=lambda column: np.nanmedian(abs(masses[column] - 1)))
        found[f"an area out of proportion to the mass in {column}"] = far_from_one(masses[column])
    return found


def _wrong_lengths(table: Columns) -> Faults:
    rows = table.body.rows.values()
    headed = [column for column in table.values if column.cells or column == table.body.area]
    lengths = np.array([len(row) for row in rows])
    width = headed[-1].index + 1
    # A row may stop before a remark, but not before a number.
    remarks = [c for c in headed if np.isnan(table.values[c]).all()]
    remarks = [c for c in remarks if any(text(row, c.index) for row in rows)]
    last = next(column for column in reversed(headed) if column not in remarks)
    return {
        "fewer cells than the heading": (lengths < width) & np.isnan(table.values[last]),
        "more cells than the others": lengths > max(width, np.median(lengths)),
    }


def _is_mass(column: Column, per_area: Array) -> bool:
    usual = np.nanmedian(per_area)
    steel = np.isclose(10 ** (np.log10(usual) % 1), STEEL, rtol=0.02).any()
    proportional = np.isclose(per_area, usual, rtol=0.03).mean() > 0.5
    return bool((steel and proportional) or re.search(r"kg/m\b", str(column)))


def leave_out(table: Columns, found: Faults) -> Array:
    """Drop the rows at fault, and name them. Return which are kept."""
    sound = ~np.any([np.zeros(len(table.areas)), *found.values()], axis=0)
    for fault, rows in found.items():
        if numbers := list(compress(table.body.rows, rows)):
            table.body.warnings.append(f"{rows_have(numbers)} {fault}, and will not be used.")
    if not sound.any():
        raise ValueError(" ".join(table.body.warnings))
    table.keep(sound)
    return sound
