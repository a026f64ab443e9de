"""What governs each group of members: the rows of a schedule, which need no pandas."""

import json
from typing import Any

import numpy as np

from cohortlib.problem import Array
from cohortlib.truss.stiffness import AXES

Row = dict[str, Any]
DECIMALS = {"weight": 2, "utilisation": 3}


def rows(
    areas: Array,
    names: list[str],
    weights: Array,
    group_of: Array,
    checks: dict[str, Array],
    sway: Array,
) -> list[Row]:
    """`checks` holds ratios by load case and member, and `sway` by load case, node and axis."""
    ratios, found = np.array(list(checks.values())), []
    for group, area in enumerate(areas):
        members = np.flatnonzero(group_of == group)
        own = ratios[:, :, members]
        check, case, k = map(int, np.unravel_index(own.argmax(), own.shape))
        row: Row = {"group": f"A{group}", "section": names[group], "area": area}
        row |= {"members": len(members), "weight": weights[group], "utilisation": own.max()}
        found.append(
            row | {"check": list(checks)[check], "at": f"member {members[k]}", "load case": case}
        )
    whole = {"group": "all", "section": "", "members": len(group_of), "weight": weights.sum()}
    if sway.any():
        case, node, axis = map(int, np.unravel_index(sway.argmax(), sway.shape))
        whole |= {"utilisation": sway.max(), "check": f"{AXES[axis]}-displacement"}
        whole |= {"at": f"node {node}", "load case": case}
    found.append(whole)
    if not any(names):
        for row in found:
            del row["section"]
    return found


class PlainSchedule:
    """A schedule where pandas is missing. It can be printed, and `rows` lists its lines."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = [dict.fromkeys(rows[0]) | row for row in rows]

    def readable(self) -> str:
        """As text, rounded, and blank where there is nothing to say."""
        columns = []
        for name in self.rows[0]:
            cells = [name, *(_text(row[name], DECIMALS.get(name, 6)) for row in self.rows)]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) for cell in cells])
        return "\n".join(map(" ".join, zip(*columns, strict=True)))

    __repr__ = readable

    def to_json(self, orient: str = "records") -> str:
        if orient != "records":
            raise ValueError(f"Without pandas, orient must be 'records', not {orient!r}.")
        return json.dumps(self.rows)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"Without pandas, a schedule has no {name!r}. Use its rows.")


def _text(value: Any, decimals: int) -> str:
    if isinstance(value, float):
        # As pandas prints it, with room for a sign.
        return " " + np.format_float_positional(np.round(value, decimals), trim="0")
    return "" if value is None else str(value)
