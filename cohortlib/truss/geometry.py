"""Slips in the geometry of a truss, named for what they are."""

import numpy as np

from cohortlib.numerics import routines
from cohortlib.problem import Array
from cohortlib.truss.stiffness import AXES

CLOSE = 1e-4  # of a member's length, which allows for rounded coordinates
_MOST_PAIRS = 5_000_000  # of a member and a node near it, beyond which none is looked at


def faults(nodes: Array, members: Array) -> list[str]:
    """At most one of each kind."""
    found = []
    span = nodes[members[:, 1]] - nodes[members[:, 0]]
    lengths = np.linalg.norm(span, axis=1)
    distance, nearest = routines.nearest_two(nodes)
    crowded = distance[:, 1] <= CLOSE * np.median(lengths)
    if crowded.any():
        first, second = sorted(nearest[crowded.argmax()])
        found.append(f"Nodes {first} and {second} coincide, but are not one joint.")
    unused = np.setdiff1d(np.arange(len(nodes)), members)
    if unused.size:
        found.append(f"Node {unused[0]} has no member.")
    earliest: dict[frozenset[int], int] = {}
    for member, ends in enumerate(members.tolist()):
        twin = earliest.setdefault(frozenset(ends), member)
        if twin != member:
            found.append(
                f"Members {twin} and {member} join the same nodes, and share one bar's force."
            )
            break
    middles = nodes[members].mean(axis=1)
    pairs = routines.count_within(nodes, middles, lengths / 2).sum()
    if not lengths.all() or pairs > _MOST_PAIRS:
        return found
    near = routines.within(nodes, middles, (0.5 - CLOSE) * lengths)
    bar = np.arange(len(members)).repeat([len(inside) for inside in near])
    node = np.concatenate(near).astype(int)
    touching = _across(nodes[node] - middles[bar], span[bar]) < CLOSE
    if touching.any():
        k = touching.argmax()
        found.append(f"Member {bar[k]} passes through node {node[k]} without being joined to it.")
    return found


def _across(vectors: Array, spans: Array) -> Array:
    """The part of each vector that is at right angles to its member, over the member's length."""
    squared = (spans**2).sum(axis=-1)
    along = (vectors * spans).sum(axis=-1) / squared
    return np.linalg.norm(vectors - along[..., None] * spans, axis=-1) / np.sqrt(squared)


def flatness(nodes: Array, fixed: Array) -> list[str]:
    """Why a truss that is a mechanism may be one."""
    if nodes.shape[1] < 3 or np.linalg.matrix_rank(nodes - nodes[0], 1e-9 * np.ptp(nodes)) > 2:
        return []
    normal = np.linalg.svd(nodes - nodes[0], full_matrices=False)[2][-1]
    if (fixed @ np.abs(normal) > 1e-9).all():  # every node is held out of the plane
        return []
    unused = [AXES[axis] for axis in np.flatnonzero(np.ptp(nodes, axis=0) == 0)]
    remedy = f"drop {unused[0]} throughout" if unused else "use two coordinates"
    return [f"The truss is plane, and nothing holds it sideways: {remedy}."]
