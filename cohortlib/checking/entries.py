"""From what a design says of each variable, to its value and its entry in a catalogue."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cohortlib import checks
from cohortlib.checking.spelling import decimal, loosely, normalised
from cohortlib.problem import Category, Choice, Space, Variable
from cohortlib.sections.catalogue import Section
from cohortlib.truss.stock import unnumbered


class Written(NamedTuple):
    """A number with the digits that were printed, or a label, or both."""

    number: str = ""
    label: str = ""
    bare: str = ""  # the text of a number that stood alone, and so could be a label

    @classmethod
    def of(cls, variable: Variable, value: Any, label: str = "") -> "Written":
        """From a value in Python, which may be a number or text."""
        if isinstance(value, str):
            number = decimal(normalised(value))
            return cls(number, bare=value) if number else cls(label=value)
        number = decimal(str(value))
        if not number:
            number = repr(checks.finite(f"The value of {variable.name!r}", value))
        return cls(number, label, number if isinstance(variable, Category) and not label else "")


class NamedValue(NamedTuple):
    """An entry of a catalogue or of a category."""

    label: str
    value: float
    spare: Section | None = None  # a truss's section that the search has no use for


class Lookup:
    """A variable's entries, by label and by value."""

    def __init__(self, entries: Iterable[NamedValue]) -> None:
        self.by_label: dict[str, list[NamedValue]] = defaultdict(list)
        self._loosely: dict[tuple[str, ...], list[NamedValue]] = defaultdict(list)
        self._by_value: dict[str, list[NamedValue]] = defaultdict(list)
        for entry in entries:
            self._by_value[f"{entry.value:.13g}"].append(entry)
            if entry.label:
                self.by_label[entry.label].append(entry)
        # A name that was numbered to tell its sections apart still means any one of them.
        own = dict(self.by_label)
        for label in own:
            if unnumbered(label) not in own:
                self.by_label[unnumbered(label)] += own[label]
        for label, same in self.by_label.items():
            self._loosely[loosely(label)] += same
        self.has_numeric_labels = any(map(decimal, self.by_label))

    def with_label(self, label: str) -> list[NamedValue]:
        """The entries with exactly this label, or else with one that is spelt nearly alike."""
        if label in self.by_label:
            return self.by_label[label]
        alike = self._loosely.get(loosely(label), [])
        return [entry for entry in alike if normalised(entry.label) == normalised(label)] or alike

    def with_value(self, number: str) -> list[NamedValue]:
        """The entries whose value agrees with this number to 13 digits, in their given order."""
        return self._by_value.get(f"{float(number):.13g}", [])


class Resolved(NamedTuple):
    """A variable's value, with its digits unless it was given by name, and its entry if any."""

    value: float
    digits: str
    entry: NamedValue | None


def lookups_for(space: Space) -> list[Lookup]:
    return [Lookup(_entries(variable)) for variable in space.variables]


def labels(lookups: Sequence[Lookup]) -> list[str]:
    distinct = dict.fromkeys(lookups)  # a truss's groups all share one
    return list(dict.fromkeys(label for lookup in distinct for label in lookup.by_label))


def _entries(variable: Variable) -> list[NamedValue]:
    if isinstance(variable, Category):
        return [NamedValue(label, position) for position, label in enumerate(variable.labels)]
    if isinstance(variable, Choice) and variable.labels:
        return list(map(NamedValue, variable.labels, variable.values))
    return []


def resolve(written: list[Written], space: Space, lookups: Sequence[Lookup]) -> list[Resolved]:
    """Each variable's value and entry. A label that is unknown or ambiguous is refused."""
    by_name = _numbers_are_labels(written, space, lookups)
    resolved = []
    for given, variable, lookup in zip(written, space.variables, lookups, strict=True):
        if given.bare in lookup.by_label and (by_name or isinstance(variable, Category)):
            given = Written(label=given.bare)
        if given.label:
            entry = _the_one(given, variable, lookup)
            resolved.append(Resolved(entry.value, "", entry))
        else:
            value = checks.finite(f"The value of {variable.name!r}", float(given.number))
            first = next(iter(lookup.with_value(given.number)), None)
            resolved.append(Resolved(value, given.number, first))
    return resolved


def _numbers_are_labels(written: list[Written], space: Space, lookups: Sequence[Lookup]) -> bool:
    """Where labels are numbers, as a bar's size is, the whole design shows which are meant."""
    numbers = [
        (given, lookup)
        for given, variable, lookup in zip(written, space.variables, lookups, strict=True)
        if given.bare and isinstance(variable, Choice) and lookup.has_numeric_labels
    ]
    if not all(given.bare in lookup.by_label for given, lookup in numbers):
        return False
    if not all(lookup.with_value(given.number) for given, lookup in numbers):
        return True
    for given, lookup in numbers:
        named = lookup.by_label[given.bare][0]
        valued = lookup.with_value(given.number)[0]
        if named.value != valued.value:
            raise ValueError(
                f"{given.bare!r} is ambiguous: it is the name of one entry, and the value of "
                f"another. Write {_in_full(named)!r} or {_in_full(valued)!r}."
            )
    return True


def _the_one(given: Written, variable: Variable, lookup: Lookup) -> NamedValue:
    found = lookup.with_label(given.label)
    if not found:
        kind = f"value of {variable.name!r}"
        raise ValueError(checks.unknown(kind, given.label[:60], lookup.by_label))
    if given.number:
        # A report rounds its numbers to seven digits.
        agreeing = [o for o in found if math.isclose(o.value, float(given.number), rel_tol=1e-6)]
        if not agreeing:
            raise ValueError(
                f"{variable.name!r} is given as {given.number} and as {given.label!r}, but the "
                f"catalogue has {_in_full(found[0])!r}."
            )
        found = agreeing
    if len(found) > 1:
        listed = checks.first_few([repr(_in_full(entry)) for entry in found], 6, " or ")
        raise ValueError(f"{given.label!r} is ambiguous, as entries share it. Write {listed}.")
    return found[0]


def _in_full(entry: NamedValue) -> str:
    return f"{entry.value:.15g} ({entry.label})"
