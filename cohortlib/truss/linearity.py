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

    def __init__(self, nodes: Array, members: Array, group_of: Array, stiffness: Stiffness) -> None:
        self._members, self._group_of, self._stiffness = members, group_of, stiffness
        self._spans = (nodes[members[:, 1]] - nodes[members[:, 0]]).T
        count = len(members)
        signs, rows = np.repeat([-1.0, 1.0], count), np.tile(np.arange(count), 2)
        #: By member and node: -1 at the member's start, and 1 at its end.
        self._ends = dense_if_small(
            routines.matrix(signs, rows, members.T.ravel(), (count, len(nodes)))
        )

    def ratios(self, areas: Array, u: Array) -> Array:
        """Each member's correction over its limit, by (case, design, member).

        The displacements `u` are as `Stiffness.displacements` gives them.
        """
        stiffness, movements = self._stiffness, self._movements(u)
        forces = self._forces(areas, movements)
        moved = self._spans + movements
        turned = (
            moved / np.linalg.norm(moved, axis=2, keepdims=True) - self._spans / stiffness.lengths
        )
        on_nodes = _times(forces[:, :, None] * turned, self._ends).swapaxes(2, 3)
        left_over = -on_nodes.reshape(*u.shape[:2], -1)[:, :, stiffness.free]
        further = stiffness.displacements(areas, stiffness.modulus * left_over)
        corrections = np.abs(self._forces(areas, self._movements(further)))
        ratios = corrections / (GREATEST_CORRECTION * self._at_the_quieter_end(np.abs(forces)))
        ratios = np.maximum(ratios, np.linalg.norm(turned, axis=2) / GREATEST_TURN)
        return np.where(ratios < SHOWN_FROM, 0.0, ratios)

    def _forces(self, areas: Array, movements: Array) -> Array:
        """By the linear analysis, over Young's modulus."""
        strains = (movements * self._spans).sum(axis=2) / self._stiffness.lengths**2
        return strains * areas[:, self._group_of]

    def _at_the_quieter_end(self, forces: Array) -> Array:
        """The largest force at a member's joint, so that a heavy part cannot mask a light one."""
        least = NEGLIGIBLE * forces.max(axis=2, keepdims=True) + 1e-300
        at_nodes = least.repeat(self._ends.shape[1], axis=2)
        for ends in self._members.T:
            np.maximum.at(at_nodes.T, ends, forces.T)
        return np.minimum(*(at_nodes[:, :, ends] for ends in self._members.T))

    def _movements(self, u: Array) -> Array:
        """How far each member's end moves from its start, by (case, design, axis, member)."""
        dimension, node_count = len(self._spans), self._ends.shape[1]
        moved = np.zeros((*u.shape[:2], node_count * dimension))
        moved[:, :, self._stiffness.free] = u
        by_axis = moved.reshape(*u.shape[:2], node_count, dimension).swapaxes(2, 3)
        return _times(by_axis, self._ends.T)


def _times(array: Array, matrix: Any) -> Array:
    """The product along the last axis, with a matrix that may be sparse."""
    return (array.reshape(-1, array.shape[-1]) @ matrix).reshape(*array.shape[:-1], -1)
