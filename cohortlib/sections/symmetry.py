"""Which sections are round or square, so that their radius is the same about every axis."""

import re
from itertools import product
from typing import NamedTuple

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import names
from cohortlib.sections.columns import Columns
from cohortlib.sections.tables import text
from cohortlib.sections.units import folded

# The two r²/A of a section add up to at least a circle's, 1/(2π). So if one is no more than a solid
# square's, 1/12, the other radius is at most about 5% less.
SOLID_RATIO = 1.02 / 12
# The size in a name or a column may be in another unit than the areas: by these factors.
SCALES = (1, 10, 1000, 25.4, 0.1, 1 / 25.4)
_WORDS = r"c?f?[cs]hs|pipes?|round|circular|square (?:hollow|tub\w+)|outside diameter"
_IN_A_TITLE = re.compile(rf"\b(?:{_WORDS})\b")
_IN_A_NAME = re.compile(rf"(?<![a-z])(?:{_WORDS}|square|dn|nps|[ø⌀φ])(?![a-z])|^pipe")


class Fit(NamedTuple):
    """The limits of a tube's implied size and wall, as shares of the stated ones."""

    size: tuple[float, float]
    wall: tuple[float, float]


# A design thickness makes the wall 7% less, and a square's rounded corners make both less.
ROUND = Fit(size=(0.98, 1.02), wall=(0.9, 1.06))
SQUARE = Fit(size=(0.93, 1.02), wall=(0.84, 1.04))


def round_or_square(table: Columns, radii: Array) -> Array:
    """Whether each row's words or numbers show that it is."""
    if _title_says_so(table):
        return np.ones(len(radii), dtype=bool)
    named = np.array([bool(_IN_A_NAME.search(folded(name))) for name in table.names])
    return named | (radii**2 <= SOLID_RATIO * table.areas) | _fits_a_tube(table, radii)


def _title_says_so(table: Columns) -> bool:
    last = table.body.heading.numbers[-1]
    above = [row for number, row in table.body.table.rows.items() if number <= last]
    words = folded(" ".join(text(row, i) for row in above for i in range(len(row))))
    # Over several shapes, a title says nothing of any one row.
    one_shape = len(set(map(names.family, table.names))) == 1 and "rectang" not in words
    return one_shape and bool(_IN_A_TITLE.search(words))


def _fits_a_tube(table: Columns, radii: Array) -> Array:
    """An area and a radius fix a tube's size and wall. Does the row state just those two?"""
    tubes = {
        ROUND: _tube(16 * radii**2, table.areas * 4 / np.pi),
        SQUARE: _tube(12 * radii**2, table.areas),
    }
    in_names = [names.sizes(name) for name in table.names]
    ends = np.array([(n[0], n[-1]) if len(n) > 1 else (np.nan, np.nan) for n in in_names]).T
    columns = np.array(list(table.values.values()))
    found = np.zeros(len(radii), dtype=bool)
    for fit, scale in product(tubes, SCALES):
        size, wall = scale * np.array(tubes[fit])
        found |= _within(size, ends[0], fit.size) & _within(wall, ends[1], fit.wall)
        # Among dozens of columns, some fit a row by chance. The true two fit most rows.
        both = _best(_within(size, columns, fit.size))
        both = _best(both & _within(wall, columns, fit.wall))
        found |= both & (both.mean() >= 0.5)
    # A rectangular tube can have the area and the greater radius of a round one.
    return found & np.array([len(set(sizes[:-1])) < 2 for sizes in in_names])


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
