"""Checks of user input, so that every error names its culprit in the same way."""

import difflib
import math
import numbers
import sys
import warnings
from collections.abc import Collection, Iterable


def unknown(kind: str, given: object, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the nearest match."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = [name for name in by_lower_case if str(given) in name.split("-")]
    nearest += difflib.get_close_matches(str(given).lower(), by_lower_case, n=1)
    message = f"Unknown {kind} {given!r}."
    if nearest:
        message += f" Did you mean {by_lower_case[nearest[0]]!r}?"
    if len(by_lower_case) <= 24:
        message += f" Known: {', '.join(by_lower_case.values())}."
    return message


def require_known(kind: str, given: Iterable[object], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise ValueError(unknown(kind, name, known))


def first_few(items: Iterable[object], most: int, separator: str = ", ") -> str:
    """A list for a message, such as "a, b and 3 more"."""
    words = [str(item) for item in items]
    shown = separator.join(words[:most])
    return shown if len(words) <= most else f"{shown} and {len(words) - most:,} more"


def warn(message: str) -> str:
    """Issue a warning that points at the user's own line. Return it, to be kept in a result."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "cohortlib":
        frame, level = frame.f_back, level + 1  # up to the user's own line
    warnings.warn(message, stacklevel=level)
    return message


def finite(name: str, value: object) -> float:
    """`value` as a float, provided it is a finite number."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise ValueError(f"{name} must be a finite number, not {value!r:.60}.")


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {value!r}.")
    return number


def non_negative(name: str, value: object) -> float:
    number = finite(name, value)
    if number < 0:
        raise ValueError(f"{name} must not be negative, but is {value!r}.")
    return number


def whole(name: str, value: object, minimum: int) -> int:
    """`value` as an int. A float such as 1e4 passes if it has no fraction."""
    number = finite(name, value)
    if not number.is_integer() or number < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value) if isinstance(value, numbers.Integral) else int(number)  # every digit
