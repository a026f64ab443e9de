"""What the book's charts share."""

from typing import Any

import numpy as np

from cohortlib.explore import Axis

COLOURS = ("blue", "orange", "green", "pink", "red", "sky", "grey", "ink")


def label(name: str, unit: str = "") -> str:
    unit = unit.replace("^2", "²").replace("^3", "³")
    return f"{name} ({unit})" if unit else name


def spanning(name: str, values: Any, ends: Any = None, log: bool = False) -> Axis:
    """An axis between `ends` or, without them, just wider than the finite `values`."""
    if ends is None:
        values = np.concatenate([np.ravel(part) for part in values]).astype(float)
        low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
        room = 0.04 * (high - low or abs(high) or 1)
        ends = (low / 1.3, high * 1.3) if log else (low - room * (low != 0), high + room)
    return Axis(name, float(ends[0]), float(ends[1]), log)
