"""Whether a linear analysis holds, by one test of equilibrium on the deformed shape.

The linear analysis balances the loads on the shape that the truss had before it moved. On the
moved shape, the members pull in other directions, and some load is left over. If that would move
the truss by much more, the analysis does not hold: a shallow arch, for one, snaps through.
"""

from typing import Any

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array
from cohortlib.truss.stiffness import Stiffness, dense_if_small

GREATEST_CORRECTION = 0.1  # as a share of the largest distortion of any member
SHOWN_FROM = 0.5  # of that limit, below which the test never governs a member


class Linearity:
    """The test, prepared for one truss."""

    def __init__(
        self, nodes: Array, members: Array, group_of: Array, stiffness: Stiffness, modulus: float
    ) -> None:
        self._stiffness, self._group_of, self._modulus = stiffness, group_of, modulus
        self._spans = (nodes[members[:, 1]] - nodes[members[:, 0]]).T
        count = len(members)
        signs, rows = np.repeat([-1.0, 1.0], count), np.tile(np.arange(count), 2)
        #: By member and node: -1 at the member's start, and 1 at its end.
        self._ends = dense_if_small(
            routines.matrix(signs, rows, members.T.ravel(), (count, len(nodes)))
        )

    def ratios(self, areas: Array, loads: Array, u: Array) -> Array:
        """Each member's correction over its limit, by (case, design, member).

        `loads` and the displacements `u` are as in `Stiffness.displacements`.
        """
        lengths = self._stiffness.lengths
        movements = self._movements(u)
        spans = self._spans + movements
        stretched = _norms(spans)
        forces = self._modulus * areas[:, self._group_of] * (stretched / lengths - 1)
        pulls = spans * (forces / stretched)[:, :, None]
        on_nodes = _times(pulls, self._ends).swapaxes(2, 3)
        held = on_nodes.reshape(*u.shape[:2], -1)[:, :, self._stiffness.free]
        left_over = (loads[:, None] if loads.ndim == 2 else loads) - held
        corrections = _norms(self._movements(self._stiffness.displacements(areas, left_over)))
        largest = (_norms(movements) / lengths).max(axis=2, keepdims=True)
        # The floor keeps rounding error in the lengths from counting, under a negligible load.
        ratios = corrections / lengths / (GREATEST_CORRECTION * np.maximum(largest, 1e-9))
        return np.where(ratios < SHOWN_FROM, 0.0, ratios)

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


def _norms(vectors: Array) -> Array:
    return np.sqrt((vectors**2).sum(axis=2))
