"""The ways in which one number, name or unit may be spelt."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

_DIGITS = r"(?P<digits>\d++\.?\d*+|\.\d++)"
_E = r"(?:[eE]| ?[eE] ?(?=[+-]))(?P<e>(?:[+-] ?)?\d{1,3})"  # a space needs a sign: 2.5 E-03
_TIMES = r" ?(?:[×x*·⋅∙]|\\times|\\cdot) ?"
_TEN_TO = r"10 ?(?:\^|\*\*) ?[{(]?(?P<%s>[+-]?\d{1,3})[})]?"
_FLAT = r"10(?P<flat>[+-]\d{1,3})"  # a PDF lowers the exponent, and only a sign shows its start
_FACTOR = rf"{_TIMES}(?:{_TEN_TO % 'times'}|{_FLAT})"
NUMBER = re.compile(rf"(?P<sign>[+-]?)(?:{_TEN_TO % 'alone'}|{_DIGITS}(?:{_E}|{_FACTOR})?)")
_ATOM = re.compile(r" ?(\d+|[^\W\d]+|\S)")


def normalised(text: str) -> str:
    """The text without its typography: 10⁻³ becomes 10^-3, and x₁ becomes x_1."""
    text = re.sub("[\ufeff\u200b-\u200f\u2060]", "", text)  # these are invisible
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀ]+", lambda run: "^" + _folded(run[0]), text)
    text = re.sub("[₀-₉]+", lambda run: "_" + _folded(run[0]), text)
    # Other numerals stay as they are, and are refused: 1½ would fold to 11⁄2.
    text = "".join(c if unicodedata.category(c) == "No" else _folded(c) for c in text)
    text = re.sub(r"\s+", lambda run: " " if not run[0].strip(" ") else "\n", text)
    # Only a true minus may stand apart from its number. A dash there may be a bullet.
    return unicodedata.normalize("NFC", re.sub("− ?|[–—‐‑‒]", "-", text)).strip()


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def decimal(text: str) -> str:
    """A number as Python writes it, with the digits that were printed. Empty if it is none."""
    if not (match := NUMBER.fullmatch(text)):
        return ""
    exponent = match["alone"] or match["e"] or match["times"] or match["flat"]
    number = match["sign"] + (match["digits"] or "1")
    return f"{number}e{exponent.replace(' ', '')}" if exponent else number


def loosely(name: str) -> tuple[str, ...]:
    """What IPE80 and 'ipe 80' have in common: their runs of letters and of digits."""
    return tuple(map(_atom, _ATOM.finditer(normalised(name))))


def _atom(match: re.Match[str]) -> str:
    return match[1].casefold().replace("×", "x")


class Phrases:
    """Finds any of many phrases, loosely spelt, at a cost that does not grow with their number."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self._trie: dict[str, Any] = {}
        for phrase in phrases:
            node = self._trie
            for atom in (*loosely(phrase), ""):  # an empty atom marks the end
                node = node.setdefault(atom, {})

    def ends(self, text: str, start: int) -> Iterator[int]:
        """Where each phrase that begins at `start` ends."""
        node = self._trie
        while (match := _ATOM.match(text, start)) and _atom(match) in node:
            node, start = node[_atom(match)], match.end()
            if "" in node:
                yield start
