"""Which value belongs to which variable.

A design is an optional title, and then either bare values, or a name for each value. Names and
values alternate, singly or in runs of equal length, as in a table. A unit follows what it belongs
to, and a label in brackets may follow a number.
"""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby, takewhile, zip_longest

from cohortlib import checks
from cohortlib.checking.pasted import order
from cohortlib.checking.pasted.tokens import Token, name_key, unit_key
from cohortlib.problem import Space, Variable


@dataclass
class Item:
    """A name or a value, with the unit and the label that follow it."""

    token: Token
    unit: str = ""
    label: str = ""

    @property
    def text(self) -> str:
        return self.token.text


def items(tokens: list[Token], labels: Collection[str]) -> list[Item]:
    found: list[Item] = []
    for is_unit, group in groupby(tokens, lambda token: token.kind == "unit"):
        run = list(group)
        if is_unit:
            _give_units(found[-len(run) :], run)  # a row of units belongs to the row above
            continue
        for token in run:
            is_label = token.kind == "label" or token.text in labels
            follows = found and found[-1].token.kind == "number" and not found[-1].label
            if is_label and follows and token.before.strip(" ") == "(":
                found[-1].label = token.text
            else:
                found.append(Item(token))
    return found


def _give_units(owners: list[Item], units: list[Token]) -> None:
    if len(owners) < len(units) or any(item.unit for item in owners):
        raise ValueError(f"The unit {units[0].text!r} has no name or value of its own before it.")
    for item, unit in zip(owners, units, strict=True):
        item.unit = unit.text


def arranged(
    given: list[Item], space: Space, labels: Collection[str]
) -> tuple[list[Item], list[str]]:
    """Each variable's value, and any warnings."""
    ours = set(map(name_key, space.names))
    title = _title(given, ours, len(space))
    body = given[len(title) :]
    names = [item for item in body if not item.token.is_value]
    values = [item for item in body if item.token.is_value]
    guessed_title = bool(title) and not title[-1].token.introduces
    if labels:
        _refuse_unknown_labels(names or title * guessed_title, ours, len(space), labels)
    if names and len(names) != len(values):
        stray = next((name.text for name in names if name_key(name.text) not in ours), None)
        cause = checks.unknown("variable", stray[:60], space.names) if stray else ""
        raise ValueError(f"Name every value of the design, or none. {cause}".strip())
    if len(values) != len(space):
        raise ValueError(
            f"The problem has {len(space)} variables ({', '.join(space.names):.80}), but the "
            f"design has {len(values)} values: {', '.join(v.text for v in values):.200}."
        )
    positions, warnings = list(range(len(space))), list[str]()
    if names:
        _require_pairs(body, ours)
        positions, warnings = order.of_names([name.text for name in names], space.names)
    for variable, position in zip(space.variables, positions, strict=True):
        own = [values[position], *names[position : position + 1]]
        for item in own + title * bool(variable.unit):
            require_unit(variable, item.unit)
        values[position].unit = next((item.unit for item in own + title if item.unit), "")
    if guessed_title:
        warnings.append(f"{' '.join(item.text for item in title)!r:.60} was taken for a title.")
    return [values[position] for position in positions], warnings


def require_unit(variable: Variable, unit: str) -> None:
    ours = variable.unit if isinstance(variable.unit, str) else ""
    if unit and unit_key(unit) != unit_key(ours):
        stated = f"is in {ours!r}" if ours else "has no unit"
        raise ValueError(f"{variable.name!r} is given in {unit!r}, but ours {stated}.")


def _title(given: list[Item], ours: set[str], count: int) -> list[Item]:
    """The words before the design that name no variable, as in "x* =" or "Best design:"."""
    leading = list(takewhile(lambda item: not item.token.is_value, given))
    names = sum(not item.token.is_value for item in given)
    title = leading[: names - count] if names >= count else leading
    keys = [name_key(item.text) for item in title]
    if ours.intersection(keys) or names - len(title) not in (0, count):
        return []
    # Several words with no names after them could be a row of names, with one missing.
    if 1 < len(title) == names:
        is_phrase = title[-1].token.introduces and not any(map(order.NUMBERED.fullmatch, keys))
        return title if is_phrase else []
    return title


def _refuse_unknown_labels(
    words: list[Item], ours: set[str], count: int, labels: Collection[str]
) -> None:
    """Where entries have names, the strange word in "IPE 90" is one of those, and 90 no area."""
    for word in words:
        key = name_key(word.text)
        numbered = len(words) == count and order.NUMBERED.fullmatch(key)
        if key not in ours and not numbered and not word.token.introduces:
            raise ValueError(checks.unknown("variable or entry", word.text[:60], labels))


def _require_pairs(body: list[Item], ours: set[str]) -> None:
    runs = [list(run) for _, run in groupby(body, lambda item: item.token.is_value)]
    for first, second in zip_longest(runs[::2], runs[1::2], fillvalue=list[Item]()):
        if len(first) != len(second):
            raise ValueError(f"From {first[0].text!r:.40} on, the names and values do not pair up.")
        # After its value, a strange word is more likely a unit or a factor than a name.
        for name in second if first[0].token.is_value else []:
            if name_key(name.text) not in ours:
                raise ValueError(f"Cannot read {name.text!r:.40}. It is no variable, and no unit.")
