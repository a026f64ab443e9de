"""Which value belongs to which variable.

A design is an optional title, such as "x* =", and then one of these:

    0.81  0.44  42.1                    values alone, in our order
    Ts = 0.81, Th = 0.44, R = 42.1      each name beside its value
    Ts  Th  R  0.81  0.44  42.1         a run of names and an equal run of values, as in a table

Here a *word* is an item that is not a value. It is either part of the title, or a name.
`ours` is the set of our variables' names, each as `name_key` spells it.
"""

from collections.abc import Collection
from dataclasses import replace
from itertools import groupby, takewhile, zip_longest

from cohortlib import checks
from cohortlib.checking.pasted import order
from cohortlib.checking.pasted.items import Item, require_unit
from cohortlib.checking.pasted.tokens import name_key
from cohortlib.problem import Space, Variable


def arranged(
    items: list[Item], space: Space, labels: Collection[str]
) -> tuple[list[Item], list[str]]:
    """A value for each variable, in our order, and a warning for each guess that this took.

    `labels` has the names of all the entries of the problem's catalogues and categories.
    """
    ours = set(map(name_key, space.names))
    title = _title(items, ours, len(space))
    body = items[len(title) :]
    names = [item for item in body if not item.is_value]
    values = [item for item in body if item.is_value]
    title_is_a_guess = bool(title) and not title[-1].token.introduces

    if labels and names:
        _refuse_unknown_labels(names, ours, len(space), labels)
    elif labels and title_is_a_guess:
        _refuse_unknown_labels(title, ours, len(space), labels)
    _require_counts(names, values, ours, space)

    warnings: list[str] = []
    if names:
        _require_pairs(body, ours)
        positions, warnings = order.of_names([name.text for name in names], space.names)
        names = [names[position] for position in positions]
        values = [values[position] for position in positions]
    if title_is_a_guess:
        warnings.append(f"{' '.join(item.text for item in title)!r:.60} was taken for a title.")
    values = [
        _with_unit(variable, value, name, title)
        for variable, value, name in zip_longest(space.variables, values, names)
    ]
    return values, warnings


def _title(items: list[Item], ours: set[str], count: int) -> list[Item]:
    """The words before a design of `count` values that name no variable, as in "Best design:"."""
    title = list(takewhile(lambda item: not item.is_value, items))
    word_count = sum(not item.is_value for item in items)
    if word_count >= count:  # there is a word for each variable, so a title is what is left over
        title = title[: word_count - count]
    name_count = word_count - len(title)
    if name_count not in (0, count) or any(name_key(word.text) in ours for word in title):
        return []
    if name_count == 0 and len(title) > 1:
        # Several words before bare values could also be a row of names, with one missing.
        is_phrase = title[-1].token.introduces and not any(map(_is_numbered, title))
        return title if is_phrase else []
    return title


def _unknown(words: list[Item], ours: set[str]) -> list[Item]:
    return [word for word in words if name_key(word.text) not in ours]


def _is_numbered(word: Item) -> bool:
    """Whether it is like x1 or A2~A5."""
    return bool(order.NUMBERED.fullmatch(name_key(word.text)))


def _refuse_unknown_labels(
    words: list[Item], ours: set[str], count: int, labels: Collection[str]
) -> None:
    """Refuse a word that may begin a mistyped label. "IPE 90" must not be read as the area 90."""
    one_for_each_variable = len(words) == count
    for word in _unknown(words, ours):
        is_a_name = word.token.introduces or (one_for_each_variable and _is_numbered(word))
        if not is_a_name:
            raise ValueError(checks.unknown("variable or entry", word.text[:60], labels))


def _require_counts(names: list[Item], values: list[Item], ours: set[str], space: Space) -> None:
    """There must be a value for each variable, and a name for every value or for none."""
    if names and len(names) != len(values):
        message = "Name every value of the design, or none."
        if unknown := _unknown(names, ours):
            message += " " + checks.unknown("variable", unknown[0].text[:60], space.names)
        raise ValueError(message)
    if len(values) != len(space):
        given = checks.first_few([value.text[:40] for value in values], 20)
        raise ValueError(
            f"The problem has {len(space)} variables ({checks.first_few(space.names, 12)}), but "
            f"the design has {len(values)} values: {given}."
        )


def _require_pairs(body: list[Item], ours: set[str]) -> None:
    """Each run of names must stand before or after a run of as many values."""
    runs = [list(run) for _, run in groupby(body, lambda item: item.is_value)]
    for first, second in zip_longest(runs[::2], runs[1::2], fillvalue=list[Item]()):
        if len(first) != len(second):
            raise ValueError(f"From {first[0].text!r:.40} on, the names and values do not pair up.")
        # After its value, an unknown word is more likely a unit or a factor than a name.
        if first[0].is_value and (unknown := _unknown(second, ours)):
            raise ValueError(
                f"Cannot read {unknown[0].text!r:.40}. It is no variable, and no unit."
            )


def _with_unit(variable: Variable, value: Item, name: Item | None, title: list[Item]) -> Item:
    """The value, with the unit that follows it, its name or the title. Each must be our unit."""
    own = [value] if name is None else [value, name]
    for item in own:
        require_unit(variable, item.unit)
    if variable.unit:  # a title's unit says nothing of a variable that has none, such as a count
        for item in title:
            require_unit(variable, item.unit)
    return replace(value, unit=next((item.unit for item in [*own, *title] if item.unit), ""))
