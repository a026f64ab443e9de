"""Splitting text into tokens. Each character is part of one, or a separator, or is refused."""

import re
from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from cohortlib import checks, units
from cohortlib.checking.spelling import NUMBER, Phrases, decimal, normalised
from cohortlib.problem import Space

#: A label names an entry of a catalogue or a category. A name is any other word.
Kind = Literal["number", "label", "name", "unit"]

_SEPARATOR = re.compile(
    r"""[\s,;:=≈|&$()\[\]{}"'“”‘’`] | \*+
    | \^\{?[*T]\}?                         # x^*, and a transposed vector
    | \\\\ | ---++(?![\d.])                # the end of a row in LaTeX, and a rule in Markdown
    | (?:np\.)?(?:array|(?:float|int)\d\d)\(  # as NumPy prints
    | \.["”]?$                             # a closing full stop
    """,
    re.VERBOSE,
)
_LETTER = r"[^\W\d_]"
_PART = r"(?:\w|(?<=_)\{[\w-]{1,20}\})++(?:[(\[]\d{1,6}[)\]])?"  # x1, x_{1} or x(1)
_WORD = re.compile(rf"(?={_LETTER}){_PART}(?:(?:-| ?~ ?| - (?={_LETTER})){_PART})*+")  # A2~A5
_LENGTH = re.compile(r"[A-Za-z]++\.?(?:\^\{?\d\}?|\d)?")
_OPERATOR = re.compile(r"[=:≈]|\s\*+\s|^ ?\*+ ?$")  # other stars mark a footnote, or bold type
_INTRODUCES = re.compile(r"""[ *^"'$)\]}]{0,8}[=:≈]""")
_VALUE_FOLLOWS = re.compile(rf"{_INTRODUCES.pattern}| [+-]?\.?\d")


class Token(NamedTuple):
    kind: Kind
    text: str
    before: str  # the separators that precede it
    introduces: bool = False  # whether = or : follows

    @property
    def is_value(self) -> bool:
        return self.kind in ("number", "label")


def name_key(name: str) -> str:
    """What Ts, T_s and t_{s} have in common."""
    return re.sub(r"[_{}()\[\]]", "", normalised(name)).casefold()


def unit_key(unit: str) -> object:
    return units.parse(re.sub("[{}]", "", unit)) or normalised(unit).casefold()


class Scanner:
    """Knows the names, units and labels of one problem."""

    def __init__(self, space: Space, labels: Collection[str]) -> None:
        self.labels = labels
        self._names = {normalised(name) for name in space.names}
        self._name_keys = set(map(name_key, space.names))
        self._name_phrases = Phrases(self._names)
        self._unit_phrases = Phrases(v.unit for v in space.variables if isinstance(v.unit, str))
        self._exact_labels = {normalised(label) for label in labels}
        self._label_phrases = Phrases(text for text in self._exact_labels if not decimal(text))

    def tokens(self, text: str) -> list[Token]:
        text = normalised(text)
        found: list[Token] = []
        start = last_end = 0
        while start < len(text):
            after_number = bool(found) and found[-1].kind == "number"
            if candidates := self._candidates(text, start, after_number):
                end, kind = max(candidates, key=lambda candidate: candidate[0])
                introduces = bool(_INTRODUCES.match(text, end))
                found.append(Token(kind, text[start:end], text[last_end:start], introduces))
                _require_separated(found[-2:])
                start = last_end = end
            elif separator := _SEPARATOR.match(text, start):
                start = separator.end()
            else:
                raise ValueError(self._unreadable(text, start))
        return found

    def _candidates(self, text: str, start: int, after_number: bool) -> list[tuple[int, Kind]]:
        """The end and kind of each token that could start here, the likeliest first."""
        if text[start].isspace():
            return []
        names = _closed(text, self._name_phrases.ends(text, start))
        names = [end for end in names if text[start:end] in self._names]
        labels = _closed(text, self._label_phrases.ends(text, start))
        if names:  # if d is a variable, then 'd 10' gives its value, and is not the label d10
            labels = [end for end in labels if text[start:end] in self._exact_labels]
        our_units = _closed(text, self._unit_phrases.ends(text, start))
        by_kind: list[tuple[Kind, list[int]]] = [
            ("name", [end for end in names if _VALUE_FOLLOWS.match(text, end)]),
            ("label", labels),
            ("unit", our_units if after_number else []),
            ("name", names),
        ]
        if not _SEPARATOR.match(text, start):
            by_kind += [
                ("unit", self._unit_ends(text, start)),
                ("number", self._number_ends(text, start)),
                ("name", _closed(text, _ends(_WORD, text, start))),
            ]
        return [(end, kind) for kind, ends in by_kind for end in ends]

    def _number_ends(self, text: str, start: int) -> list[int]:
        ends = _ends(NUMBER, text, start)
        return _closed(text, ends) or [end for end in ends if self._unit_ends(text, end)]

    def _unit_ends(self, text: str, start: int) -> list[int]:
        """Our own units; and other lengths, so that they can be refused for what they are."""
        ends = list(self._unit_phrases.ends(text, start))
        for end in _ends(_LENGTH, text, start):
            if isinstance(unit_key(text[start:end]), units.Unit):
                ends.append(end)
        keys = {end: name_key(text[start:end]) for end in _closed(text, ends)}
        return [end for end in keys if keys[end] not in self._name_keys]

    def _unreadable(self, text: str, start: int) -> str:
        word = re.split(r"[\s,;|&]", text[start : start + 60])[0]
        around = " ".join(text[max(start - 20, 0) : start + len(word) + 20].split())
        message = f"Cannot read {word!r} in {around!r}. It is not a number, a name or a unit."
        return f"{message} {checks.unknown('entry', word, self.labels)}" if self.labels else message


def _ends(pattern: re.Pattern[str], text: str, start: int) -> list[int]:
    match = pattern.match(text, start)
    return [match.end()] if match else []


def _closed(text: str, ends: Iterable[int]) -> list[int]:
    """Those of `ends` at which a token can end."""
    return [end for end in ends if end == len(text) or _SEPARATOR.match(text, end)]


def _require_separated(pair: list[Token]) -> None:
    """Some marks may stand beside a name, but before a number they are arithmetic."""
    if len(pair) < 2 or pair[1].kind != "number":
        return
    first = pair[0]
    gap = pair[1].before
    if first.kind == "number":
        joined = not re.search(r"[\s,;|&\\]", gap) or bool(_OPERATOR.search(gap))
    else:
        joined = first.kind == "name" and gap == "("  # as in sqrt(2.5)
    if joined:
        written = first.text[-30:] + gap[:30] + pair[1].text[:30]
        raise ValueError(f"Cannot read {written!r}. Write each value as one plain number.")
