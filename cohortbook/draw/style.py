"""What the book's charts share."""

from typing import Any

import numpy as np

from cohortlib.explore import Axis

COLOURS = ("blue", "orange", "green", "pink", "red", "sky", "grey", "ink", "violet", "olive")

#: Each method's colour throughout the book. A relative of one is drawn with dashes.
METHODS = {
    "CI-SAPF": "blue",
    "CBO": "orange",
    "hybrid": "green",
    "ci-refine": "red",
    "SLSQP-MILP": "sky",
    "pycma": "pink",
    "SciPy DE": "grey",
    "yours": "ink",
}
RELATIVES = {
    "CI-SPF": "CI-SAPF",
    "hybrid, auto": "hybrid",
    "SLSQP": "SLSQP-MILP",
    "COBYLA": "pycma",
    "pymoo DE": "SciPy DE",
    "pymoo GA": "yours",
}


def look(name: str, position: int) -> dict[str, Any]:
    """The colour and dashes of a series: a method's own, or else those of its position."""
    if method := METHODS.get(RELATIVES.get(name, name)):
        return {"colour": method, "dashed": name in RELATIVES}
    return {"colour": COLOURS[position], "dashed": position % 2 == 1}


def label(name: str, unit: str = "") -> str:
    unit = unit.replace("^2", "²").replace("^3", "³")
    return f"{name} ({unit})" if unit else name


def spanning(name: str, values: Any, ends: Any = None, log: bool = False) -> Axis:
    """An axis between `ends` or, without them, just wider than the finite `values`."""
    if ends is None:
        values = np.concatenate([np.ravel(part) for part in values]).astype(float)
        low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
        room = 0.04 * (high - low or abs(high) or 1)
        start = 0 if low == 0 else low - room
        ends = (low / 1.3, high * 1.3) if log else (start, high + room)
    return Axis(name, float(ends[0]), float(ends[1]), log)
