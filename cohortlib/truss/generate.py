"""Trusses of any size, made by rule."""

import numpy as np

from cohortlib import checks
from cohortlib.truss.structure import Truss


def tower(storeys: int, storeys_per_tier: int = 3) -> Truss:
    """A square steel lattice tower under wind, with 18 members a storey (N, mm, kg).

    Each tier has four groups: legs, face diagonals, beams and plan bracing. Storeys are
    3 m high and 6 m wide. Wind blows square on in one load case and diagonally in the
    other, and the top may sway by 1/300 of the height.
    """
    storeys = checks.whole("storeys", storeys, 1)
    per_tier = checks.whole("storeys_per_tier", storeys_per_tier, 1)
    corners = 3000.0 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    nodes = [(x, y, 3000.0 * level) for level in range(storeys + 1) for x, y in corners]
    sides = [(corner, (corner + 1) % 4) for corner in range(4)]
    kinds = (
        [(a, a + 4) for a, _ in sides],
        [(a, b + 4) for a, b in sides] + [(b, a + 4) for a, b in sides],
        [(a + 4, b + 4) for a, b in sides],
        [(4, 6), (5, 7)],
    )
    members: list[tuple[int, int]] = []
    groups: dict[tuple[int, int], list[int]] = {}
    for storey in range(storeys):
        for kind, pairs in enumerate(kinds):
            group = groups.setdefault((storey // per_tier, kind), [])
            group.extend(range(len(members), len(members) + len(pairs)))
            members.extend((4 * storey + a, 4 * storey + b) for a, b in pairs)
    above_ground = range(4, len(nodes))
    winds = ([2000.0, 0.0, -5000.0], [1500.0, 1500.0, -5000.0])
    return Truss(
        nodes=nodes,
        members=members,
        groups=list(groups.values()),
        supports=[{"node": node, "axes": [0, 1, 2]} for node in range(4)],
        load_cases=[[{"node": node, "force": wind} for node in above_ground] for wind in winds],
        E=210_000.0,
        density=7.85e-6,
        stress_limit=160.0,
        displacement_limit={"value": 10.0 * storeys, "nodes": above_ground[-4:], "axes": [0, 1]},
        sections=np.round(np.geomspace(200, 100_000, 64)),
        units={"length": "mm", "area": "mm^2", "force": "N", "stress": "MPa", "weight": "kg"},
    )
