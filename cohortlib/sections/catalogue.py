"""A catalogue of sections, wherever it came from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import units
from cohortlib.sections.units import folded

MOST_SECTIONS = 10_000


class Section(NamedTuple):
    """One entry of a catalogue. Its name may be empty, and its radius NaN."""

    name: str
    area: float
    radius: float = math.nan


@dataclass(frozen=True)
class Catalogue:
    """Sections in ascending order of area.

    Attributes:
        areas: The areas.
        names: Their names, if the table has any.
        unit: The unit of area, if it is known.
        radii: The least radius of gyration of each, in the unit whose square is `unit`. It is
            NaN for a section whose row gives none.
        taken: Which columns, units and rows were taken, in words.
        warnings: What looked doubtful.
    """

    areas: Array
    names: tuple[str, ...] | None = None
    unit: str = ""
    radii: Array | None = None
    taken: str = ""
    warnings: tuple[str, ...] = ()

    def areas_in(self, unit: str) -> Array:
        """The areas in `unit`. If either unit is not stated, they are taken to agree."""
        source, target = units.parse(self.unit), units.parse(unit)
        if not self.unit or not unit or folded(self.unit) == folded(unit):
            return self.areas
        if not source or not target or source.power != 2 or target.power != 2:
            raise ValueError(f"Cannot convert the catalogue's {self.unit!r} to {unit!r}.")
        return rounded(self.areas * source.millimetres / target.millimetres)

    def sections_in(self, unit: str) -> list[Section]:
        """Every section, with its area in `unit`, and its radius in the root of that."""
        areas, names = self.areas_in(unit), self.names or [""] * len(self.areas)
        radii = math.nan if self.radii is None else self.radii
        return list(map(Section, names, areas, radii * np.sqrt(areas / self.areas)))


def rounded(converted: Array) -> Array:
    """Without the last-digit noise of a conversion."""
    return np.array([float(f"{value:.14g}") for value in converted])


def from_sections(sections: Sequence[Section]) -> Catalogue:
    names, areas, radii = zip(*sections, strict=True)
    known = None if np.isnan(radii).all() else np.array(radii)
    return in_order(np.array(areas), names if any(names) else None, known)


def in_order(areas: Array, names: Sequence[str] | None, radii: Array | None) -> Catalogue:
    """Sections in order of area. Of equal areas the stiffest is kept, or else the first."""
    order = np.lexsort((np.zeros(len(areas)) if radii is None else -radii, areas))
    kept = order[np.unique(areas[order], return_index=True)[1]]
    labels = None if names is None else tuple(names[i] for i in kept)
    return Catalogue(areas[kept], labels, radii=None if radii is None else radii[kept])
