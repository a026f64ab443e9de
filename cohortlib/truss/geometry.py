"""Slips in the geometry of a truss, named for what they are."""

import numpy as np
from scipy.spatial import KDTree

from cohortlib.problem import Array
from cohortlib.truss.stiffness import AXES

CLOSE = 1e-4  # of a member's length, which allows for rounded coordinates
LARGE_ROTATION = 0.1  # radians, beyond which a member's turning changes the equilibrium
_MOST_PAIRS = 5_000_000  # of a member and a node near it, beyond which none is looked at


def slips(nodes: Array, members: Array) -> list[str]:
    """At most one of each kind."""
    found, tree = [], KDTree(nodes)
    span = nodes[members[:, 1]] - nodes[members[:, 0]]
    lengths = np.linalg.norm(span, axis=1)
    distance, nearest = (
        tree.query(nodes, k=2) if len(nodes) > 1 else (np.ones((1, 2)), np.zeros((1, 2)))
    )
    for node in np.flatnonzero(distance[:, 1] <= CLOSE * np.median(lengths))[:1]:
        first, second = sorted(nearest[node])
        found.append(f"Nodes {first} and {second} coincide, but are not one joint.")
    for node in np.setdiff1d(np.arange(len(nodes)), members)[:1]:
        found.append(f"Node {node} has no member.")
    _, earliest, same = np.unique(np.sort(members), axis=0, return_index=True, return_inverse=True)
    for member in np.flatnonzero(earliest[same.ravel()] != np.arange(len(members)))[:1]:
        twin = earliest[same.ravel()[member]]
        found.append(f"Members {twin} and {member} join the same nodes, and share one bar's force.")
    middles = nodes[members].mean(axis=1)
    if (
        lengths.all()
        and tree.query_ball_point(middles, lengths / 2, return_length=True).sum() <= _MOST_PAIRS
    ):
        near = tree.query_ball_point(middles, (0.5 - CLOSE) * lengths)
        member = np.arange(len(members)).repeat([len(inside) for inside in near])
        node = np.concatenate(list(near)).astype(int)
        aside = _across(nodes[node] - middles[member], span[member])
        for k in np.flatnonzero(aside < CLOSE)[:1]:
            found.append(
                f"Member {member[k]} passes through node {node[k]} without being joined to it."
            )
    return found


def _across(vectors: Array, spans: Array) -> Array:
    """The part of each vector that is at right angles to its member, over the member's length."""
    squared = (spans**2).sum(axis=-1)
    along = (vectors * spans).sum(axis=-1) / squared
    return np.linalg.norm(vectors - along[..., None] * spans, axis=-1) / np.sqrt(squared)


def flatness(nodes: Array) -> list[str]:
    """Why a truss that is a mechanism may be one."""
    if nodes.shape[1] < 3 or np.linalg.matrix_rank(nodes - nodes[0], 1e-9 * np.ptp(nodes)) > 2:
        return []
    unused = [AXES[axis] for axis in np.flatnonzero(np.ptp(nodes, axis=0) == 0)]
    remedy = f"drop {unused[0]} throughout" if unused else "use two coordinates"
    return [f"The truss is plane, and nothing holds it sideways: {remedy}."]


def large_movements(nodes: Array, members: Array, displacements: Array) -> list[str]:
    """A caution if some member turns so far that a linear analysis says nothing about it."""
    first, second = members.T
    turns = _across(
        displacements[:, second] - displacements[:, first], nodes[second] - nodes[first]
    )
    case, member = np.unravel_index(turns.argmax(), turns.shape)
    if turns[case, member] < LARGE_ROTATION:
        return []
    moves = np.linalg.norm(displacements[case, members[member]], axis=1)
    return [
        f"Node {members[member, moves.argmax()]} moves by {moves.max():.4g}, which is "
        f"{turns[case, member]:.2g} times the length of member {member}, so the linear analysis "
        "is meaningless. The truss is nearly a mechanism (is that node all but in line with its "
        "neighbours?), or its units do not agree."
    ]
