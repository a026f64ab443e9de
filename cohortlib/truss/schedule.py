"""The answer that an engineer wants: a line for each group of members."""

from typing import TYPE_CHECKING, Any

import numpy as np

from cohortlib.problem import Array
from cohortlib.truss.stiffness import AXES

if TYPE_CHECKING:
    import pandas as pd


def tabulate(
    areas: Array,
    names: list[str],
    weights: Array,
    group_of: Array,
    checks: dict[str, Array],
    sway: Array,
) -> "pd.DataFrame":
    """`checks` holds ratios by load case and member, and `sway` by load case, node and axis."""
    import pandas as pd  # here, so that solving a truss does not load it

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
    table = pd.DataFrame([*rows, whole]).astype({"load case": "Int64"})
    return table if any(names) else table.drop(columns="section")
