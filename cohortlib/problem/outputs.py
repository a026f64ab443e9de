"""From whatever a model returns to arrays, with nothing misread."""

import contextlib
import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cohortlib.problem.entries import labels
from cohortlib.problem.variables import Array


def _unmasked(returned: Any) -> Any:
    """NumPy would drop a mask, and expose the meaningless numbers beneath it."""
    if isinstance(returned, np.ma.MaskedArray):
        if not np.ma.is_masked(returned):
            return returned.data
        return np.where(np.ma.getmaskarray(returned), np.nan, returned.data)
    if isinstance(returned, list | tuple):
        return [
            entry if type(entry) in (float, np.ndarray) else _unmasked(entry) for entry in returned
        ]
    return returned


def _holds_a_boolean(returned: Any) -> bool:
    """Beside a number, NumPy would turn True into 1, which reads as a violation."""
    if isinstance(returned, list | tuple):
        return any(not isinstance(entry, float) and _holds_a_boolean(entry) for entry in returned)
    array = np.asarray(returned)
    if array.dtype.kind == "O":
        return any(isinstance(entry, bool | np.bool_) for entry in array.flat)
    return array.dtype.kind == "b" and array.size > 0


def numbers(role: str, returned: Any) -> Array:
    # Always a copy: a model may reuse its output buffer.
    try:
        array = np.array(_unmasked(returned))
    except ValueError as error:
        raise ValueError(f"The {role} gave an uneven shape: {returned!r:.80}.") from error
    if role != "objective" and _holds_a_boolean(returned):
        raise ValueError(
            f"The {role} gave True or False. Return a number: for a <= b, return a - b."
        )
    if array.dtype.kind == "f":
        return array.astype(float, copy=False)
    if array.dtype.kind == "c":
        # A negative float to a fractional power: NumPy says NaN, Python says complex.
        return np.where(array.imag == 0, array.real, np.nan)
    if array.dtype.kind not in "US" and not any(entry is None for entry in array.flat):
        try:
            return array.astype(float)
        except (TypeError, ValueError):
            pass
    raise ValueError(f"The {role} must give numbers, not {returned!r:.60}.")


def is_failure(returned: Any) -> bool:
    """Whether this is one NaN, which stands for any number of them."""
    if isinstance(returned, np.ndarray) and not returned.ndim:
        returned = returned[()]
    if isinstance(returned, float | np.floating):
        return bool(returned != returned)
    return returned is np.ma.masked


def objective(returned: Any, rows: int | None) -> Array:
    """The objective as one number a design. `rows` is None for a single design."""
    if is_failure(returned):
        return np.full(rows or 1, np.nan)
    f = numbers("objective", returned)
    if f.size != (rows or 1) or f.ndim > 2 or (f.ndim == 2 and len(f) != f.size):
        raise ValueError(
            f"The objective must give one number a design, but gave shape {f.shape} "
            f"for {rows or 1} design(s)."
        )
    return f.reshape(-1)


def columns(
    role: str, returned: Any, rows: int | None, names: Sequence[str]
) -> tuple[Array, Sequence[str]]:
    """Constraint values as one row a design, and their names if they have any."""
    if returned is None:
        return np.empty((rows or 1, 0)), ()
    if is_failure(returned):
        return np.full((rows or 1, len(names) or 1), np.nan), names
    if (found := labels(returned)) and (not names or set(found) == set(names)):
        returned = {name: returned[name] for name in names or found}
    if isinstance(returned, Mapping):
        names, table = _by_name(role, returned, rows)
    else:
        table = numbers(role, returned)
    given = table.shape
    if not table.size:
        table = table.reshape(rows or 1, 0)
    elif table.ndim < 2:
        table = table.reshape(1, -1) if rows in (None, 1) else table.reshape(-1, 1)
    if table.ndim != 2 or len(table) != (rows or 1):
        expected = f"one row a design, shape ({rows}, m)" if rows else "a flat sequence"
        advice = " For columns, use np.column_stack, or a dict." if given[-1:] == (rows,) else ""
        raise ValueError(f"The {role} must give {expected}, but gave shape {given}.{advice}")
    if names and len(names) != table.shape[1]:
        raise ValueError(f"There are {len(names)} names for {table.shape[1]} {role}.")
    return table, names


def _by_name(role: str, returned: Mapping, rows: int | None) -> tuple[Sequence[str], Array]:
    """The names and the table of a dict, whose entries may be whole blocks of constraints."""
    entries = list(returned.values())
    if all(np.size(entry) == (rows or 1) for entry in entries if isinstance(entry, np.ndarray)):
        with contextlib.suppress(ValueError):  # the usual case, with one constraint an entry
            table = numbers(role, entries)
            if table.size == len(returned) * (rows or 1) and table.ndim <= 2:
                return tuple(map(str, returned)), table.T
    names = []
    blocks = []
    for name, entry in returned.items():
        block = numbers(role, entry)
        if rows and block.shape[:1] != (rows,) and block.size * rows != 1:
            raise ValueError(f"{name!r} needs one row a design, but has the shape {block.shape}.")
        shape = block.shape[1:] if rows else block.shape
        places = labels(entry) or _places(shape)
        names += [f"{name}[{place}]" if place else str(name) for place in places]
        blocks.append(block.reshape(rows or 1, -1))
    return tuple(names), np.hstack(blocks)


@functools.lru_cache(maxsize=64)  # a model gives the same shapes at every evaluation
def _places(shape: tuple[int, ...]) -> tuple[str, ...]:
    return tuple(", ".join(map(str, place)) for place in np.ndindex(shape))
