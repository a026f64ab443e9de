"""Which family of sections a row's words name."""

import re

import numpy as np

from cohortlib.problem import Array
from cohortlib.sections.columns import Columns
from cohortlib.sections.tables import text
from cohortlib.units import folded

_A_WORD_BEFORE = r"(?:[a-z.]+[\d ]* )?"
_HOLLOW = r"(?: tube| hollow)?"
ROUND = rf"{_A_WORD_BEFORE}(?:[chf]{{0,2}}chs|pipes?|round|circular|dn|nps|[ø⌀φ]){_HOLLOW}"
SQUARE = rf"[chf]{{0,2}}shs|square{_HOLLOW}"
_EUROPEAN = r"ipe[ -]?[a-z]{0,2}|ipn|inp|he[ -]?[abm]{0,2}|h[dpl]|hlz|up[ne]|u[an]p"
#: I-beams and channels.
BEAMS = rf"{_EUROPEAN}|rsj|uk?[bc]p?|(?:uk)?pfc|is[mlhwjs][bc]|mc"
#: These name beams, channels and tees too, but any list may number its rows S1, S2, ...
LETTERS = r"[wmshiuct]"
TEES = r"tee|[wms]?t"
OTHER_SYMMETRIC = r"[chf]{0,2}[re]hs|hss|2l|dbl_l|[wms]t|tee|beam|channel|tf[bc]|w[bc]"
ROUND_OR_SQUARE_TITLES = r"(?:circular|square) hollow section"
SYMMETRIC_TITLES = (
    r"universal (?:beam|column)|bearing pile|flange channel|hollow section|wide flange"
    rf"|[ih][- ](?:beam|section)|{BEAMS}|[crs]hs"
)
_SKEW = re.compile(r"(?<![a-z2])(?<!dbl_)(?:l|[eu]a|[ir]sa|uka|angles?|z|zeds?|∠)(?![a-z-])")


def named(table: Columns, family: str) -> Array:
    """Whether each name is one of these words with its sizes, as IPE 80 and 310UB40 are."""
    word_first = rf"(?:{family})[ _-]*\d.*"
    size_first = rf"[\d\W]+(?:x[\d\W]+)*(?:{family})(?![a-z]).*"
    pattern = re.compile(f"{word_first}|{size_first}")
    return np.array([bool(pattern.fullmatch(n)) and not _SKEW.search(n) for n in _in_full(table)])


def titled(table: Columns, titles: str) -> Array:
    """Whether each name is only sizes, in a table whose title or sheet names this family."""
    source = table.body.table
    last = table.body.heading.numbers[-1]
    above = [row for number, row in source.rows.items() if number <= last]
    words = folded(" ".join([source.sheet, *(text(r, i) for r in above for i in range(len(r)))]))
    mixed = re.search(r"\b(?:angle|zed|purlin|and\b)", words)
    if mixed or not re.search(rf"\b(?:{titles})s?\b", words):
        return np.zeros(len(table.names), dtype=bool)
    return np.array([_is_bare(folded(name)) for name in table.names])


def _in_full(table: Columns) -> list[str]:
    """The names, where a column of types may give the word that bare sizes lack."""
    names = list(map(folded, table.names))
    kind = next((c for c in table.values if folded(" ".join(c.cells)) in ("type", "family")), None)
    if kind is None:
        return names
    words = (folded(text(row, kind.index)) for row in table.body.rows.values())
    return [f"{word} {n}" if _is_bare(n) else n for word, n in zip(words, names, strict=True)]


def _is_bare(name: str) -> bool:
    return not re.search("[a-wyz]", name)
