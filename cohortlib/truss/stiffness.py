"""The direct stiffness method, for many sets of areas at once."""

from typing import Any

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array

AXES = "xyz"
LARGEST_BAND = 30_000_000
# The numbers solved in one call. More would leave the processor's cache, and run slower.
_CHUNK = 60_000


class Mechanism(ValueError):
    """The truss can move without stretching any member."""


def member_geometry(nodes: Array, members: Array) -> tuple[Array, Array]:
    """Each member's length, and its stretch b per unit movement of its two ends.

    `nodes` is (nodes, axes) and `members` is (members, 2). The lengths are (members,), and b is
    (members, 2 * axes), with the start's axes first.
    """
    span = nodes[members[:, 1]] - nodes[members[:, 0]]
    lengths = np.linalg.norm(span, axis=1)
    vanishing = lengths <= 1e-12 * lengths.max()
    if vanishing.any():
        member = vanishing.argmax()
        start, end = members[member]
        raise ValueError(f"Member {member} has zero length: nodes {start} and {end} coincide.")
    direction = span / lengths[:, None]
    return lengths, np.hstack([-direction, direction])


def element_stiffness(b: Array, axial: Array) -> Array:
    """k = (EA/L) b b^T for each member, given `axial` = EA/L.

    `b` is (members, 2 * axes), `axial` is (members,), and k is (members, 2 * axes, 2 * axes).
    """
    return axial[:, None, None] * b[:, :, None] * b[:, None, :]


def dense_if_small(matrix: Any) -> Any:
    """Skipping the zeros of a matrix pays only when it is large."""
    if isinstance(matrix, np.ndarray):
        return matrix
    matrix = matrix.tocsc()
    return matrix.toarray() if matrix.shape[0] * matrix.shape[1] <= _CHUNK else matrix


class Stiffness:
    """The equations K u = F of one truss, prepared for any areas.

    Free degrees of freedom are renumbered to keep K in a narrow band. K is linear in the
    areas, so assembly is one matrix product; and the bands of many designs are solved in
    one call. Where SciPy is missing, that call fills in the whole of each K.

    Attributes:
        nodes: Coordinates, shape (nodes, axes).
        members: The two nodes of each, shape (members, 2).
        fixed: Whether each direction is held, shape (nodes, axes).
        group_of: Each member's group, shape (members,).
        lengths: Shape (members,).
        free: The degree of freedom (node * axes + axis) of each equation, shape (free,).
        elongation: Gives elongations from displacements, and its transpose gives nodal forces
            from member forces. Its shape is (members, nodes * axes), and it may be sparse.
    """

    def __init__(
        self, nodes: Array, members: Array, fixed: Array, group_of: Array, modulus: float
    ) -> None:
        self.nodes = nodes
        self.members = members
        self.fixed = fixed
        self.group_of = group_of
        self.modulus = modulus
        self.dimension = dimension = nodes.shape[1]
        self.lengths, b = member_geometry(nodes, members)
        dofs = (members[:, :, None] * dimension + np.arange(dimension)).reshape(len(members), -1)
        rows = np.repeat(np.arange(len(members)), 2 * dimension)
        self.elongation = routines.matrix(b.ravel(), rows, dofs.ravel(), (len(members), nodes.size))
        self.free = _narrow_order(members, len(nodes), dimension, fixed)
        if not self.free.size:
            raise ValueError("supports fix every node, so there is nothing to analyse.")

        # Entry (i, j) of K gets a term from each member that has both of those equations.
        equation = np.full(nodes.size, -1)
        equation[self.free] = np.arange(len(self.free))
        i, j = np.broadcast_arrays(equation[dofs][:, :, None], equation[dofs][:, None, :])
        stored = (j >= 0) & (i >= j)  # K is symmetric: its lower half is enough
        member = np.nonzero(stored)[0]
        i, j = i[stored], j[stored]
        self.band_width = int((i - j).max(initial=0)) + 1
        size = len(self.free) * self.band_width
        if size > LARGEST_BAND:
            raise ValueError(
                f"The truss is too large: its stiffness band holds {size:,} numbers, "
                f"and the limit is {LARGEST_BAND:,}."
            )
        place = j * self.band_width + (i - j)

        shape_only = element_stiffness(b, np.ones(len(members)))[stored]
        self._refuse_mechanism(np.bincount(place, shape_only, minlength=size))
        per_unit_area = element_stiffness(b, modulus / self.lengths)[stored]
        shape = (group_of.max() + 1, size)
        assembly = routines.matrix(per_unit_area, group_of[member], place, shape)
        self._assembly = dense_if_small(assembly)  # (groups, free * band_width)

    def displacements(self, areas: Array, loads: Array) -> Array:
        """Solve K u = F for each design and each load case.

        `areas` is (designs, groups). `loads` and u are (cases, designs, free degrees of freedom).
        Loads that are the same for all designs may leave out that axis.
        """
        step = max(1, _CHUNK // self._assembly.shape[1])
        if len(areas) > step:
            pieces = [slice(start, start + step) for start in range(0, len(areas), step)]
            parts = [
                self.displacements(areas[p], loads if loads.ndim == 2 else loads[:, p])
                for p in pieces
            ]
            return np.concatenate(parts, axis=1)
        bands = (areas @ self._assembly).reshape(len(areas), -1, self.band_width)
        forces = loads[:, None].repeat(len(areas), axis=1) if loads.ndim == 2 else loads.copy()
        u, failed_at = routines.solve_bands(bands, forces)
        if failed_at is not None:
            node = self.free[failed_at] // self.dimension
            raise ValueError(f"The areas differ too widely to solve for node {node}.")
        return u

    def at_nodes(self, u: Array) -> Array:
        """From the shape (..., free) to (..., nodes, axes), with zeros at the supports."""
        everywhere = np.zeros((*u.shape[:-1], self.nodes.size))
        everywhere[..., self.free] = u
        return everywhere.reshape(*u.shape[:-1], *self.nodes.shape)

    def _refuse_mechanism(self, band: Array) -> None:
        """Find the softest motion by inverse iteration, and refuse if it stretches no member.

        `band` is that of K with every EA/L = 1, in the shape (free * band_width,).
        """
        band = band.reshape(-1, self.band_width).astype(float)
        band[:, 0] += 1e-13 * max(band[:, 0].max(), 1.0)
        solve = routines.band_solver(band)
        motion = np.cos(np.arange(len(self.free)) ** 2.0 + 1)  # a start with no symmetry
        for _ in range(12):
            motion = solve(motion)
            motion /= np.linalg.norm(motion)
        if not np.linalg.norm(self.elongation[:, self.free] @ motion) > 1e-8:
            node, axis = divmod(int(self.free[np.abs(motion).argmax()]), self.dimension)
            raise Mechanism(
                f"The truss is a mechanism: node {node} can move along {AXES[axis]} without "
                "stretching any member. Add a member or a support."
            )


def _narrow_order(members: Array, node_count: int, dimension: int, fixed: Array) -> Array:
    """The free degrees of freedom, shape (free,), in an order that keeps K's band narrow.

    That is the nodes' own order or the reverse Cuthill-McKee order, whichever is narrower.
    """
    orders = [np.arange(node_count), routines.narrow_order(members, node_count)]
    moves: Array = np.any(~fixed, axis=1)
    coupling = members[moves[members].all(axis=1)]  # a member to a support widens no band

    def band(order: Array) -> int:
        number = moves[order].cumsum()[order.argsort()]
        return int(np.ptp(number[coupling], axis=1).max(initial=0))

    order = min(orders, key=band)
    dofs = (order[:, None] * dimension + np.arange(dimension)).ravel()
    return dofs[~fixed.ravel()[dofs]]
