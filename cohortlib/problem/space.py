"""The continuous box in which methods search, and the way from it to legal designs."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem.entries import labels
from cohortlib.problem.variables import Array, Category, Choice, Integer, Real, Variable

# One batch of probes or samples takes memory in proportion to the square of this.
MOST_VARIABLES = 1000


class Space:
    """The box in which methods search, and the map from its *points* to legal *designs*.

    A real variable is its own coordinate, and so is an integer. The coordinate of a catalogue
    or a category is an index. `first` and `last` are the extreme legal coordinates; `lower` and
    `upper` lie half a step beyond them for discrete variables, so that rounding gives the
    end entries the same odds as the others.
    """

    def __init__(self, variables: Iterable[Variable]) -> None:
        self.variables = tuple(variable.fixed() for variable in _checked_variables(variables))
        self.names = [v.name for v in self.variables]
        self.discrete = np.array([not isinstance(v, Real) for v in self.variables])
        self.has_steps = bool(self.discrete.any())
        self.unordered = np.array([isinstance(v, Category) for v in self.variables])
        ends = [
            (0, len(v.values) - 1) if isinstance(v, Choice) else (v.lower, v.upper)
            for v in self.variables
        ]
        self.first, self.last = np.array(ends, dtype=float).T.copy()
        half_step = np.where(self.discrete, 0.5, 0.0)
        self.lower = self.first - half_step
        self.upper = self.last + half_step
        for array in (self.discrete, self.unordered, self.first, self.last, self.lower, self.upper):
            array.flags.writeable = False  # every run judges by them; a method gets copies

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

    def in_order(self, designs: Any) -> Any:
        """A pandas Series or DataFrame in the order of the variables; anything else as it is."""
        found = labels(designs)
        if set(found) == set(self.names):
            return designs[self.names].to_numpy()
        if found:
            raise ValueError(
                f"The labels {found!r:.60} are not the variables' names, {self.names!r:.60}. "
                "Rename them or, if the values are in that order, use .to_numpy()."
            )
        return np.asarray(designs) if hasattr(designs, "iloc") else designs

    def listed(self, design: Any) -> Any:
        """The values of one design, which is given in order or by name."""
        given = self.in_order(design)
        if isinstance(design, Mapping):
            checks.require_known("variable", design, self.names)
            if missing := [name for name in self.names if name not in design]:
                raise ValueError(f"The design has no value for {missing[0]!r}.")
            given = [design[name] for name in self.names]
        if np.shape(given) != (len(self),):
            raise ValueError(f"A design needs {len(self)} values, not shape {np.shape(given)}.")
        return given

    def encode(self, design: ArrayLike | Mapping[str, float | str]) -> Array:
        """The point of one design. An illegal design is refused."""
        return np.array(list(map(coordinate, self.variables, self.listed(design))))

    def encode_each(self, designs: Any) -> Array:
        """The point of one design, or a row for each of several."""
        if isinstance(designs, Mapping) or not np.iterable(designs):
            return self.encode(designs)
        given = self.in_order(designs)
        rows = list(given)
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


def coordinate(variable: Variable, given: object) -> float:
    """One value's coordinate in the box. A value that is not legal raises `ValueError`."""
    if isinstance(variable, Category) and isinstance(given, str):
        checks.require_known(f"option of {variable.name!r}", [given], variable.labels)
        return float(variable.labels.index(given))
    value = checks.finite(f"The value of {variable.name!r}", given)
    if isinstance(variable, Choice):
        index = int(np.argmin(np.abs(np.subtract(variable.values, value))))
        if not math.isclose(variable.values[index], value, rel_tol=1e-12):
            raise ValueError(
                f"{value:.15g} is not in the catalogue of {variable.name!r}; "
                f"the nearest entry is {variable.values[index]:.15g}."
            )
        return float(index)
    if not variable.lower <= value <= variable.upper:
        bounds = f"[{variable.lower:.15g}, {variable.upper:.15g}]"
        raise ValueError(f"{variable.name!r} is {value:.15g}, outside {bounds}.")
    if isinstance(variable, Integer | Category) and not value.is_integer():
        raise ValueError(f"{variable.name!r} must be a whole number, not {value:.15g}.")
    return value
