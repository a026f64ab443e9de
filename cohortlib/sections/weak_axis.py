"""Whether the axes that were understood include the weakest."""

import re
from itertools import compress

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import names, symmetry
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
# About its strong axis, a section's radius is more than this share of its depth.
WEAK_SHARE_OF_DEPTH = 0.27
# An angle's least radius is about a fifth of its shorter leg, and its others are more than this.
WEAK_SHARE_OF_LEG = 0.245
_SAYS_LEAST = re.compile(r"\b(?:min|minimum|minor|least|weak|weaker|weakest)\b")
_ANGLE_OR_ZED = re.compile(r"(?:[l∠]|[\d. ]*zs?)[ _-]*\d")
#: The radii about each axis, by its letter.
Axes = dict[str, Array]


def doubts(table: Columns, axes: Axes, used: list[Column]) -> list[str]:
    found = []
    if unproved := list(compress(table.body.rows, _one_axis_unproved(table, axes, used))):
        where = "" if len(unproved) == len(table.areas) else f" {listed(unproved)} no other."
        found.append(
            f"Only one axis has a radius or a second moment.{where} It must be the weaker one."
        )
    if skew := [n for k, n in enumerate(table.body.rows) if _is_skew(table, axes, k)]:
        found.append(
            f"{listed(skew)} the look of an angle or a Z, whose weakest axis is inclined. "
            f"Its least radius of gyration is less than in {' and '.join(map(str, used))}."
        )
    wary = bool(found)
    others = [c for c in table.values if c not in (*used, table.body.area, table.body.name)]
    if smaller := " or ".join(str(c) for c in others if _could_be_less(table, axes, c, wary)):
        found.append(f"{smaller} was not understood, and could give a smaller radius.")
    return [" ".join([*found, "Name the least with --radius-column."])] if found else []


def gaps(table: Columns, axes: Axes) -> Array:
    """Whether each row is blank for an axis that is the weakest in other rows.

    A tube among angles has no third axis, so a row with two is judged only by its own family.
    """
    families = np.array([names.family(name) for name in table.names])
    given = sum(np.isfinite(radii) for radii in axes.values())
    lone = (given == 1) & np.any([np.isfinite(axes[a]) for a in axes.keys() & set("xyzu")], axis=0)
    found = np.zeros(len(families), dtype=bool)
    for axis, radii in axes.items():
        weakest = _is_weakest(axes, axis)
        found |= np.isnan(radii) & (np.isin(families, families[weakest]) | (lone & weakest.any()))
    return found & (given > 0)  # a row with no axis at all cannot mislead


def _is_weakest(axes: Axes, axis: str) -> Array:
    """Whether each row has another axis, and this one is clearly weaker than every other."""
    rest = np.fmin.reduce([np.nan * axes[axis], *(axes[a] for a in axes if a != axis)])
    return axes[axis] < 0.97 * rest


def _one_axis_unproved(table: Columns, axes: Axes, used: list[Column]) -> Array:
    """Whether each row gives one axis alone, with no evidence that its radius is the least."""
    lone = sum(np.isfinite(radii) for radii in _distinct(axes)) == 1
    lone &= ~gaps(table, axes)  # those are left out
    for column in used:
        if _SAYS_LEAST.search(folded(" ".join(column.cells))):
            lone &= np.isnan(table.values[column])
    for axis, radii in axes.items():
        if axis in ("v", "min") or (axis.isalpha() and _is_weakest(axes, axis).any()):
            lone &= np.isnan(radii)
    if not lone.any():
        return lone
    least = np.fmin.reduce(list(axes.values()))
    # In most countries z is the weak axis, but not in all. So the name's depth must agree.
    depths = np.array([[*names.sizes(name), np.nan][0] for name in table.names])
    weak_z = axes.get("z", np.nan) * _millimetres(table) < WEAK_SHARE_OF_DEPTH * depths
    legs = np.array([_shorter_leg(table, row) for row in range(len(least))])
    weak_angle = least <= WEAK_SHARE_OF_LEG * legs
    return lone & ~(symmetry.round_or_square(table, least) | weak_z | weak_angle)


def _distinct(axes: Axes) -> list[Array]:
    """The radii about each axis. A column that names none counts only if it repeats no other."""
    found = [radii for axis, radii in axes.items() if axis.isalpha()]
    for radii in (radii for axis, radii in axes.items() if not axis.isalpha()):
        ratios = [np.abs(np.log(radii / other)) for other in found]
        twins = [k for k, r in enumerate(ratios) if (r <= 0.05).any() and not (r > 0.05).any()]
        if twins:
            found[twins[0]] = np.fmin(found[twins[0]], radii)
        else:
            found.append(radii)
    return found


def _is_skew(table: Columns, axes: Axes, row: int) -> bool:
    """Whether a row is an angle or a Z, with no value for its weakest axis."""
    given = {axis: radii[row] for axis, radii in axes.items() if radii[row] > 0}
    if not given or _includes_inclined(given):
        return False
    least, leg = min(given.values()), _shorter_leg(table, row)
    if len(given) > 2 and least <= WEAK_SHARE_OF_LEG * leg:
        return False
    square_axes = len(given) > 1 and given.keys() != {"x", "z"}  # AISC's z is the inclined one
    by_name = square_axes and bool(_ANGLE_OR_ZED.match(folded(table.names[row])))
    return "u" in given or by_name or least > WEAK_SHARE_OF_LEG * leg


def _includes_inclined(given: dict[str, float]) -> bool:
    """Whether one of a row's radii is about the weaker principal axis."""
    if given.keys() & {"v", "min"} or given.keys() >= {"x", "y", "z"}:
        return True
    # A column that names no axis may be about the stronger one, unless it is the least.
    square = [given[axis] for axis in given.keys() & {"x", "y", "z"}]
    if len(square) == 2:
        return min(given.values()) < 0.97 * min(square)
    steps = np.diff(np.log(sorted(given.values())))
    return bool((steps > 0.03).sum() >= 3)  # four different radii


def _shorter_leg(table: Columns, row: int) -> float:
    """That of an angle, if the sizes in the row's name give its area as one. Otherwise NaN."""
    sizes = names.sizes(table.names[row])
    if len(sizes) not in (2, 3):
        return np.nan
    a, b, t = np.array([sizes[0], sizes[-2], sizes[-1]]) / _millimetres(table)
    is_angle = np.isclose(t * (a + b - t), table.areas[row], rtol=0.05) and min(a, b) > 4 * t
    return min(a, b) if is_angle else np.nan


def _millimetres(table: Columns) -> float:
    """In the table's unit of length."""
    return MILLIMETRES[table.unit.length] if table.unit else 1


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
