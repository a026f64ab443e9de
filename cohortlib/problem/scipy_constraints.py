"""SciPy's ways of writing constraints, turned into our g and h."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.problem.outputs import numbers
from cohortlib.problem.variables import Array


def _bounds(constraint: Any) -> tuple[Any, Any]:
    if isinstance(constraint, Mapping):  # its "ineq" is met from 0 up, the reverse of ours
        return 0.0, (0.0 if constraint["type"].lower() == "eq" else np.inf)
    return np.asarray(constraint.lb, dtype=float), np.asarray(constraint.ub, dtype=float)


def numbers_in(constraint: Any) -> list[Array]:
    """Its bounds, and its matrix if it is linear."""
    found = [np.asarray(bound) for bound in _bounds(constraint)]
    if hasattr(constraint, "A"):
        found.append(constraint.A @ np.eye(constraint.A.shape[1]))  # dense, even if it is sparse
    return found


def validate(constraints: list[Any], variables: int) -> list[str]:
    """Refuse what cannot be honoured, and return a warning about what is ignored."""
    for c in constraints:
        is_dict = isinstance(c, Mapping) and str(c.get("type")).lower() in ("eq", "ineq")
        if not (hasattr(c, "lb") or (is_dict and "fun" in c)):
            raise TypeError(
                "constraints must be one function, or SciPy's: LinearConstraint, "
                f'NonlinearConstraint, Bounds, or a dict with "type" and "fun". Not {c!r:.60}.'
            )
        if any(np.isnan(bound).any() for bound in _bounds(c)):
            raise ValueError("A SciPy constraint has a bound that is NaN. For none, use np.inf.")
        if hasattr(c, "A") and c.A.shape[1] != variables:
            raise ValueError(
                f"A LinearConstraint has {c.A.shape[1]} columns, for {variables} variables."
            )
    if not any(np.any(getattr(c, "keep_feasible", False)) for c in constraints):
        return []
    return [checks.warn("keep_feasible is ignored: the model will see infeasible designs too.")]


def evaluate(constraints: list[Any], x: Array, by_name: Callable | None) -> tuple[Array, Array]:
    """g and h at one design. Each finite bound is an inequality, and equal bounds an equality."""
    g = []
    h = []
    for constraint in constraints:
        value = numbers("constraints", _value(constraint, x, by_name)).ravel()
        value, low, high = np.broadcast_arrays(value, *_bounds(constraint))
        equal = low == high
        above = ~equal & (low > -np.inf)
        below = ~equal & (high < np.inf)
        g += [low[above] - value[above], value[below] - high[below]]
        h.append(value[equal] - low[equal])
    return np.concatenate(g), np.concatenate(h)


def _value(constraint: Any, x: Array, by_name: Callable | None) -> Any:
    if isinstance(constraint, Mapping):
        function, extra = constraint["fun"], constraint.get("args", ())
    elif hasattr(constraint, "fun"):
        function, extra = constraint.fun, ()
    else:
        return constraint.A @ x if hasattr(constraint, "A") else x
    if by_name and not _accepts(function, x, *extra):
        return by_name(function, x)
    return function(x.copy(), *extra)


def _accepts(function: Callable, *arguments: Any) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:
        pass  # a compiled function has no signature, and takes no names
    return True
