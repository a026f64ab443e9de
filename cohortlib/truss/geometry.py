"""Likely mistakes in the geometry of a truss."""

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array
from cohortlib.truss.stiffness import AXES

CLOSE = 1e-4  # of a member's length, which allows for rounded coordinates
_MOST_PAIRS = 5_000_000  # of a member and a node near it, beyond which none is looked at


def faults(nodes: Array, members: Array) -> list[str]:
    """A sentence for the first fault of each kind. Shapes are (nodes, axes) and (members, 2)."""
    spans = nodes[members[:, 1]] - nodes[members[:, 0]]
    found = (
        _coincident_nodes(nodes, spans),
        _unused_node(nodes, members),
        _doubled_member(members),
        _node_on_member(nodes, members, spans),
    )
    return [fault for fault in found if fault]


def _coincident_nodes(nodes: Array, spans: Array) -> str:
    distance, nearest = routines.nearest_two(nodes)
    crowded = distance[:, 1] <= CLOSE * np.median(np.linalg.norm(spans, axis=1))
    if not crowded.any():
        return ""
    first, second = sorted(nearest[crowded.argmax()])
    return f"Nodes {first} and {second} coincide, but are not one joint."


def _unused_node(nodes: Array, members: Array) -> str:
    unused = np.setdiff1d(np.arange(len(nodes)), members)
    return f"Node {unused[0]} has no member." if unused.size else ""


def _doubled_member(members: Array) -> str:
    earliest: dict[frozenset[int], int] = {}
    for member, ends in enumerate(members.tolist()):
        twin = earliest.setdefault(frozenset(ends), member)
        if twin != member:
            return f"Members {twin} and {member} join the same nodes, and share one bar's force."
    return ""


def _node_on_member(nodes: Array, members: Array, spans: Array) -> str:
    lengths = np.linalg.norm(spans, axis=1)
    middles = nodes[members].mean(axis=1)
    if not lengths.all() or routines.count_within(nodes, middles, lengths / 2).sum() > _MOST_PAIRS:
        return ""
    near = routines.within(nodes, middles, (0.5 - CLOSE) * lengths)
    bar = np.arange(len(members)).repeat([len(inside) for inside in near])
    node = np.concatenate(near).astype(int)
    touching = _across(nodes[node] - middles[bar], spans[bar]) < CLOSE
    if not touching.any():
        return ""
    k = touching.argmax()
    return f"Member {bar[k]} passes through node {node[k]} without being joined to it."


def _across(vectors: Array, spans: Array) -> Array:
    """The part of each vector that is at right angles to its member, over the member's length."""
    squared = (spans**2).sum(axis=-1)
    along = (vectors * spans).sum(axis=-1) / squared
    return np.linalg.norm(vectors - along[..., None] * spans, axis=-1) / np.sqrt(squared)


def flatness(nodes: Array, fixed: Array) -> list[str]:
    """A sentence, if a truss in three dimensions lies in a plane and can move out of it."""
    if nodes.shape[1] < 3 or np.linalg.matrix_rank(nodes - nodes[0], 1e-9 * np.ptp(nodes)) > 2:
        return []
    normal = np.linalg.svd(nodes - nodes[0], full_matrices=False)[2][-1]
    if (fixed @ np.abs(normal) > 1e-9).all():  # every node is held out of the plane
        return []
    unused = [AXES[axis] for axis in np.flatnonzero(np.ptp(nodes, axis=0) == 0)]
    remedy = f"drop {unused[0]} throughout" if unused else "use two coordinates"
    return [f"The truss is plane, and nothing holds it sideways: {remedy}."]
