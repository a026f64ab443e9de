"""Python's and NumPy's values in the types that JSON has."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

Record = dict[str, Any]


def jsonable(value: Any) -> Any:
    """`value` in the types of strict JSON. NaN and infinity become None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(entry) for entry in value]
    if value is None or isinstance(value, str | int):
        return value
    # A function's repr holds its address, which differs from one run to the next.
    if hasattr(value, "__qualname__"):
        return value.__qualname__
    return type(value).__qualname__ if " at 0x" in repr(value) else repr(value)
