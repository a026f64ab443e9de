"""Whether the axes that were understood include the weakest."""

import re

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections.body import listed
from cohortlib.sections.columns import Columns
from cohortlib.sections.headings import Column
from cohortlib.sections.units import MILLIMETRES, folded

# Below this r²/A lie thicknesses and root radii; a solid bar has 0.08.
LEAST_RATIO = 0.06
# The product of inertia over the root of Ix Iy: about 0.6 in any angle, and 0.75 in a Z.
SKEW, ANGLE_SKEW = (0.45, 0.87), (0.53, 0.63)
# Headings that start like a radius (1) or a second moment (4) need less proof from their numbers.
_HINT = {1: re.compile(r"\b[Iir](?![A-Z])"), 4: re.compile(r"\b[Ii](?![A-Z])")}
_ANGLE_OR_ZED = re.compile(r"(?:[l∠]|[\d. ]*zs?)[ _-]*\d")
#: The radii about each axis, by its letter.
Axes = dict[str, Array]


def doubts(table: Columns, axes: Axes, used: list[Column]) -> list[str]:
    found = []
    if set(axes) in ({"x"}, {"y"}, {"u"}):
        found.append("Only one axis has a radius or a second moment. It must be the weaker one.")
    elif skew := [n for k, n in enumerate(table.body.rows) if _is_skew(table, axes, k)]:
        found.append(
            f"{listed(skew)} the look of an angle or a Z, whose weakest axis is inclined. "
            f"Its least radius of gyration is less than in {' and '.join(map(str, used))}."
        )
    wary = bool(found) or set(axes) == {"z"}  # in some countries, z is the strong axis
    others = [c for c in table.values if c not in (*used, table.body.area, table.body.name)]
    if smaller := " or ".join(str(c) for c in others if _could_be_less(table, axes, c, wary)):
        found.append(f"{smaller} was not understood, and could give a smaller radius.")
    return [" ".join([*found, "Name the least with --radius-column."])] if found else []


def gaps(table: Columns, axes: Axes) -> Array:
    """Whether each row is blank for an axis that is the weakest in other rows.

    A tube among angles has no third axis, so a row with two is judged only by its own family.
    """
    families = np.array([_family(name) for name in table.names])
    given = sum(np.isfinite(radii) for radii in axes.values())
    lone = (given == 1) & np.any([np.isfinite(axes[a]) for a in axes.keys() & set("xyzu")], axis=0)
    found = np.zeros(len(families), dtype=bool)
    for axis, radii in axes.items():
        rest = np.fmin.reduce([np.inf * radii, *(axes[a] for a in axes if a != axis)])
        weakest = radii < 0.97 * rest
        found |= np.isnan(radii) & (np.isin(families, families[weakest]) | (lone & weakest.any()))
    return found


def _family(name: str) -> str:
    """The start of a name such as L40x4 or 2L4x4, whatever its numbers."""
    if not re.search(r"\d", name):
        return ""
    return re.sub(r"[\d.,/_ -]+", "#", re.split(r"(?<=[^\W\d_])[\W\d_]", name)[0])


def _is_skew(table: Columns, axes: Axes, row: int) -> bool:
    """Whether a row is an angle or a Z, with no value for its weakest axis."""
    given = {axis: radii[row] for axis, radii in axes.items() if radii[row] > 0}
    if given.keys() & {"v", "min"} or len(given.keys() - {"u"}) > 2:
        return False
    name = folded(table.names[row])
    square_axes = len(given) == 2 and given.keys() != {"x", "z"}  # AISC's z is the inclined one
    if "u" in given or (square_axes and _ANGLE_OR_ZED.match(name)):
        return True
    sizes = [float(size.replace(",", ".")) for size in re.findall(r"\d+(?:[.,]\d+)?", name)]
    if len(sizes) not in (2, 3):
        return False
    # An angle's legs and thickness give its area, and its least radius is a fifth of a leg.
    scale = MILLIMETRES[table.unit.length] if table.unit else 1
    a, b, t = np.array([sizes[0], sizes[-2], sizes[-1]]) / scale
    is_angle = np.isclose(t * (a + b - t), table.areas[row], rtol=0.05) and min(a, b) > 4 * t
    return bool(is_angle and min(given.values()) > 0.245 * min(a, b))


def _could_be_less(table: Columns, axes: Axes, column: Column, wary: bool) -> bool:
    """Whether a column's numbers, as radii or as second moments, would suit a weaker axis."""
    known = np.sort([axes[axis] for axis in axes if axis != "u" or len(axes) == 1], axis=0)
    if axes.keys() & {"v", "min"} or (len(known) > 2 and np.isfinite(known[2]).all()):
        return False
    for power in {1, 4} & {column.unit.power} if column.unit else (1, 4):
        radii = table.as_radii(table.values[column], column, power)
        less = radii < 0.97 * known[0]
        if less.sum() <= 3 * np.sum(radii > 1.03 * known[0]):
            continue
        if np.median((radii**2 / table.areas)[less]) < LEAST_RATIO:
            continue
        shape, typical = (radii / known[0])[less], True
        if len(known) > 1:  # by Mohr's circle, a third axis implies this product of inertia
            shape = np.sqrt(np.prod(1 - (radii / known[:2])[:, less] ** 2, axis=0))
            if not SKEW[0] < np.median(shape) < SKEW[1]:
                continue
            typical = ANGLE_SKEW[0] < np.median(shape) < ANGLE_SKEW[1]
        # Among dozens of columns, some fit by chance. A true one fits large and small alike.
        steady = typical and _spread(shape) < 0.1 * _spread(known[0, less]) - 0.01
        hinted = any(_HINT[power].search(symbol) for symbol in column.symbols)
        if wary or steady or hinted or (column.unit and len(known) == 1):
            return True
    return False


def _spread(ratios: Array) -> float:
    """How far from constant they are, but for a few odd rows."""
    return float(np.ptp(np.percentile(np.log(ratios[ratios > 0]), [15, 85])))
