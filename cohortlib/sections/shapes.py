"""Which shape a row's own numbers fit. Radii are in the areas' unit of length."""

from itertools import product
from typing import NamedTuple

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import names
from cohortlib.sections.columns import Columns

# The size in a name or a column may be in another unit than the areas: by these factors.
SCALES = (1, 10, 1000, 25.4, 0.1, 1 / 25.4)
STEEL = 7.85e-3  # kg/m for each mm²


class Fit(NamedTuple):
    """The limits of a tube's implied size and wall, as shares of the stated ones."""

    size: tuple[float, float]
    wall: tuple[float, float]


# A design thickness makes the wall 7% less, and a square's rounded corners make both less.
ROUND = Fit(size=(0.98, 1.02), wall=(0.9, 1.06))
SQUARE = Fit(size=(0.93, 1.02), wall=(0.84, 1.04))


def sizes(table: Columns) -> Array:
    """By row, the first of its two or three sizes, the last but one, and the last."""
    found = [(n[0], n[-2], n[-1]) if len(n) in (2, 3) else [np.nan] * 3 for n in table.sizes]
    return np.array(found).T


def sides(table: Columns) -> Array:
    """By row, its first size and its second."""
    return np.array([[*found, np.nan, np.nan][:2] for found in table.sizes]).T


def round_or_square_tube(table: Columns, radii: Array) -> Array:
    """An area and a radius fix a tube's size and wall. Does the row state just those two?"""
    tubes = {
        ROUND: _tube(16 * radii**2, table.areas * 4 / np.pi),
        SQUARE: _tube(12 * radii**2, table.areas),
    }
    depth, width, thickness = sizes(table)
    columns = np.array(list(table.values.values()))
    found = np.zeros(len(radii), dtype=bool)
    for fit, scale in product(tubes, SCALES):
        size, wall = scale * np.array(tubes[fit])
        found |= _within(size, depth, fit.size) & _within(wall, thickness, fit.wall)
        # Among dozens of columns, some fit a row by chance. The true two fit most rows.
        both = _best(_within(size, columns, fit.size))
        as_bores = (size - columns) / 2
        both = _best(
            both & (_within(wall, columns, fit.wall) | _within(wall, as_bores, (0.97, 1.03)))
        )
        found |= both & (both.mean() >= 0.5)
    # A rectangular tube can have the area and the greater radius of a round one.
    return found & (np.isnan(depth) | (depth == width))


def rectangular_tube(table: Columns, least: Array, greatest: Array) -> Array:
    """The sides in a name, and the area, fix a tube's wall. Has the row both radii of that tube?"""
    first, second = sides(table)
    found = np.zeros(len(least), dtype=bool)
    for scale, other in product(SCALES, (first, second)):
        narrow, wide = np.sort([first, other], axis=0) / scale
        hole_sum = np.sqrt(np.maximum((narrow + wide) ** 2 - 4 * table.areas, (wide - narrow) ** 2))
        inner = (hole_sum - wide + narrow) / 2, (hole_sum + wide - narrow) / 2
        weak = np.sqrt((wide * narrow**3 - inner[1] * inner[0] ** 3) / 12 / table.areas)
        strong = np.sqrt((narrow * wide**3 - inner[0] * inner[1] ** 3) / 12 / table.areas)
        found |= _within(least, weak, SQUARE.size) & _within(greatest, strong, (0.9, 1.02))
    return found


def elliptical_tube(table: Columns) -> Array:
    depth, width, wall = sizes(table)
    return np.isfinite(_scale(table, np.pi * wall * (depth + width - 2 * wall) / 2, (0.98, 1.05)))


def flat_radius(table: Columns) -> Array:
    """The least radius of a flat bar, where a name such as 40x5 gives its area. Otherwise NaN."""
    depth, width, thickness = sizes(table)
    scale = _scale(table, np.where(depth == width, width * thickness, np.nan), (0.98, 1.02))
    two = np.array([len(names.sizes(name)) == 2 for name in table.names])
    return np.where(two, np.minimum(width, thickness) / scale / 12**0.5, np.nan)


def shorter_leg(table: Columns) -> Array:
    """That of an angle, where the sizes in the name give its area as one. Otherwise NaN."""
    first, second, thickness = sizes(table)
    leg = np.minimum(first, second)
    scale = _scale(table, thickness * (first + second - thickness), (0.95, 1.05))
    return np.where(leg > 4 * thickness, leg / scale, np.nan)


def rolled_beam(table: Columns, least: Array, greatest: Array) -> Array:
    """Whether the radii are an I's shares of the depth and the width, or the name ends in its mass.

    An angle's greater radius is a smaller share, and a Z's lesser one a greater share.
    """
    depth, width = sides(table) / table.millimetres
    in_proportion = _within(greatest, depth, (0.36, 0.46)) & _within(least, width, (0.17, 0.27))
    mass = STEEL * table.areas * table.millimetres**2
    return in_proportion | _within(mass, sizes(table)[2], (0.96, 1.04))


def _scale(table: Columns, areas: Array, shares: tuple[float, float]) -> Array:
    """The factor from the table's unit to the name's, if one gives these areas. Otherwise NaN."""
    fits = [_within(table.areas * scale**2, areas, shares) for scale in SCALES]
    return np.select(fits, SCALES, np.nan)


def _tube(total: Array, difference: Array) -> tuple[Array, Array]:
    """Its size and wall, from the sum and the difference of its outer and inner sizes squared."""
    outer = np.sqrt((total + difference) / 2)
    inner = np.sqrt(np.maximum(total - difference, 0) / 2)
    return outer, (outer - inner) / 2


def _within(implied: Array, stated: Array, shares: tuple[float, float]) -> Array:
    return (shares[0] * stated < implied) & (implied < shares[1] * stated)


def _best(fits: Array) -> Array:
    """Of a row of booleans for each column, that with the most fits."""
    return fits[fits.sum(axis=1).argmax()]
