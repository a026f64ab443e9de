"""From what a design says of each variable, to its value and its entry in a catalogue."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cohortlib import checks
from cohortlib.checking.spelling import decimal, loosely, plain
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
            number = decimal(plain(value))
            return cls(number, bare=value) if number else cls(label=value)
        number = decimal(str(value))
        if not number:
            number = repr(checks.finite(f"The value of {variable.name!r}", value))
        return cls(number, label, number if isinstance(variable, Category) and not label else "")


class Option(NamedTuple):
    """An entry of a catalogue or of a category."""

    label: str
    value: float
    spare: Section | None = None  # a truss's section that the search has no use for


class Options:
    """A variable's entries, by label and by value."""

    def __init__(self, options: Iterable[Option]) -> None:
        self.by_label: dict[str, list[Option]] = defaultdict(list)
        self._loosely: dict[tuple[str, ...], list[Option]] = defaultdict(list)
        self._by_value: dict[str, list[Option]] = defaultdict(list)
        for option in options:
            self._by_value[f"{option.value:.13g}"].append(option)
            if option.label:
                self.by_label[option.label].append(option)
        # A name that was numbered to tell its sections apart still means any one of them.
        own = dict(self.by_label)
        for label in own:
            if unnumbered(label) not in own:
                self.by_label[unnumbered(label)] += own[label]
        for label, same in self.by_label.items():
            self._loosely[loosely(label)] += same
        self.has_numeric_labels = any(map(decimal, self.by_label))

    def called(self, label: str) -> list[Option]:
        if label in self.by_label:
            return self.by_label[label]
        alike = self._loosely.get(loosely(label), [])
        return [option for option in alike if plain(option.label) == plain(label)] or alike

    def worth(self, number: str) -> list[Option]:
        return self._by_value.get(f"{float(number):.13g}", [])


class Reading(NamedTuple):
    """A variable's value, with its digits unless it was given by name, and its entry if any."""

    value: float
    digits: str
    option: Option | None


def offered(space: Space) -> list[Options]:
    return [Options(_options(variable)) for variable in space.variables]


def labels(offers: Sequence[Options]) -> list[str]:
    distinct = dict.fromkeys(offers)  # a truss's groups all share one
    return list(dict.fromkeys(label for options in distinct for label in options.by_label))


def _options(variable: Variable) -> list[Option]:
    if isinstance(variable, Category):
        return [Option(label, position) for position, label in enumerate(variable.labels)]
    if isinstance(variable, Choice) and variable.labels:
        return list(map(Option, variable.labels, variable.values))
    return []


def resolve(written: list[Written], space: Space, offers: Sequence[Options]) -> list[Reading]:
    by_name = _numbers_are_labels(written, space, offers)
    readings = []
    for given, variable, options in zip(written, space.variables, offers, strict=True):
        if given.bare in options.by_label and (by_name or isinstance(variable, Category)):
            given = Written(label=given.bare)
        if given.label:
            option = _the_one(given, variable, options)
            readings.append(Reading(option.value, "", option))
        else:
            value = checks.finite(f"The value of {variable.name!r}", float(given.number))
            entry = next(iter(options.worth(given.number)), None)
            readings.append(Reading(value, given.number, entry))
    return readings


def _numbers_are_labels(written: list[Written], space: Space, offers: Sequence[Options]) -> bool:
    """Where labels are numbers, as a bar's size is, the whole design shows which are meant."""
    numbers = [
        (given, options)
        for given, variable, options in zip(written, space.variables, offers, strict=True)
        if given.bare and isinstance(variable, Choice) and options.has_numeric_labels
    ]
    if not all(given.bare in options.by_label for given, options in numbers):
        return False
    if not all(options.worth(given.number) for given, options in numbers):
        return True
    for given, options in numbers:
        named, valued = options.by_label[given.bare][0], options.worth(given.number)[0]
        if named.value != valued.value:
            raise ValueError(
                f"{given.bare!r} is ambiguous: it is the name of one entry, and the value of "
                f"another. Write {_in_full(named)!r} or {_in_full(valued)!r}."
            )
    return True


def _the_one(given: Written, variable: Variable, options: Options) -> Option:
    found = options.called(given.label)
    if not found:
        kind = f"value of {variable.name!r}"
        raise ValueError(checks.unknown(kind, given.label[:60], options.by_label))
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
        listed = " or ".join(repr(_in_full(option)) for option in found[:6])
        raise ValueError(f"{given.label!r} is ambiguous, as entries share it. Write {listed}.")
    return found[0]


def _in_full(option: Option) -> str:
    return f"{option.value:.15g} ({option.label})"
