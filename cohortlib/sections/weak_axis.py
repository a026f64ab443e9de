"""Whether the least radius that a row gives is about its section's weakest axis."""

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import families, shapes
from cohortlib.sections.columns import Columns
from cohortlib.sections.families import named, titled

#: The radii about each axis, by its letter.
Axes = dict[str, Array]

# The two r²/A of a section add up to at least a circle's, 1/(2π). So if one is no more than a solid
# square's, 1/12, the other radius is at most about 5% less.
SOLID_RATIO = 1.03 / 12
ALIKE = 1.03  # radii within this factor may be one radius, rounded in two ways
# An angle's least radius is about a fifth of its shorter leg, and its others are more than this.
WEAK_SHARE_OF_LEG = 0.245
# About its strong axis, a beam's radius lies between these shares of its nominal depth.
STRONG_SHARES_OF_DEPTH = 0.27, 0.65


def is_least(table: Columns, axes: Axes, least: Array) -> Array:
    """Whether each row's numbers, or its family, show that no axis is weaker."""
    return (
        _too_small_to_be_another(table, axes, least)
        | _round_or_square(table, least)
        | _symmetric(table, axes, least)
    )


def too_large_for_shape(table: Columns, least: Array) -> Array:
    """Whether a row has an angle's sizes or a flat's, and too large a radius for that shape."""
    angle = (least > WEAK_SHARE_OF_LEG * shapes.shorter_leg(table)) & ~named(table, families.TEES)
    # A beam's depth times its mass can happen to be its area.
    is_beam = named(table, f"[wms]t?|c|{families.BEAMS}")
    return angle | ((least > 1.1 * shapes.flat_radius(table)) & ~is_beam)


def _too_small_to_be_another(table: Columns, axes: Axes, least: Array) -> Array:
    found = least**2 <= SOLID_RATIO * table.areas
    found |= least <= WEAK_SHARE_OF_LEG * shapes.shorter_leg(table)
    if axes.keys() >= {"x", "y", "z"}:  # AISC calls an angle's inclined axis z
        found |= ALIKE * axes["z"] < np.minimum(axes["x"], axes["y"])
    if table.unit:
        least_strong = STRONG_SHARES_OF_DEPTH[0] * shapes.sides(table)[0] / table.millimetres
        found |= named(table, families.BEAMS) & (least < least_strong)
    return found


def _round_or_square(table: Columns, least: Array) -> Array:
    depth, second = shapes.sides(table)
    oblong = (second > depth / 3) & (second != depth)
    maybe_square = named(table, families.SQUARE) | titled(table, families.ROUND_OR_SQUARE_TITLES)
    by_words = named(table, families.ROUND) | (maybe_square & ~oblong)
    return by_words | shapes.round_or_square_tube(table, least)


def _symmetric(table: Columns, axes: Axes, least: Array) -> Array:
    """Whether each row is of a family with an axis of symmetry, and gives both of its axes."""
    # Without its partner v, an inclined axis u says only that the section may be skew.
    greatest = np.fmax.reduce([least, *(radii for axis, radii in axes.items() if axis != "u")])
    skew = axes.get("u", least) > ALIKE * greatest
    differ = greatest > ALIKE * least
    two_axes = sum(np.isfinite(axes[axis]) for axis in axes.keys() & set("xyz")) > 1

    other = named(table, families.OTHER_SYMMETRIC)
    tube = shapes.rectangular_tube(table, least, greatest)
    beam = named(table, f"{families.LETTERS}|{families.BEAMS}") & _suits_the_depth(table, greatest)
    beam |= titled(table, families.SYMMETRIC_TITLES) | shapes.rolled_beam(table, least, greatest)
    with_two_radii = differ & (beam | other | tube | shapes.elliptical_tube(table))
    # Equal radii may be an angle's, so they count only beside a full set of sizes.
    with_equal_radii = two_axes & (tube | (other & np.isfinite(shapes.sides(table)[1])))
    return ~skew & (with_two_radii | with_equal_radii)


def _suits_the_depth(table: Columns, greatest: Array) -> Array:
    """The depth in a name may be in mm or in inches, or in the table's own unit."""
    depths = np.maximum(shapes.sides(table)[0], 1e-9)
    shares = np.outer([table.millimetres, table.millimetres / 25.4, 1], greatest / depths)
    low, high = STRONG_SHARES_OF_DEPTH
    return np.any((low < shares) & (shares < high), axis=0)
