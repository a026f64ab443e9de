"""A constrained problem, and the values that its model gives to designs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.variables import Array, Choice, Space, Variable

Function = Callable[[Array], Any]


def total_violation(g: Array, h: Array, equality_tolerance: float) -> Array:
    """V for each row: by how much the design misses its constraints, added up."""
    violation = np.maximum(g, 0).sum(axis=1)
    if h.size:
        violation += np.maximum(np.abs(h) - equality_tolerance, 0).sum(axis=1)
    return violation


@dataclass(slots=True)
class Values:
    """What the model says of n designs, one a row.

    A design for which it returns NaN or infinity is infeasible, with infinite `violation`.
    """

    f: Array
    g: Array
    h: Array
    violation: Array
    feasible: Array
    g_names: Sequence[str] = ()
    h_names: Sequence[str] = ()


@dataclass
class Problem:
    """Variables, an objective and constraints.

    Args:
        variables: A list of `Real`, `Integer` and `Choice`.
        objective: Takes a design (a 1-D array of real values, in the order of `variables`)
            and returns a number.
        constraints: Returns a number, a sequence, or a dict by name. Feasible when <= 0.
        equalities: Likewise. Feasible when within `equality_tolerance` of 0.
        maximize: Seek the largest objective.
        vectorized: The functions take one design a row. They return one number a design;
            constraints return one row a design, or a dict of columns.
        model: In place of the three functions, one that returns `(f, g)` or `(f, g, h)`.
        tolerance: How far above 0 a constraint may be and still count as met.
        equality_tolerance: How far from 0 an equality may be and still count as met.
        constraint_names: Names for constraints that come as a sequence.
        equality_names: Names for equalities that come as a sequence.
        objective_name: What to call the objective in results and plots.
        objective_unit: Its unit.
    """

    variables: Iterable[Variable]
    objective: Function | None = None
    constraints: Function | None = None
    equalities: Function | None = None
    maximize: bool = False
    vectorized: bool = False
    _: KW_ONLY
    model: Function | None = None
    tolerance: float = 1e-9
    equality_tolerance: float = 1e-4
    constraint_names: Sequence[str] = field(default=(), repr=False)
    equality_names: Sequence[str] = field(default=(), repr=False)
    objective_name: str = "objective"
    objective_unit: str = ""
    space: Space = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.space = Space(self.variables)
        self.variables = self.space.variables
        for role in ("objective", "constraints", "equalities", "model"):
            function = getattr(self, role)
            if function is not None and not callable(function):
                raise TypeError(f"{role} must be one function, not a {type(function).__name__}.")
        if self.model and (self.objective or self.constraints or self.equalities):
            raise ValueError("Give either model, or objective with its constraints, not both.")
        for role in ("tolerance", "equality_tolerance"):
            setattr(self, role, checks.non_negative(role, getattr(self, role)))
        for role in ("constraint_names", "equality_names"):
            given = getattr(self, role)
            names = (given,) if isinstance(given, str) else tuple(given)
            if len(set(names)) < len(names):
                repeated = next(name for name in names if names.count(name) > 1)
                raise ValueError(f"Duplicate name {repeated!r} in {role}.")
            setattr(self, role, names)

    def signature(self) -> dict[str, Any]:
        """What a stored run must share with this problem to be continued on it."""
        return {
            "variables": [
                [v.name, "choice", *v.values]
                if isinstance(v, Choice)
                else [v.name, type(v).__name__.lower(), v.lower, v.upper]
                for v in self.variables
            ],
            "maximize": bool(self.maximize),
            "tolerances": [self.tolerance, self.equality_tolerance],
        }

    def evaluate(self, designs: ArrayLike) -> Values:
        """The values of `designs`, one a row. They need not be in the catalogues."""
        rows = np.asarray(designs, dtype=float)
        if rows.ndim == 1:
            rows = rows[None]
        if rows.ndim != 2 or rows.shape[1] != len(self.space) or not len(rows):
            raise ValueError(
                f"designs must be one or more rows of {len(self.space)} values, "
                f"not shape {np.shape(designs)}."
            )
        if self.vectorized:
            return self.judge(len(rows), *self._call(rows))
        return join([self.judge(None, *self._call(row)) for row in rows])

    def _call(self, x: Array) -> Sequence[Any]:
        # Each function gets a copy, as it may write into its argument.
        if self.model:
            returned = self.model(x.copy())
            if not isinstance(returned, tuple | list) or len(returned) not in (2, 3):
                raise ValueError(f"model must return (f, g) or (f, g, h), not {returned!r:.60}.")
            return returned
        if not self.objective:
            raise ValueError("This problem has no objective. Give it an objective or a model.")
        parts = [self.objective(x.copy())]
        for role in ("constraints", "equalities"):
            function = getattr(self, role)
            parts.append(function(x.copy()) if function else None)
            if function and parts[-1] is None:
                raise ValueError(f"The {role} function returned None. Is its return missing?")
        return parts

    def judge(self, rows: int | None, f: Any, g: Any = None, h: Any = None) -> Values:
        """Check the shapes of a model's output and judge feasibility.

        `rows` is the number of designs, or None for a single design's plain numbers.
        """
        f = _numbers("objective", f)
        if f.size != (rows or 1) or f.ndim > 2 or (f.ndim == 2 and len(f) != f.size):
            raise ValueError(
                f"The objective must give one number a design, but gave shape {f.shape} "
                f"for {rows or 1} design(s)."
            )
        f = f.reshape(-1)
        g, g_names = _columns("constraints", g, rows, self.constraint_names)
        h, h_names = _columns("equalities", h, rows, self.equality_names)
        violation = total_violation(g, h, self.equality_tolerance)
        feasible = (g <= self.tolerance).all(axis=1)
        if h.size:
            feasible &= (np.abs(h) <= self.equality_tolerance).all(axis=1)
        finite = np.isfinite(f) & np.isfinite(violation)
        if not (finite.all() and np.isfinite(g).all()):
            finite &= np.isfinite(g).all(axis=1)
            violation[~finite] = np.inf
            feasible &= finite
        return Values(f, g, h, violation, feasible, g_names, h_names)


def join(parts: Sequence[Values]) -> Values:
    """Several `Values` as one."""
    first = parts[0]
    if len(parts) == 1:
        return first
    for part in parts:
        require_same_constraints(first, part)
    f, g, h, violation, feasible = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("f", "g", "h", "violation", "feasible")
    )
    return Values(f, g, h, violation, feasible, first.g_names, first.h_names)


def require_same_constraints(earlier: Values, later: Values) -> None:
    for role, before, now in (
        ("constraints", earlier.g.shape[1], later.g.shape[1]),
        ("equalities", earlier.h.shape[1], later.h.shape[1]),
    ):
        if before != now:
            raise ValueError(
                f"The number of {role} changed from {before} to {now}. Every design needs the "
                "same ones; where the model fails, return NaN for each."
            )
    if (earlier.g_names, earlier.h_names) != (later.g_names, later.h_names):
        raise ValueError("The names or the order of the constraints changed between designs.")


def _numbers(role: str, returned: Any) -> Array:
    # Always a copy: a model may reuse its output buffer.
    try:
        array = np.array(returned)
    except ValueError as error:
        raise ValueError(f"The {role} gave an uneven shape: {returned!r:.80}.") from error
    if array.dtype.kind == "f":
        return array.astype(float, copy=False)
    if array.dtype.kind == "c":
        # A negative float to a fractional power: NumPy says NaN, Python says complex.
        return np.where(array.imag == 0, array.real, np.nan)
    if array.dtype.kind == "b" and role != "objective":
        raise ValueError(
            f"The {role} gave True or False. Return a number: for a <= b, return a - b."
        )
    if array.dtype.kind not in "US" and not any(entry is None for entry in array.flat):
        try:
            return array.astype(float)
        except (TypeError, ValueError):
            pass
    raise ValueError(f"The {role} must give numbers, not {returned!r:.60}.")


def _columns(
    role: str, returned: Any, rows: int | None, names: Sequence[str]
) -> tuple[Array, Sequence[str]]:
    """Constraint values as one row a design, and their names if they have any."""
    if returned is None:
        return np.empty((rows or 1, 0)), ()
    if isinstance(returned, Mapping):
        names = tuple(map(str, returned))
        table = _numbers(role, list(returned.values())).T
    else:
        table = _numbers(role, returned)
    given = table.shape
    if not table.size:
        table = table.reshape(rows or 1, 0)
    elif table.ndim < 2:
        table = table.reshape(1, -1) if rows is None else table.reshape(-1, 1)
    if table.ndim != 2 or len(table) != (rows or 1):
        expected = f"one row a design, shape ({rows}, m)" if rows else "a flat sequence"
        raise ValueError(f"The {role} must give {expected}, but gave shape {given}.")
    if names and len(names) != table.shape[1]:
        raise ValueError(f"There are {len(names)} names for {table.shape[1]} {role}.")
    return table, names
