"""The grounds on which the least radius that a row gives is the least that its section has."""

import re

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections import names, shapes
from cohortlib.sections.columns import Columns
from cohortlib.sections.tables import text
from cohortlib.sections.units import folded

#: The radii about each axis, by its letter.
Axes = dict[str, Array]

# The two r²/A of a section add up to at least a circle's, 1/(2π). So if one is no more than a solid
# square's, 1/12, the other radius is at most about 5% less.
SOLID_RATIO = 1.02 / 12
ALIKE = 1.03  # radii within this factor may be one radius, rounded in two ways
# An angle's least radius is about a fifth of its shorter leg, and its others are more than this.
WEAK_SHARE_OF_LEG = 0.245
# About its strong axis, a beam's radius lies between these shares of its nominal depth.
STRONG_SHARES_OF_DEPTH = 0.27, 0.65

_ROUND = r"(?:[a-z.]+ )?(?:[chf]{0,2}chs|pipes?|round|circular|dn|nps|[ø⌀φ])(?: tube| hollow)?"
_SQUARE = r"[chf]{0,2}shs|square(?: tube| hollow)?"
_BEAMS = r"ipe[ -]?[a-z]{0,2}|ipn|inp|he[ -]?[abm]{0,2}|h[dpl]|hlz|uk?[bc]p?|is[mlhwjs][bc]"
_BEAMS += r"|(?:uk)?pfc|up[ne]|u[an]p|mc"  # channels
_OTHER_SYMMETRIC = (
    r"[chf]{0,2}rhs|hss|[hf]{0,2}ehs|2l|dbl_l|[wms]t|tee|flat|fl|beam|channel|tf[bc]|w[bc]"
)
_LETTERS = r"[wmshiuct]"  # any list may number its rows S1, S2, ..., so the depth must agree
_SKEW = re.compile(r"(?<![a-z2])(?<!dbl_)(?:l|[eu]a|[ir]sa|uka|angles?|z|zeds?|∠)(?![a-z-])")
_SYMMETRIC_TITLE = re.compile(
    r"\b(?:universal (?:beam|column)|bearing pile|flange channel|hollow section|wide flange"
    rf"|[ih][- ](?:beam|section)|{_BEAMS}|[crs]hs)s?\b"
)


def vouched(table: Columns, axes: Axes, least: Array) -> Array:
    """Whether each row's numbers, or its family, show that no axis is weaker."""
    by_numbers = shapes.round_or_square_tube(table, least) | (least**2 <= SOLID_RATIO * table.areas)
    by_numbers |= least <= WEAK_SHARE_OF_LEG * shapes.shorter_leg(table)
    if axes.keys() >= {"x", "y", "z"}:  # AISC calls an angle's inclined axis z
        by_numbers |= ALIKE * axes["z"] < np.minimum(axes["x"], axes["y"])

    depth, width, _ = shapes.sizes(table)
    round_or_square = _family(table, _ROUND) | (_family(table, _SQUARE) & ~(abs(depth - width) > 0))
    depths = np.array([[*names.sizes(name), np.nan][0] for name in table.names])
    too_small_to_be_strong = least * table.millimetres < STRONG_SHARES_OF_DEPTH[0] * depths
    weak_of_a_beam = _family(table, _BEAMS) & too_small_to_be_strong & (table.unit is not None)
    return by_numbers | round_or_square | weak_of_a_beam | _symmetric(table, axes, least, depths)


def _symmetric(table: Columns, axes: Axes, least: Array, depths: Array) -> Array:
    """Whether each row is of a family with an axis of symmetry, and gives both of its axes."""
    # Without its partner v, an inclined axis u says only that the section may be skew.
    greatest = np.fmax.reduce([least, *(radii for axis, radii in axes.items() if axis != "u")])
    skew = axes.get("u", least) > ALIKE * greatest
    differ = greatest > ALIKE * least
    both = differ | (sum(np.isfinite(axes[a]) for a in axes.keys() & set("xyz")) > 1)
    named = _family(table, _OTHER_SYMMETRIC) | shapes.rectangular_tube(table, least, greatest)

    # The name's depth may be in mm or in inches, or in the table's own unit.
    shares = np.outer(
        [table.millimetres, table.millimetres / 25.4, 1], greatest / np.maximum(depths, 1e-9)
    )
    deep = ((shares > STRONG_SHARES_OF_DEPTH[0]) & (shares < STRONG_SHARES_OF_DEPTH[1])).any(axis=0)
    likely = ((_family(table, _LETTERS) | _by_title(table)) & deep) | shapes.rolled_beam(table)
    likely |= shapes.elliptical_tube(table)
    named |= _family(table, _BEAMS) & deep
    return ~skew & ((named & both) | (likely & differ))


def _family(table: Columns, pattern: str) -> Array:
    """Whether each name is one of these words with its sizes, as IPE 80 and 310UB40 are."""
    family = re.compile(rf"(?:{pattern})[ _-]*\d.*|[\d\W]+(?:x[\d\W]+)*(?:{pattern})(?![a-z]).*")
    written = map(folded, table.names)
    return np.array([bool(family.fullmatch(name)) and not _SKEW.search(name) for name in written])


def _by_title(table: Columns) -> Array:
    """A title speaks only for rows whose names are bare sizes, and are not those of an angle."""
    last, source = table.body.heading.numbers[-1], table.body.table
    above = [row for number, row in source.rows.items() if number <= last]
    words = folded(" ".join([source.sheet, *(text(r, i) for r in above for i in range(len(r)))]))
    says_so = bool(_SYMMETRIC_TITLE.search(words)) and not re.search(r"\b(angle|zed|purlin)", words)
    bare = np.array([not re.search("[a-wyz]", folded(name)) for name in table.names])
    return says_so & bare & np.isnan(shapes.shorter_leg(table))
