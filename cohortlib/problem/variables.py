"""The four kinds of variable, and the continuous space in which methods search them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohortlib import checks, entries
from cohortlib.entries import Entry

Array = NDArray[Any]

# Beyond this a float cannot hold the half steps that round-off sampling needs.
LARGEST_INTEGER = 2**51
# One batch of probes or samples takes memory in proportion to the square of this.
MOST_VARIABLES = 1000


def _checked_bounds(name: str, lower: float, upper: float) -> tuple[float, float]:
    lower = checks.finite(f"The lower bound of {name!r}", lower)
    upper = checks.finite(f"The upper bound of {name!r}", upper)
    if lower > upper:
        raise ValueError(f"The bounds of {name!r} are reversed: {lower:g} is above {upper:g}.")
    checks.finite(f"The range of {name!r}", upper - lower)
    return lower, upper


def _unit_slips(name: str, unit: object) -> list[str]:
    if isinstance(unit, str | None):
        return []
    advice = "A unit is text. For values in steps, use a Choice, and for names, its labels."
    return [checks.caution(f"The unit of {name!r} is {unit!r:.40}. {advice}")]


@dataclass
class Real:
    """A variable that takes any value from `lower` to `upper`."""

    name: str
    lower: float
    upper: float
    unit: str = ""

    def __post_init__(self) -> None:
        self.lower, self.upper = _checked_bounds(self.name, self.lower, self.upper)
        self.warnings = _unit_slips(self.name, self.unit)


@dataclass
class Integer:
    """A variable that takes the whole numbers from `lower` to `upper`, both included."""

    name: str
    lower: float
    upper: float
    unit: str = ""

    def __post_init__(self) -> None:
        lower, upper = _checked_bounds(self.name, self.lower, self.upper)
        self.lower, self.upper = math.ceil(lower), math.floor(upper)
        self.warnings = _unit_slips(self.name, self.unit)
        if self.lower > self.upper:
            raise ValueError(f"{self.name!r} has no integer between {lower:g} and {upper:g}.")
        if max(-lower, upper) > LARGEST_INTEGER:
            raise ValueError(f"The bounds of {self.name!r} must lie within ±2**51.")


@dataclass
class Choice:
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
        given = [checks.finite(f"A catalogue value of {self.name!r}", v) for v in self.values]
        if not given:
            raise ValueError(f"The catalogue of {self.name!r} is empty.")
        values, first = np.unique(given, return_index=True)
        self.values = tuple(values.tolist())
        self.warnings = _unit_slips(self.name, self.unit)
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
                    f"{self.name!r} loses {', '.join(lost):.80}, since another entry has the same "
                    "value. To tell them apart, number the entries and look their values up."
                )
                self.warnings.append(checks.caution(message))

    def entry(self, value: ArrayLike) -> Entry:
        """The name and properties of the entry with this value, or of each of an array of them."""
        values, value = np.array(self.values), np.asarray(value, dtype=float)
        index = np.searchsorted(values, value).clip(max=len(values) - 1)
        for stray in value[values[index] != value]:
            raise ValueError(f"{stray:g} is not in the catalogue of {self.name!r}.")
        return entries.at(index, self.labels, {"value": values, **(self.properties or {})})


@dataclass
class Category:
    """A variable that takes one of several options in no order, such as materials.

    `options` is a list of names, or a dict that gives each name its properties, as in
    `{"steel": {"E": 210}, "timber": {"E": 11}}`. In a design's array, an option is its position
    in that list. A model that takes its variables by name receives the option's name or, if
    there are properties, an `Entry`.
    """

    name: str
    options: Sequence[str] | Mapping[str, Mapping[str, float]]

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or not isinstance(self.options, Iterable):
            raise TypeError(f"The options of {self.name!r} must be a list of names, or a dict.")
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
        self.lower, self.upper, self.unit = 0, len(self.labels) - 1, ""
        self.warnings: list[str] = []

    def entry(self, position: ArrayLike) -> Entry:
        """The name and properties of the option at this position, or at each of an array."""
        position = np.asarray(position, dtype=float)
        for stray in position[~np.isin(position, np.arange(len(self.labels)))]:
            raise ValueError(f"{self.name!r} has no option at position {stray:g}.")
        return entries.at(position.astype(int), self.labels, self.properties)


Variable = Real | Integer | Choice | Category


class Space:
    """The box in which methods search, and the map from its *points* to legal *designs*.

    A real variable is its own coordinate, and so is an integer. The coordinate of a catalogue
    or a category is an index. `first` and `last` are the extreme legal coordinates; `lower` and
    `upper` lie half a step beyond them for discrete variables, so that rounding gives the
    end entries the same odds as the others.
    """

    def __init__(self, variables: Iterable[Variable]) -> None:
        self.variables = _checked_variables(variables)
        self.names = [v.name for v in self.variables]
        self.discrete = np.array([not isinstance(v, Real) for v in self.variables])
        self.unordered = np.array([isinstance(v, Category) for v in self.variables])
        ends = [
            (0, len(v.values) - 1) if isinstance(v, Choice) else (v.lower, v.upper)
            for v in self.variables
        ]
        self.first, self.last = np.array(ends, dtype=float).T.copy()
        self.lower = self.first - 0.5 * self.discrete
        self.upper = self.last + 0.5 * self.discrete

        # All catalogues lie end to end in one table, so one look-up decodes a whole cohort.
        catalogues = [v.values for v in self.variables if isinstance(v, Choice)]
        self._choices = np.flatnonzero([isinstance(v, Choice) for v in self.variables])
        self._table = np.concatenate([[], *catalogues])
        self._starts = np.cumsum([0, *map(len, catalogues)])[:-1]

    def __len__(self) -> int:
        return len(self.variables)

    @property
    def size(self) -> float:
        """The number of distinct designs: infinite if any real variable is free to move."""
        if (self.last > self.first)[~self.discrete].any():
            return math.inf
        return math.prod(int(steps) + 1 for steps in self.last - self.first)

    def snap(self, points: Array) -> Array:
        """The nearest points with legal coordinates: discrete ones rounded, all in bounds."""
        rounded = np.where(self.discrete, np.floor(points + 0.5), points)
        return np.minimum(np.maximum(rounded, self.first), self.last)

    def decode(self, points: ArrayLike) -> Array:
        """Round-off sampling: the legal design that each point stands for."""
        designs = self.snap(np.asarray(points, dtype=float))
        if self._choices.size:
            index = designs.take(self._choices, axis=-1).astype(int)
            designs[..., self._choices] = self._table[self._starts + index]
        return designs

    def encode(self, design: ArrayLike | Mapping[str, float | str]) -> Array:
        """The point of one design, given in order or by name. An illegal design is refused."""
        given: Any = design
        if isinstance(design, Mapping):
            for name in design.keys() - set(self.names):
                raise ValueError(checks.unknown("variable", name, self.names))
            for name in set(self.names) - design.keys():
                raise ValueError(f"The design has no value for {name!r}.")
            given = [design[name] for name in self.names]
        if np.shape(given) != (len(self),):
            raise ValueError(f"A design needs {len(self)} values, not shape {np.shape(given)}.")
        return np.array([_coordinate(v, x) for v, x in zip(self.variables, given, strict=True)])

    def encode_each(self, designs: Any) -> Array:
        """The point of one design, or a row for each of several."""
        if isinstance(designs, Mapping) or not np.iterable(designs):
            return self.encode(designs)
        given: Any = designs
        rows = list(np.asarray(designs) if hasattr(designs, "shape") else designs)
        several = rows and all(np.iterable(row) and not isinstance(row, str) for row in rows)
        return np.array([self.encode(row) for row in rows]) if several else self.encode(given)


def _checked_variables(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    if not isinstance(variables, Iterable):
        raise TypeError("variables must be a list of Real, Integer, Choice and Category.")
    checked = tuple(variables)
    if not checked:
        raise ValueError("variables is empty: a problem needs at least one.")
    if len(checked) > MOST_VARIABLES:
        raise ValueError(f"There are {len(checked):,} variables; the limit is {MOST_VARIABLES:,}.")
    for position, variable in enumerate(checked):
        if not isinstance(variable, Variable):
            raise TypeError(
                f"variables[{position}] is {variable!r}, not a Real, Integer, Choice or Category."
            )
        if not isinstance(variable.name, str) or not variable.name:
            raise ValueError(f"variables[{position}] needs a name, not {variable.name!r}.")
    name, count = Counter(v.name for v in checked).most_common(1)[0]
    if count > 1:
        raise ValueError(f"Duplicate variable name {name!r}.")
    return checked


def _coordinate(variable: Variable, given: object) -> float:
    if isinstance(variable, Category) and isinstance(given, str):
        if given not in variable.labels:
            raise ValueError(checks.unknown(f"option of {variable.name!r}", given, variable.labels))
        return float(variable.labels.index(given))
    value = checks.finite(f"The value of {variable.name!r}", given)
    if isinstance(variable, Choice):
        index = int(np.argmin(np.abs(np.subtract(variable.values, value))))
        if not math.isclose(variable.values[index], value, rel_tol=1e-12):
            raise ValueError(
                f"{value:g} is not in the catalogue of {variable.name!r}; "
                f"the nearest entry is {variable.values[index]:g}."
            )
        return float(index)
    if not variable.lower <= value <= variable.upper:
        raise ValueError(
            f"{variable.name!r} is {value:g}, outside [{variable.lower:g}, {variable.upper:g}]."
        )
    if isinstance(variable, Integer | Category) and not value.is_integer():
        raise ValueError(f"{variable.name!r} must be a whole number, not {value:g}.")
    return value
