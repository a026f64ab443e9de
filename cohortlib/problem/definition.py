"""A constrained problem: calling its model, and judging what comes back."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem import outputs, scipy_constraints
from cohortlib.problem.feasibility import EQUALITY_TOLERANCE, TOLERANCE, Reach, Tolerances, Unstated
from cohortlib.problem.space import Space
from cohortlib.problem.values import Values, join
from cohortlib.problem.variables import Array, Category, Choice, Integer, Variable

Function = Callable[..., Any]


@dataclass
class Problem:
    """Variables, an objective and constraints.

    >>> import cohortlib as cl
    >>> beam = cl.Problem(
    ...     [cl.Real("b", 4, 24), cl.Integer("h", 8, 32)],
    ...     objective=lambda x: x[0] * x[1],
    ...     constraints=lambda x: {"stiffness": 4000 - x[0] * x[1] ** 3 / 12},
    ... )
    >>> values = beam.evaluate([[6, 20], [6, 10]])
    >>> values.f.tolist(), values.feasible.tolist()
    ([120.0, 60.0], [True, False])

    Args:
        variables: A list of `Real`, `Integer`, `Choice` and `Category`.
        objective: Takes a design (a 1-D array of real values, in the order of `variables`)
            and returns a number.
        constraints: Returns a number, a sequence, or by name a dict or Series of numbers and
            arrays. Feasible when <= 0. Or one or a list of SciPy's `LinearConstraint`,
            `NonlinearConstraint`, `Bounds` and dicts, each with the meaning that it has there.
        equalities: A function like that. Feasible when within `equality_tolerance` of 0.
        maximize: Seek the largest objective.
        vectorized: The functions take one design a row. They return one number a design;
            constraints return one row a design, or a dict or DataFrame of columns.
        model: In place of the three functions, one that returns `(f, g)` or `(f, g, h)`.
        tolerance: How far above 0 a constraint may be and still count as met. If you state
            none, the default is scaled down for a constraint whose values are small.
        equality_tolerance: Likewise, how far from 0 an equality may be.
        constraint_names: Names for constraints that come as a sequence.
        equality_names: Names for equalities that come as a sequence.
        objective_name: What to call the objective in results and plots.
        objective_unit: Its unit.
        by_name: Call the functions with the variables as keyword arguments: an `Integer` as an
            int, a `Category` as its option's name, and anything with properties as an `Entry`.
        catch: A class of exception, or a tuple of them, that counts as a failed evaluation
            and does not end the run. If `vectorized`, the whole batch fails.
        warnings: Warnings about the problem, which every result repeats.
        review: Takes a run's final design, and returns a list of warnings about it.
        scope: What the constraints cover, in words that every result and verdict repeats.
        causes: Takes an infeasible design, and returns a dict that renames constraints. Use it
            where one constraint stands for several checks, to say which of them fails.
    """

    variables: Iterable[Variable]
    objective: Function | None = None
    constraints: Any = None
    equalities: Function | None = None
    maximize: bool = False
    vectorized: bool = False
    _: KW_ONLY
    model: Function | None = None
    tolerance: float = TOLERANCE
    equality_tolerance: float = EQUALITY_TOLERANCE
    constraint_names: Sequence[str] = field(default=(), repr=False)
    equality_names: Sequence[str] = field(default=(), repr=False)
    objective_name: str = "objective"
    objective_unit: str = ""
    by_name: bool = field(default=False, repr=False)
    catch: type[Exception] | tuple[type[Exception], ...] = field(default=(), repr=False)
    warnings: Sequence[str] = field(default=(), repr=False)
    review: Callable[[Array], list[str]] | None = field(default=None, repr=False, compare=False)
    scope: str = field(default="", repr=False)
    causes: Callable[[Array], dict[str, str]] | None = field(
        default=None, repr=False, compare=False
    )
    space: Space = field(init=False, repr=False, compare=False)
    #: What runs and checks have learnt of the constraints' sizes, for `evaluate` to judge by.
    reach: Reach = field(default=Reach(), init=False, repr=False, compare=False)

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "variables":  # the space always follows them
            self.space = Space(value)
            value = self.space.variables
        super().__setattr__(name, value)

    def __post_init__(self) -> None:
        if hasattr(self.equalities, "lb") or (self.equalities and self._from_scipy):
            raise ValueError(
                "With SciPy's constraints, put an equality in `constraints`, with lb equal to ub."
            )
        if self._from_scipy:
            warnings = scipy_constraints.validate(self._from_scipy, len(self.space))
            self.warnings = (*self.warnings, *warnings)
        for switch in ("maximize", "vectorized", "by_name"):
            if getattr(self, switch) not in (True, False):
                raise TypeError(f"{switch} must be True or False, not {getattr(self, switch)!r}.")
        kinds = self.catch if isinstance(self.catch, tuple) else (self.catch,)
        if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
            raise TypeError(f"catch must be an exception class or a tuple, not {self.catch!r}.")
        for role in ("objective", "equalities", "model"):
            function = getattr(self, role)
            if function is not None and not callable(function):
                raise TypeError(f"{role} must be one function, not a {type(function).__name__}.")
        if self.model and (self.objective or self.constraints or self.equalities):
            raise ValueError("Give either model, or objective with its constraints, not both.")
        for role in ("tolerance", "equality_tolerance"):
            if not isinstance(getattr(self, role), Unstated):
                setattr(self, role, checks.non_negative(role, getattr(self, role)))
        for role in ("constraint_names", "equality_names"):
            given = getattr(self, role)
            names = (given,) if isinstance(given, str) else tuple(given)
            if len(set(names)) < len(names):
                repeated = next(name for name in names if names.count(name) > 1)
                raise ValueError(f"Duplicate name {repeated!r} in {role}.")
            setattr(self, role, names)

    @property
    def _from_scipy(self) -> list[Any]:
        """Constraints that are not one function can only be SciPy's."""
        given = self.constraints
        if given is None or callable(given):
            return []
        return list(given) if isinstance(given, list | tuple) else [given]

    def scipy_limits(self) -> list[list[Array]]:
        """The numbers that each of SciPy's constraints holds."""
        return list(map(scipy_constraints.numbers_in, self._from_scipy))

    def signature(self) -> dict[str, Any]:
        """What a stored run must share with this problem to be continued on it."""
        return {
            "variables": [_described(variable) for variable in self.variables],
            "maximize": bool(self.maximize),
            "tolerances": [self.tolerance, self.equality_tolerance],
        }

    def evaluate(self, designs: ArrayLike) -> Values:
        """The values of `designs`, one a row. They need not be in the catalogues."""
        rows = np.asarray(self.space.in_order(designs), dtype=float)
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
        if outputs.is_failure(returned):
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
        if from_scipy := self._from_scipy:
            by_name = self._apply if self.by_name else None
            rows = [
                scipy_constraints.evaluate(from_scipy, row, by_name) for row in np.atleast_2d(x)
            ]
            return [*parts, *(np.array(part) for part in zip(*rows, strict=True))]
        for role in ("constraints", "equalities"):
            function = getattr(self, role)
            parts.append(self._apply(function, x) if function else None)
            if function and parts[-1] is None:
                raise ValueError(f"The {role} function returned None. Is its return missing?")
        return parts

    def judge_external(self, f: Any, g: Any = None, h: Any = None) -> Values:
        """`judge` for the arguments of `Optimizer.tell`, where a row may be one NaN, or a dict."""
        lists = [part for part in (g, h) if isinstance(part, list | tuple)]
        entries = [entry for part in lists for entry in part]
        if np.ndim(f) and any(outputs.is_failure(e) or hasattr(e, "keys") for e in entries):
            g, h = ([None] * len(f) if part is None else part for part in (g, h))
            if len(f) == len(g) == len(h):
                return join([self.judge(None, *row) for row in zip(f, g, h, strict=True)])
        return self.judge(np.size(f) if np.ndim(f) else None, f, g, h)

    def judge(self, rows: int | None, f: Any, g: Any = None, h: Any = None) -> Values:
        """Check the shapes of a model's output and judge feasibility.

        `rows` is the number of designs, or None for a single design, whose f is one number.
        """
        f = outputs.objective(f, rows)
        g, g_names = outputs.columns("constraints", g, rows, self.constraint_names)
        h, h_names = outputs.columns("equalities", h, rows, self.equality_names)
        return self.tolerances().judged(f, g, h, g_names, h_names)

    def named(
        self, x: Array, values: Values, tolerances: Tolerances
    ) -> tuple[dict[str, float], dict[str, float], list[str]]:
        """One design's inequalities and equalities by name, and the names of those not met."""
        g, h = values.by_name()
        violated = tolerances.violated(values)
        if self.causes and violated and not values.failed[0]:
            causes = self.causes(x)
            renamed = {name: causes.get(name, name) for name in violated}
            g = {renamed.get(name, name): value for name, value in g.items()}
            violated = list(renamed.values())
        return g, h, violated

    def tolerances(self) -> Tolerances:
        """The tolerances by which its designs are judged outside a run."""
        return Tolerances(self.tolerance, self.equality_tolerance, self.space.has_steps, self.reach)


def _argument(variable: Variable, value: Array) -> Any:
    """What a model that takes its variables by name receives for this one."""
    if isinstance(variable, Choice | Category) and variable.properties:
        return variable.entry(value)
    if isinstance(variable, Category):
        return variable.entry(value).name
    if isinstance(variable, Integer) and not np.any(value % 1):
        value = value.astype(int)
    return value if value.ndim else value.item()


def _described(variable: Variable) -> list[Any]:
    if isinstance(variable, Choice):
        return [variable.name, "choice", *variable.values]
    if isinstance(variable, Category):
        return [variable.name, "category", *variable.labels]
    return [variable.name, type(variable).__name__.lower(), variable.lower, variable.upper]
