"""Joining each unit, and each label in brackets, to the name or the value that it follows."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby

from cohortlib.checking.pasted.tokens import Token, unit_key
from cohortlib.problem import Variable


@dataclass
class Item:
    """A name or a value, with the unit and the label that follow it, as in "764 mm2 (IPE80)"."""

    token: Token
    unit: str = ""
    label: str = ""

    @property
    def text(self) -> str:
        return self.token.text

    @property
    def is_value(self) -> bool:
        return self.token.is_value


def joined(tokens: list[Token], labels: Collection[str]) -> list[Item]:
    """The names and the values, in order. `labels` has the names of all entries."""
    items: list[Item] = []
    for is_unit, run in groupby(tokens, lambda token: token.kind == "unit"):
        if is_unit:
            _attach_units(items, list(run))
            continue
        for token in run:
            if items and _is_label_of(items[-1], token, labels):
                items[-1].label = token.text
            else:
                items.append(Item(token))
    return items


def _attach_units(items: list[Item], units: list[Token]) -> None:
    """A run of units belongs to as many items before it, as a table's row does to the one above."""
    owners = items[-len(units) :]
    if len(owners) < len(units) or any(item.unit for item in owners):
        raise ValueError(f"The unit {units[0].text!r} has no name or value of its own before it.")
    for item, unit in zip(owners, units, strict=True):
        item.unit = unit.text


def _is_label_of(item: Item, token: Token, labels: Collection[str]) -> bool:
    """Whether `token` is a label in brackets, and `item` a number that has none yet."""
    is_label = token.kind == "label" or token.text in labels
    in_brackets = token.before.strip(" ") == "("
    return is_label and in_brackets and item.token.kind == "number" and not item.label


def require_unit(variable: Variable, unit: str) -> None:
    """Refuse a unit that is not the variable's own, since nothing is converted."""
    ours = variable.unit if isinstance(variable.unit, str) else ""
    if unit and unit_key(unit) != unit_key(ours):
        stated = f"is in {ours!r}" if ours else "has no unit"
        raise ValueError(f"{variable.name!r} is given in {unit!r}, but ours {stated}.")
