"""The answer that an engineer wants: a line for each group of members."""

from typing import Any

import numpy as np
import pandas as pd

from cohortlib.problem import Array
from cohortlib.sections.tables import inert
from cohortlib.truss.stiffness import AXES


class Schedule(pd.DataFrame):
    """A table whose CSV is safe to open in a spreadsheet."""

    @property
    def _constructor(self) -> type["Schedule"]:
        return Schedule

    def to_csv(self, *args: Any, encoding: str = "utf-8-sig", **options: Any) -> Any:
        """With the byte-order mark that Excel needs."""
        return inert(pd.DataFrame(self)).to_csv(*args, encoding=encoding, **options)

    def readable(self) -> str:
        """As text, rounded, and blank where there is nothing to say."""
        cells = self.round({"weight": 2, "utilisation": 3}).astype(object)
        cells[cells.isna()] = ""  # in pandas 2.2, fillna would warn of downcasting
        return cells.to_string(index=False)


def tabulate(
    areas: Array,
    names: list[str],
    weights: Array,
    group_of: Array,
    checks: dict[str, Array],
    sway: Array,
) -> Schedule:
    """`checks` holds ratios by load case and member, and `sway` by load case, node and axis."""
    ratios, rows = np.array(list(checks.values())), []
    for group, area in enumerate(areas):
        members = np.flatnonzero(group_of == group)
        own = ratios[:, :, members]
        check, case, k = np.unravel_index(own.argmax(), own.shape)
        row: dict[str, Any] = {"group": f"A{group}", "section": names[group], "area": area}
        row |= {"members": len(members), "weight": weights[group], "utilisation": own.max()}
        rows.append(
            row | {"check": list(checks)[check], "at": f"member {members[k]}", "load case": case}
        )
    whole = {"group": "all", "section": "", "members": len(group_of), "weight": weights.sum()}
    if sway.any():
        case, node, axis = np.unravel_index(sway.argmax(), sway.shape)
        whole |= {"utilisation": sway.max(), "check": f"{AXES[axis]}-displacement"}
        whole |= {"at": f"node {node}", "load case": case}
    table = Schedule([*rows, whole]).astype({"load case": "Int64"})
    return table if any(names) else table.drop(columns="section")
