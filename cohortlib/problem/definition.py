"""A constrained problem, and the values that its model gives to designs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks, returns
from cohortlib.variables import Array, Category, Choice, Integer, Space, Variable

Function = Callable[..., Any]
_ARRAYS = ("f", "g", "h", "violation", "feasible")


def total_violation(g: Array, h: Array, equality_tolerance: float) -> Array:
    """V for each row: by how much the design misses its constraints, added up."""
    violation = np.maximum(g, 0).sum(axis=1)
    if h.size:
        violation += np.maximum(np.abs(h) - equality_tolerance, 0).sum(axis=1)
    return violation


@dataclass(slots=True)
class Values:
    """What the model says of n designs, one a row.

    A design has `failed` if its objective is NaN, masked or infinite, or if a constraint is NaN,
    masked or +inf. It is then infeasible, and its `violation` is infinite unless its constraints
    give a real one. A constraint of -inf is met.
    """

    f: Array
    g: Array
    h: Array
    violation: Array
    feasible: Array
    g_names: Sequence[str] = ()
    h_names: Sequence[str] = ()

    def __getitem__(self, rows: Any) -> "Values":
        f, g, h, violation, feasible = (getattr(self, name)[rows] for name in _ARRAYS)
        return Values(f, g, h, violation, feasible, self.g_names, self.h_names)

    @property
    def failed(self) -> Array:
        return ~(np.isfinite(self.f) & np.isfinite(self.violation))

    @property
    def blank(self) -> bool:
        """Whether it holds no usable number, and so says nothing of the constraints' shape."""
        return not any(np.isfinite(part).any() for part in (self.f, self.g, self.h))

    def shaped_like(self, other: "Values") -> "Values":
        """These values, which must have `other`'s constraints unless they are blank."""
        if np.isfinite(self.f[0]) or not self.blank:
            require_same_constraints(other, self)
            return self
        g, h = (np.full((len(self.f), part.shape[1]), np.nan) for part in (other.g, other.h))
        return Values(
            self.f, g, h, np.full(len(g), np.inf), self.feasible, other.g_names, other.h_names
        )


@dataclass
class Problem:
    """Variables, an objective and constraints.

    Args:
        variables: A list of `Real`, `Integer`, `Choice` and `Category`.
        objective: Takes a design (a 1-D array of real values, in the order of `variables`)
            and returns a number.
        constraints: Returns a number, a sequence, or a dict by name. Feasible when <= 0.
            Or SciPy's `LinearConstraint` or `NonlinearConstraint`, or a list of those.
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
        by_name: Call the functions with the variables as keyword arguments: an `Integer` as an
            int, a `Category` as its option's name, and anything with properties as an `Entry`.
        catch: A class of exception, or a tuple of them, that counts as a failed evaluation
            and does not end the run. If `vectorized`, the whole batch fails.
        warnings: Cautions about the problem, which every result repeats.
        review: Takes a run's final design, and returns a list of cautions about it.
    """

    variables: Iterable[Variable]
    objective: Function | None = None
    constraints: Any = None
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
    by_name: bool = field(default=False, repr=False)
    catch: type[Exception] | tuple[type[Exception], ...] = field(default=(), repr=False)
    warnings: Sequence[str] = field(default=(), repr=False)
    review: Callable[[Array], list[str]] | None = field(default=None, repr=False, compare=False)
    space: Space = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.space = Space(self.variables)
        self.variables = self.space.variables
        from_scipy = returns.scipy_constraints(self.constraints)
        if from_scipy and self.equalities:
            raise ValueError(
                "With SciPy's constraints, give an equality as one with lb equal to ub."
            )
        kinds = self.catch if isinstance(self.catch, tuple) else (self.catch,)
        if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
            raise TypeError(f"catch must be an exception class or a tuple, not {self.catch!r}.")
        for role in ("objective", "constraints", "equalities", "model"):
            function = None if from_scipy and role == "constraints" else getattr(self, role)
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
            "variables": [_described(variable) for variable in self.variables],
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
        try:
            returned = self._apply(self.model, x) if self.model else self._call_each(x)
        except self.catch:
            returned = np.nan
        if returns.is_failure(returned):
            return [np.nan]
        if not isinstance(returned, tuple | list) or len(returned) not in (2, 3):
            raise ValueError(f"model must return (f, g) or (f, g, h), not {returned!r:.60}.")
        return returned

    def _apply(self, function: Function, x: Array) -> Any:
        x = x.copy()  # a function may write into its argument
        if not self.by_name:
            return function(x)
        pairs = zip(self.space.variables, x.T, strict=True)
        return function(**{variable.name: _argument(variable, value) for variable, value in pairs})

    def _call_each(self, x: Array) -> list[Any]:
        if not self.objective:
            raise ValueError("This problem has no objective. Give it an objective or a model.")
        parts = [self._apply(self.objective, x)]
        if from_scipy := returns.scipy_constraints(self.constraints):
            rows = [returns.from_scipy(from_scipy, row) for row in np.atleast_2d(x)]
            return [*parts, *(np.array(part) for part in zip(*rows, strict=True))]
        for role in ("constraints", "equalities"):
            function = getattr(self, role)
            parts.append(self._apply(function, x) if function else None)
            if function and parts[-1] is None:
                raise ValueError(f"The {role} function returned None. Is its return missing?")
        return parts

    def judge_told(self, f: Any, g: Any = None, h: Any = None) -> Values:
        """`judge` for values that come from outside, where a failed design's row may be one NaN."""
        lists = [part for part in (g, h) if isinstance(part, list | tuple)]
        entries = [entry for part in lists for entry in part]
        if np.ndim(f) and any(returns.is_failure(e) or isinstance(e, Mapping) for e in entries):
            g, h = ([None] * len(f) if part is None else part for part in (g, h))
            if len(f) == len(g) == len(h):
                return join([self.judge(None, *row) for row in zip(f, g, h, strict=True)])
        return self.judge(np.size(f) if np.ndim(f) else None, f, g, h)

    def judge(self, rows: int | None, f: Any, g: Any = None, h: Any = None) -> Values:
        """Check the shapes of a model's output and judge feasibility.

        `rows` is the number of designs, or None for a single design's plain numbers.
        """
        f = returns.objective(f, rows)
        g, g_names = returns.columns("constraints", g, rows, self.constraint_names)
        h, h_names = returns.columns("equalities", h, rows, self.equality_names)
        violation = total_violation(g, h, self.equality_tolerance)
        feasible = (g <= self.tolerance).all(axis=1)
        if h.size:
            feasible &= (np.abs(h) <= self.equality_tolerance).all(axis=1)
        if not (np.isfinite(f).all() and np.isfinite(violation).all()):
            # A design without an objective keeps a real violation, which can still guide a search.
            violation[np.isnan(violation) | (feasible & ~np.isfinite(f))] = np.inf
            feasible &= np.isfinite(f)
        return Values(f, g, h, violation, feasible, g_names, h_names)


def _described(variable: Variable) -> list[Any]:
    if isinstance(variable, Choice):
        return [variable.name, "choice", *variable.values]
    if isinstance(variable, Category):
        return [variable.name, "category", *variable.labels]
    return [variable.name, type(variable).__name__.lower(), variable.lower, variable.upper]


def _argument(variable: Variable, value: Array) -> Any:
    """What a model that takes its variables by name receives for this one."""
    if isinstance(variable, Choice | Category) and variable.properties:
        return variable.entry(value)
    if isinstance(variable, Category):
        return variable.entry(value).name
    if isinstance(variable, Integer) and not np.any(value % 1):
        value = value.astype(int)
    return value if value.ndim else value.item()


def join(parts: Sequence[Values]) -> Values:
    """Several `Values` as one."""
    if len(parts) == 1:
        return parts[0]
    like = next((part for part in parts if not part.blank), parts[0])
    parts = [part.shaped_like(like) for part in parts]
    f, g, h, violation, feasible = (
        np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS
    )
    return Values(f, g, h, violation, feasible, like.g_names, like.h_names)


def require_same_constraints(earlier: Values, later: Values) -> None:
    for role, before, now in (
        ("constraints", earlier.g.shape[1], later.g.shape[1]),
        ("equalities", earlier.h.shape[1], later.h.shape[1]),
    ):
        if before != now:
            raise ValueError(
                f"The number of {role} changed from {before} to {now}. Every design needs the "
                "same ones, unless the model fails and returns NaN for its objective too."
            )
    if (earlier.g_names, earlier.h_names) != (later.g_names, later.h_names):
        raise ValueError("The names or the order of the constraints changed between designs.")
