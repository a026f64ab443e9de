"""Reading a design as it comes out of a paper's table."""

import re
import unicodedata
from collections.abc import Sequence

from cohortlib import checks
from cohortlib.problem import Space

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_BETWEEN = r"\s,;=:|&*()\[\]{}"


def read(text: str, space: Space) -> tuple[list[str], list[str]]:
    """Each variable's value as printed, be it a number or an entry's name, and any doubts."""
    text, doubts = _plain(text), []
    names, values = _words(text, space)
    if len(values) != len(space) and "." not in text:
        others = _words(re.sub(r"(?<=\d),(?=\d)", ".", text), space)
        if len(others[1]) == len(space):
            (names, values), doubts = others, ["The commas were read as decimal marks."]
    if len(values) != len(space):
        raise ValueError(
            f"The problem has {len(space)} variables ({', '.join(space.names):.80}), but the "
            f"design has {len(values)} values: {', '.join(values):.200}."
        )
    if len(names) == 1 < len(space) and names[0] not in space.names:  # as in x = (1, 2)
        names = []
    if not names:
        return values, doubts
    order, doubt = _order(names, space.names)
    return [values[position] for position in order], doubts + doubt


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)  # undoes subscripts, superscripts and thin spaces
    text = re.sub(r"[−–—‐‑‒]\s?", "-", text).replace("^", "")
    return re.sub(r"\s*[×·]\s*10([+-]?\d+)", r"e\1", text)


def _words(text: str, space: Space) -> tuple[list[str], list[str]]:
    """The names and the values. Units are neither."""
    labels = {
        _plain(label): label for v in space.variables for label in getattr(v, "labels", None) or ()
    }
    known = [rf"{re.escape(label)}(?![^{_BETWEEN}])" for label in sorted(labels, key=len)[::-1]]
    words = re.findall("|".join([*known, f"[^{_BETWEEN}]+"]), text)
    units = {_plain(v.unit) for v in space.variables if isinstance(v.unit, str)} - set(space.names)
    names = [w for w in words if w not in labels.keys() | units and not NUMBER.fullmatch(w)]
    return names, [labels.get(w, w) for w in words if w in labels or NUMBER.fullmatch(w)]


def _order(names: list[str], ours: Sequence[str]) -> tuple[list[int], list[str]]:
    """Where each of our variables stands among the given names, and a doubt if that is a guess."""
    if len(names) != len(ours):
        stray = next((name for name in names if name not in ours), None)
        raise ValueError(
            "Name every value of the design, or none. "
            + (checks.unknown("variable or entry", stray, ours) if stray else "")
        )
    for key in (str, lambda name: name.replace("_", "").casefold()):
        given, wanted = list(map(key, names)), list(map(key, ours))
        if sorted(given) == sorted(set(wanted)):
            return [given.index(name) for name in wanted], []
    # Papers count from 1 where a truss counts from 0, and often set a long table in two columns.
    numbered = [match for name in names if (match := re.fullmatch(r"(\D+)(\d+)(-.*)?", name))]
    order = list(range(len(names)))
    if len({int(m[2]) for m in numbered}) == len(names) and len({m[1] for m in numbered}) == 1:
        order.sort(key=lambda position: int(numbered[position][2]))
    elif any(name in ours and name != own for name, own in zip(names, ours, strict=True)):
        checks.require_known("variable", names, ours)
        raise ValueError("The design names a variable twice.")
    first, last = names[order[0]], names[order[-1]]
    return order, [f"{first} to {last} were taken, in order, for {ours[0]} to {ours[-1]}."]
