"""The linear response of a truss to its loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array
from cohortlib.truss.stiffness import Stiffness, dense_if_small


@dataclass
class Analysis:
    """The response of a truss. For several designs, each field gains a first axis.

    Attributes:
        weight: Density times volume.
        displacements: By load case, node and axis.
        forces: Axial force by load case and member; tension is positive.
        stresses: Force over area.
        reactions: What the supports exert on the truss, by load case, node and axis.
        utilisation: The largest ratio of demand to limit, over all of a member's checks.
    """

    weight: Array
    displacements: Array
    forces: Array
    stresses: Array
    reactions: Array
    utilisation: Array


class Statics:
    """A truss under its load cases, prepared for any areas.

    Args:
        stiffness: The truss's equations.
        loads: Shape (cases, nodes, axes).
        force_factor: From the unit of force to that of stress times area.
        own_weight: As `lumped_weight` gives it, or None to leave it out.
    """

    def __init__(
        self, stiffness: Stiffness, loads: Array, force_factor: float, own_weight: Any
    ) -> None:
        self._stiffness = stiffness
        self._loads = loads
        self._force_factor = force_factor
        self._own_weight = own_weight
        self._free_loads = loads.reshape(len(loads), -1)[:, stiffness.free]
        stretch = stiffness.elongation[:, stiffness.free]
        #: Stresses from displacements, shape (free, members).
        self._stress_matrix = dense_if_small(stretch.T * (stiffness.modulus / stiffness.lengths))

    def solve(self, areas: Array) -> tuple[Array, Array]:
        """The displacements and the stresses for `areas` of the shape (designs, groups).

        Their shapes are (cases, designs, free degrees of freedom) and (cases, designs, members).
        """
        if not areas.min() > 0 or not areas.max() < np.inf:
            row, group = np.argwhere(~(np.isfinite(areas) & (areas > 0)))[0]
            raise ValueError(f"Group {group} has area {areas[row, group]}; it must be positive.")
        loads = self._free_loads
        if self._own_weight is not None:
            loads = loads[:, None] + (areas @ self._own_weight)[:, self._stiffness.free]
        u = self._stiffness.displacements(areas, loads * self._force_factor)
        stresses = u.reshape(-1, u.shape[2]) @ self._stress_matrix
        return u, stresses.reshape(*u.shape[:2], -1)

    def forces(self, areas: Array, stresses: Array) -> Array:
        """The axial forces, in the shape of `stresses`, which is (cases, designs, members)."""
        return stresses * areas[:, self._stiffness.group_of] / self._force_factor

    def reactions(self, areas: Array, forces: Array) -> Array:
        """What the supports add to balance `forces`, shape (cases, designs, nodes, axes)."""
        stiffness = self._stiffness
        resisted = forces.reshape(-1, forces.shape[2]) @ stiffness.elongation
        reactions = resisted.reshape(*forces.shape[:2], *stiffness.nodes.shape)
        reactions = reactions - self._loads[:, None]
        if self._own_weight is not None:
            reactions -= (areas @ self._own_weight).reshape(len(areas), *stiffness.nodes.shape)
        return np.where(stiffness.fixed, reactions, 0.0)

    def may_have_struts(self) -> bool:
        """False only if no member is in compression, whatever the areas."""
        stiffness = self._stiffness
        if len(stiffness.members) > len(stiffness.free) or self._own_weight is not None:
            return True
        # The truss is statically determinate, so every design has the forces of this one.
        _, stresses = self.solve(np.ones((1, stiffness.group_of.max() + 1)))
        return bool(stresses.min() < -1e-9 * np.abs(stresses).max())


def lumped_weight(stiffness: Stiffness, density: float, gravity: Sequence[float]) -> Any:
    """The loads from a unit area of each group, with half of a member's weight at either end.

    The shape is (groups, nodes * axes), and the matrix may be sparse.
    """
    group_of = stiffness.group_of
    halves = (density * stiffness.lengths / 2).repeat(2)
    shape = (len(stiffness.nodes), group_of.max() + 1)
    on_nodes = routines.matrix(halves, stiffness.members.ravel(), group_of.repeat(2), shape).T
    node, axis = np.divmod(np.arange(stiffness.nodes.size), len(gravity))
    return dense_if_small(on_nodes[:, node] * np.asarray(gravity)[axis])
