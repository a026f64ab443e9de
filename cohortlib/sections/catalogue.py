"""A catalogue of sections, wherever it came from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cohortlib import units
from cohortlib.problem import Array
from cohortlib.units import folded

MOST_SECTIONS = 10_000
#: Of r² to the area. A tube needs a diameter of 190 walls to reach it, and a solid bar has 0.08.
GREATEST_RATIO = 7.5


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
        warnings: Which rows were left out, and why.
        spares: The other sections of those areas, each as its name, area and radius. They are no
            stiffer, so a search has no use for them, but `check` knows them.
        radius_doubt: If the table seems to have radii that cannot be verified, why not and
            what would settle it. `radii` is then None, and a truss that needs them refuses it.
    """

    areas: Array
    names: tuple[str, ...] | None = None
    unit: str = ""
    radii: Array | None = None
    taken: str = ""
    warnings: tuple[str, ...] = ()
    spares: tuple[Section, ...] = ()
    radius_doubt: str = ""

    def areas_in(self, unit: str) -> Array:
        """The areas in `unit`. If either unit is not stated, they are taken to agree."""
        return self._converted(self.areas, unit)

    def sections_in(self, unit: str) -> list[Section]:
        """Every section and spare, with its area in `unit` and its radius in that unit's root."""
        names = [""] * len(self.areas) if self.names is None else map(str, self.names)
        radii = [math.nan] * len(self.areas) if self.radii is None else self.radii
        sections = [*map(Section, names, self.areas, radii), *self.spares]
        areas = self._converted(np.array([section.area for section in sections]), unit)
        return [
            Section(name, converted, radius * math.sqrt(converted / area))
            for (name, area, radius), converted in zip(sections, areas.tolist(), strict=True)
        ]

    def _converted(self, areas: Array, unit: str) -> Array:
        source, target = units.parse(self.unit), units.parse(unit)
        if not self.unit or not unit or folded(self.unit) == folded(unit):
            return areas
        if not source or not target or source.power != 2 or target.power != 2:
            raise ValueError(f"Cannot convert the catalogue's {self.unit!r} to {unit!r}.")
        return rounded(areas * source.millimetres / target.millimetres)


def rounded(converted: Array) -> Array:
    """Without the last-digit noise of a conversion."""
    return np.array([float(f"{value:.14g}") for value in converted])


def distinct(sections: Iterable[Section]) -> list[Section]:
    """Each section once, in order of area. Of equal areas the stiffest leads, or else the first."""
    keyed = {(s.area, 0 if math.isnan(s.radius) else -s.radius, s.name): s for s in sections}
    return [keyed[key] for key in sorted(keyed, key=lambda key: key[:2])]


def in_order(sections: Iterable[Section]) -> Catalogue:
    """The leading section of each area, with the others as spares."""
    by_area = [list(same) for _, same in groupby(distinct(sections), lambda s: s.area)]
    names, areas, radii = zip(*(same[0] for same in by_area), strict=True)
    return Catalogue(
        np.array(areas),
        names if any(names) else None,
        radii=None if np.isnan(radii).all() else np.array(radii),
        spares=tuple(section for same in by_area for section in same[1:]),
    )
