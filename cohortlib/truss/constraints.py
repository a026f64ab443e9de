"""The constraints of a sizing problem: their order, their names, and what they cover."""

import numpy as np

from cohortlib.problem import Array
from cohortlib.truss.resistance import Resistance
from cohortlib.truss.stiffness import AXES, Stiffness


class Constraints:
    """For each load case in turn: one for each member, then one for each limited displacement.

    Args:
        stiffness: The truss's equations.
        limits: On displacement, shape (cases, nodes, axes); infinite where there is none.
    """

    def __init__(self, stiffness: Stiffness, limits: Array) -> None:
        self._member_count = len(stiffness.members)
        self._has_limit = np.isfinite(limits) & ~stiffness.fixed
        free_limits = limits.reshape(len(limits), -1)[:, stiffness.free]
        limited = np.flatnonzero(np.isfinite(free_limits).any(axis=0))
        #: The equations whose displacement has a limit in any case, in the order of the nodes.
        self._limited = limited[np.argsort(stiffness.free[limited])]
        self._limits = free_limits[:, None, self._limited]
        members = np.ones((len(limits), self._member_count), dtype=bool)
        #: Of every case's members and limited displacements, those with a limit in that case.
        self._kept = np.flatnonzero(np.hstack([members, np.isfinite(self._limits[:, 0])]))

    def displacement_ratios(self, u: Array) -> Array:
        """Displacement over limit, from (cases, designs, free) to (cases, designs, limited)."""
        return np.abs(u.take(self._limited, axis=2)) / self._limits

    def by_design(self, ratios: Array) -> Array:
        """From the shape (cases, designs, members + limited) to (designs, constraints)."""
        return ratios.swapaxes(0, 1).reshape(ratios.shape[1], -1).take(self._kept, axis=1)

    def names(self) -> list[str]:
        names = []
        for case, has_limit in enumerate(self._has_limit):
            for member in range(self._member_count):
                names.append(self._in_case(f"stress in member {member}", case))
            for node, axis in np.argwhere(has_limit):
                names.append(self._in_case(f"{AXES[axis]}-displacement of node {node}", case))
        return names

    def renamed(self, ratios: dict[str, Array]) -> dict[str, str]:
        """A new name for each member's constraint that a check other than stress governs.

        `ratios` has one design's demand over limit in each check, shape (cases, members).
        """
        checks = list(ratios)
        names = {}
        for (case, member), k in np.ndenumerate(np.argmax(list(ratios.values()), axis=0)):
            if checks[k] not in ("tension", "compression"):
                place = self._in_case(f"member {member}", case)
                names[f"stress in {place}"] = f"{checks[k]} of {place}"
        return names

    def _in_case(self, name: str, case: int) -> str:
        return name if len(self._has_limit) == 1 else f"{name}, case {case}"


def scope(
    resistance: Resistance,
    *,
    needs_radii: bool,
    has_radii: bool,
    limits_displacement: bool,
    tests_linearity: bool,
) -> str:
    """The checks that are made and those that are not, as a result or a verdict prints them."""
    checked = ["stress"]
    unchecked = []
    if resistance.curve is None:
        unchecked.append("buckling (it is turned off)")
    elif has_radii:
        checked.append(f"buckling ({resistance.formula})")
    elif needs_radii:
        unchecked.append("buckling (the sections have no radii of gyration)")
    else:
        checked.append("buckling (there is no strut)")
    if resistance.slenderness_limits:
        checked.append("slenderness")
    if limits_displacement:
        checked.append("displacement")
    else:
        unchecked.append("displacement (it has no limit)")
    if tests_linearity:
        checked.append("large deformation")
    else:
        unchecked.append("large deformation")
    return f"{', '.join(checked)}. Not checked: {', '.join([*unchecked, 'joints'])}."
