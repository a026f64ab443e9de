"""A schedule's rows as aligned text."""

from typing import Any

import numpy as np

Row = dict[str, Any]
DECIMALS = {"weight": 2, "utilisation": 3}  # any other column has 6


def readable(rows: list[Row]) -> str:
    """A line of headings and a line for each row, with None left blank."""
    columns = []
    for name in rows[0] if rows else ():
        cells = [str(name), *(_cell(row[name], DECIMALS.get(name, 6)) for row in rows)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) for cell in cells])
    return "\n".join(map(" ".join, zip(*columns, strict=True)))


def _cell(value: Any, decimals: int) -> str:
    if isinstance(value, float):
        # As pandas prints it, with room for a sign.
        return " " + np.format_float_positional(np.round(value, decimals), trim="0")
    return "" if value is None else str(value)
