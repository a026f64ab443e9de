"""The entries of a catalogue or a category, each with its name and properties."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohortlib import checks

Columns = dict[str, NDArray[Any]]


class Entry(SimpleNamespace):
    """What a model receives for a choice: its `name`, a `Choice`'s `value`, and each property.

    In a vectorised model, each is an array with one element a design.
    """


def labels(table: Any, axis: int = -1) -> list[str]:
    """The labels of a pandas object's columns, or of a Series, if they are distinct names."""
    found = list(table.axes[axis]) if hasattr(table, "iloc") else []
    named = all(isinstance(label, str) for label in found) and len(set(found)) == len(found)
    return found if named else []


def columns(owner: str, properties: Any, count: int) -> Columns:
    """`properties` as one array of `count` numbers for each name."""
    if not hasattr(properties, "items"):
        raise TypeError(f"The properties of {owner!r} must be a dict of lists, or a DataFrame.")
    found = {}
    for key, given in properties.items():
        if not isinstance(key, str) or not key.isidentifier() or key in ("name", "value"):
            raise ValueError(
                f"{owner!r} cannot have a property called {key!r}. Use one word, other than "
                "'name' and 'value'."
            )
        if np.shape(given) != (count,):
            raise ValueError(f"{owner!r} has {count} entries, so {key!r} needs {count} numbers.")
        found[key] = np.array([checks.finite(f"Each {key!r} of {owner!r}", v) for v in given])
    return found


def by_column(owner: str, options: Mapping[str, Any]) -> Columns:
    """The properties of options that are given one by one, as in {"steel": {"E": 210}}."""
    for option, row in options.items():
        if not isinstance(row, Mapping):
            raise TypeError(
                f"In {owner!r}, {option!r} needs a dict of properties, not {row!r:.40}."
            )
    keys = list(dict.fromkeys(key for row in options.values() for key in row))
    for option, row in options.items():
        if missing := [key for key in keys if key not in row]:
            raise ValueError(f"In {owner!r}, {option!r} has no {missing[0]!r}.")
    table = {key: [row[key] for row in options.values()] for key in keys}
    return columns(owner, table, len(options))


def at(index: Any, names: Sequence[str] | None, properties: Columns) -> Entry:
    """The entry at `index`, or those at an array of them."""
    table = properties if names is None else {"name": np.array(names), **properties}
    picked = {key: column[index] for key, column in table.items()}
    if not np.ndim(index):
        picked = {key: value.item() for key, value in picked.items()}
    return Entry(**picked)
