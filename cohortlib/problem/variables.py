"""The four kinds of variable."""

import copy
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohortlib import checks
from cohortlib.problem import entries
from cohortlib.problem.entries import Entry

Array = NDArray[Any]

# Beyond this a float cannot hold the half steps that round-off sampling needs.
LARGEST_INTEGER = 2**51
MOST_ENTRIES = 1_000_000


def _checked_bounds(name: str, lower: float, upper: float) -> tuple[float, float]:
    lower = checks.finite(f"The lower bound of {name!r}", lower)
    upper = checks.finite(f"The upper bound of {name!r}", upper)
    if lower > upper:
        raise ValueError(f"The bounds of {name!r} are reversed: {lower:g} is above {upper:g}.")
    checks.finite(f"The range of {name!r}", upper - lower)
    return lower, upper


def _require_unit(name: str, unit: object) -> None:
    if not isinstance(unit, str | None):
        advice = "A unit is text. For values in steps, use a Choice, and for names, its labels."
        raise TypeError(f"The unit of {name!r} is {unit!r:.40}. {advice}")


class _Variable:
    """A problem keeps its own copy of each variable, which refuses a change that it would miss."""

    _in_a_problem = False
    warnings: Sequence[str] = ()

    def __setattr__(self, field: str, value: Any) -> None:
        if self._in_a_problem and field in ("name", "lower", "upper", "values", "options"):
            raise AttributeError(
                f"{vars(self)['name']!r} belongs to a problem, so its {field} cannot change. "
                "Give the problem a new list, as in problem.variables = [...]."
            )
        super().__setattr__(field, value)

    def fixed(self) -> Self:
        """A copy for a problem to keep."""
        kept = copy.copy(self)
        kept._in_a_problem = True
        return kept


@dataclass
class Real(_Variable):
    """A variable that takes any value from `lower` to `upper`."""

    name: str
    lower: float
    upper: float
    unit: str = ""

    def __post_init__(self) -> None:
        self.lower, self.upper = _checked_bounds(self.name, self.lower, self.upper)
        _require_unit(self.name, self.unit)


@dataclass
class Integer(_Variable):
    """A variable that takes the whole numbers from `lower` to `upper`, both included."""

    name: str
    lower: float
    upper: float
    unit: str = ""

    def __post_init__(self) -> None:
        lower, upper = _checked_bounds(self.name, self.lower, self.upper)
        self.lower, self.upper = math.ceil(lower), math.floor(upper)
        _require_unit(self.name, self.unit)
        if self.lower > self.upper:
            raise ValueError(f"{self.name!r} has no integer between {lower:g} and {upper:g}.")
        if max(-lower, upper) > LARGEST_INTEGER:
            raise ValueError(f"The bounds of {self.name!r} must lie within ±2**51.")


@dataclass
class Choice(_Variable):
    """A variable that takes one number from a catalogue.

    The values are sorted and repeats are dropped, so that neighbours in the search are
    neighbours in size. `labels` gives each value a name, such as a section's designation.

    `properties` gives each value further numbers, as in `{"radius": [7.1, 9.4]}`. A model that
    takes its variables by name then receives an `Entry`, and any other can call `entry`.
    """

    name: str
    values: Sequence[float] | Array
    unit: str = ""
    labels: Sequence[str] | None = None
    properties: Any = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.values, str) or not isinstance(self.values, Iterable):
            raise TypeError(f"The catalogue of {self.name!r} must be a list of numbers.")
        listed = list(islice(self.values, MOST_ENTRIES + 1))
        if len(listed) > MOST_ENTRIES:
            raise ValueError(
                f"The catalogue of {self.name!r} has more than the limit of {MOST_ENTRIES:,} "
                "entries. For a range of whole numbers, use an Integer."
            )
        given = [checks.finite(f"A catalogue value of {self.name!r}", v) for v in listed]
        if not given:
            raise ValueError(f"The catalogue of {self.name!r} is empty.")
        values, first = np.unique(given, return_index=True)
        self.values = tuple(values.tolist())
        _require_unit(self.name, self.unit)
        if self.properties is not None:
            table = entries.columns(self.name, self.properties, len(given))
            self.properties = {key: column[first] for key, column in table.items()}
            for key, column in table.items():
                if (column != self.properties[key][np.searchsorted(values, given)]).any():
                    raise ValueError(
                        f"Two entries of {self.name!r} have one value but differ in {key!r}. "
                        "Keep the better of them, or use a Category."
                    )
        if self.labels is not None:
            labels = [str(label) for label in self.labels]
            if len(labels) != len(given):
                raise ValueError(f"{self.name!r} has {len(given)} values but {len(labels)} labels.")
            self.labels = tuple(labels[i] for i in first)
            if lost := sorted(set(labels) - set(self.labels)):
                message = (
                    f"{self.name!r} loses {checks.first_few(lost, 6)}, since another entry has "
                    "the same value. To tell them apart, number the entries and look their values "
                    "up."
                )
                self.warnings = [checks.warn(message)]

    def entry(self, value: ArrayLike) -> Entry:
        """The name and properties of the entry with this value, or of each of an array of them."""
        values = np.array(self.values)
        value = np.asarray(value, dtype=float)
        index = np.searchsorted(values, value).clip(max=len(values) - 1)
        unknown = value[values[index] != value]
        if unknown.size:
            raise ValueError(f"{unknown[0]:g} is not in the catalogue of {self.name!r}.")
        return entries.at(index, self.labels, {"value": values, **(self.properties or {})})


@dataclass
class Category(_Variable):
    """A variable that takes one of several options in no order, such as materials.

    `options` is a list of names, or a dict that gives each name its properties, as in
    `{"steel": {"E": 210}, "timber": {"E": 11}}`, or a DataFrame with the names as its index. In a
    design's array, an option is its position in that list. A model that takes its variables by
    name receives the option's name or, if there are properties, an `Entry`.
    """

    name: str
    options: Sequence[str] | Mapping[str, Mapping[str, float]]

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or not isinstance(self.options, Iterable):
            raise TypeError(f"The options of {self.name!r} must be a list of names, or a dict.")
        if hasattr(self.options, "columns") and entries.labels(self.options, axis=0):
            self.options = self.options.to_dict("index")  # type: ignore[union-attr]
        elif hasattr(self.options, "columns"):
            raise ValueError(
                f"The table of options for {self.name!r} needs an index of distinct names. Use "
                "set_index or, if its columns are the options, to_dict()."
            )
        # A set has no order of its own, and one seed must give one run.
        unordered = isinstance(self.options, set | frozenset)
        self.labels = tuple(sorted(self.options, key=str) if unordered else self.options)
        if not self.labels:
            raise ValueError(f"{self.name!r} has no options.")
        for label in self.labels:
            if not isinstance(label, str) or not label:
                raise TypeError(
                    f"An option of {self.name!r} must be a name, not {label!r:.40}. For numbers, "
                    "use a Choice."
                )
        label, count = Counter(self.labels).most_common(1)[0]
        if count > 1:
            raise ValueError(f"{self.name!r} lists {label!r} twice.")
        self.properties: entries.Columns = {}
        if isinstance(self.options, Mapping):
            self.properties = entries.by_column(self.name, self.options)
        else:
            self.options = self.labels
        self.lower, self.upper = 0, len(self.labels) - 1
        self.unit = ""

    def entry(self, position: ArrayLike) -> Entry:
        """The name and properties of the option at this position, or at each of an array."""
        position = np.asarray(position, dtype=float)
        unknown = position[~np.isin(position, np.arange(len(self.labels)))]
        if unknown.size:
            raise ValueError(f"{self.name!r} has no option at position {unknown[0]:g}.")
        return entries.at(position.astype(int), self.labels, self.properties)


Variable = Real | Integer | Choice | Category
