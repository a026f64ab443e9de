"""Which sections are round or square, so that their radius is the same about every axis."""

import re
from itertools import product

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
    round_tube = _tube(16 * radii**2, table.areas * 4 / np.pi)
    square_tube = _tube(12 * radii**2, table.areas)
    found = np.zeros(len(radii), dtype=bool)
    in_name = np.array([_size_and_wall(name) for name in table.names]).T
    columns = np.array(list(table.values.values()))
    for (size, wall), scale in product((round_tube, square_tube), SCALES):
        found |= _is_size(in_name[0], scale * size) & _is_wall(in_name[1], scale * wall)
        # Among dozens of columns, some fit a row by chance. The true two fit most rows.
        fitting = _is_size(columns, scale * size)
        both = fitting[fitting.sum(axis=1).argmax()] & _is_wall(columns, scale * wall)
        best = both[both.sum(axis=1).argmax()]
        found |= best & (best.mean() >= 0.5)
    return found


def _tube(total: Array, difference: Array) -> tuple[Array, Array]:
    """Its size and wall, from the sum and the difference of its outer and inner sizes squared."""
    outer = np.sqrt((total + difference) / 2)
    inner = np.sqrt(np.maximum(total - difference, 0) / 2)
    return outer, (outer - inner) / 2


def _size_and_wall(name: str) -> tuple[float, float]:
    numbers = names.sizes(name)
    if len(numbers) < 2 or len(set(numbers[:-1])) > 1:
        return np.nan, np.nan
    return numbers[0], numbers[-1]


def _is_size(stated: Array, implied: Array) -> Array:
    return (implied > 0.93 * stated) & (implied < 1.02 * stated)  # rounded corners make it less


def _is_wall(stated: Array, implied: Array) -> Array:
    return (implied > 0.84 * stated) & (implied < 1.04 * stated)  # so does a design thickness
