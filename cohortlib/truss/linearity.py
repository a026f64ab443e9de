"""Whether a linear analysis holds, by one test of equilibrium on the deformed shape.

The linear analysis balances the loads on the shape that the truss had before it moved. On the
moved shape, the members pull in other directions, and some load is left over. If that would change
the forces by much, the analysis does not hold: a shallow arch, for one, snaps through.
"""

from typing import Any

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array
from cohortlib.truss.stiffness import Stiffness, dense_if_small

GREATEST_CORRECTION = 0.1  # as a share of the largest force at a joint
GREATEST_TURN = 0.1  # radians
NEGLIGIBLE = 0.01  # the share of the truss's largest force that any joint is taken to carry
SHOWN_FROM = 0.5  # of that limit, below which the test never governs a member


class Linearity:
    """The test, prepared for one truss."""

    def __init__(self, stiffness: Stiffness) -> None:
        self._stiffness = stiffness
        nodes, members = stiffness.nodes, stiffness.members
        self._spans = (nodes[members[:, 1]] - nodes[members[:, 0]]).T  # (axes, members)
        count = len(members)
        signs = np.repeat([-1.0, 1.0], count)
        rows = np.tile(np.arange(count), 2)
        #: Shape (members, nodes): -1 at the member's start, and 1 at its end.
        self._incidence = dense_if_small(
            routines.matrix(signs, rows, members.T.ravel(), (count, len(nodes)))
        )

    def ratios(self, areas: Array, u: Array) -> Array:
        """How near each member is to the limits of a linear analysis, where 1 is the limit.

        Solve K du = r, where r is the load left unbalanced once the members have turned. The
        ratio is the greater of the force that du adds, and of the turn, each over its limit.

        Args:
            areas: Shape (designs, groups).
            u: The linear displacements, shape (cases, designs, free degrees of freedom).

        Returns:
            Shape (cases, designs, members). A ratio below `SHOWN_FROM` is given as 0.
        """
        stiffness = self._stiffness
        movements = self._movements(u)
        forces = self._forces(areas, movements)
        moved = self._spans + movements
        directions = moved / np.linalg.norm(moved, axis=2, keepdims=True)
        turned = directions - self._spans / stiffness.lengths  # (cases, designs, axes, members)
        on_nodes = _times(forces[:, :, None] * turned, self._incidence).swapaxes(2, 3)
        unbalanced = -on_nodes.reshape(*u.shape[:2], -1)[:, :, stiffness.free]
        du = stiffness.displacements(areas, stiffness.modulus * unbalanced)
        corrections = np.abs(self._forces(areas, self._movements(du)))
        ratios = corrections / (GREATEST_CORRECTION * self._joint_forces(np.abs(forces)))
        ratios = np.maximum(ratios, np.linalg.norm(turned, axis=2) / GREATEST_TURN)
        return np.where(ratios < SHOWN_FROM, 0.0, ratios)

    def _movements(self, u: Array) -> Array:
        """How far each member's end moves from its start, shape (cases, designs, axes, members)."""
        return _times(self._stiffness.at_nodes(u).swapaxes(2, 3), self._incidence.T)

    def _forces(self, areas: Array, movements: Array) -> Array:
        """The linear axial forces over Young's modulus, shape (cases, designs, members)."""
        strains = (movements * self._spans).sum(axis=2) / self._stiffness.lengths**2
        return strains * areas[:, self._stiffness.group_of]

    def _joint_forces(self, forces: Array) -> Array:
        """For each member, the largest force at each of its two joints, and of those the less.

        A heavy part of the truss then cannot mask a light one. Both shapes are (cases, designs,
        members).
        """
        starts, ends = self._stiffness.members.T
        least = NEGLIGIBLE * forces.max(axis=2, keepdims=True) + 1e-300
        at_nodes = least.repeat(len(self._stiffness.nodes), axis=2)
        np.maximum.at(at_nodes.T, starts, forces.T)
        np.maximum.at(at_nodes.T, ends, forces.T)
        return np.minimum(at_nodes[:, :, starts], at_nodes[:, :, ends])


def _times(array: Array, matrix: Any) -> Array:
    """The product along the last axis, with a matrix that may be sparse."""
    return (array.reshape(-1, array.shape[-1]) @ matrix).reshape(*array.shape[:-1], -1)
