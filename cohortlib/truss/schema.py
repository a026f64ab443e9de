"""Checks on each key of a truss. Every error names the key and the entry at fault."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.sections.catalogue import MOST_SECTIONS
from cohortlib.truss.stiffness import AXES

MOST = {"nodes": 20_000, "members": 50_000, "load_cases": 100, "sections": MOST_SECTIONS}
MOST["displacement_limit"] = 1_000


def entries(key: str, value: Any, may_be_empty: bool = False) -> Sequence[Any]:
    if not isinstance(value, list | tuple | range | np.ndarray):
        raise ValueError(f"{key} must be a list, not {value!r:.60}.")
    if not len(value) and not may_be_empty:
        raise ValueError(f"{key} is empty.")
    if len(value) > MOST.get(key, np.inf):
        raise ValueError(f"{key} has {len(value):,} entries, and the limit is {MOST[key]:,}.")
    return list(value)


def record(key: str, value: Any, required: Sequence[str], optional: Sequence[str] = ()) -> Any:
    if not isinstance(value, Mapping):
        raise ValueError(f"{key} must have the keys {', '.join(required)}, but is {value!r:.60}.")
    for name in value:
        if name not in (*required, *optional):
            raise ValueError(f"In {key}: {checks.unknown('key', name, [*required, *optional])}")
    for name in required:
        if value.get(name) is None:
            raise ValueError(f"The key {name!r} is missing from {key}.")
    return value


def index(key: str, value: Any, count: int, kind: str) -> int:
    number = checks.whole(key, value, 0)
    if number >= count:
        raise ValueError(
            f"{key} names {kind} {number}, but they are numbered from 0 to {count - 1}."
        )
    return number


def vector(key: str, value: Any, dimension: int) -> list[float]:
    numbers = [checks.finite(f"{key}[{i}]", v) for i, v in enumerate(entries(key, value))]
    if len(numbers) != dimension:
        raise ValueError(f"{key} has {len(numbers)} numbers, but the truss is {dimension}-D.")
    return numbers


def positives(key: str, value: Any) -> Array:
    return np.array([checks.positive(f"{key}[{i}]", v) for i, v in enumerate(entries(key, value))])


def stress_limit(key: str, own: float | None, shared: float | None) -> float:
    if own is None and shared is None:
        raise ValueError(f"The key 'stress_limit' is missing, and so is {key!r}.")
    return checks.positive(key, shared if own is None else own)


def axes(key: str, value: Any, dimension: int) -> list[int]:
    by_letter = [list(AXES).index(v) if v in list(AXES) else v for v in entries(key, value)]
    return [index(key, axis, dimension, "axis") for axis in by_letter]


def nodes(value: Any) -> Array:
    rows = entries("nodes", value)
    dimension = len(entries("nodes[0]", rows[0]))
    if dimension not in (2, 3):
        raise ValueError(f"nodes[0] has {dimension} coordinates, but a node needs 2 or 3.")
    return np.array([vector(f"nodes[{i}]", row, dimension) for i, row in enumerate(rows)])


def members(value: Any, node_count: int) -> Array:
    pairs = []
    for i, pair in enumerate(entries("members", value)):
        key = f"members[{i}]"
        if len(entries(key, pair)) != 2:
            raise ValueError(f"{key} must name two nodes, not {pair!r:.60}.")
        pairs.append([index(key, node, node_count, "node") for node in pair])
    return np.array(pairs)


def group_of(value: Any, member_count: int) -> Array:
    """The group of each member."""
    if value is None:
        return np.arange(member_count)
    groups = np.full(member_count, -1)
    for group, listed in enumerate(entries("groups", value)):
        for entry in entries(f"groups[{group}]", listed):
            member = index(f"groups[{group}]", entry, member_count, "member")
            if groups[member] >= 0:
                raise ValueError(
                    f"Member {member} is in both groups[{groups[member]}] and groups[{group}]."
                )
            groups[member] = group
    if groups.min() < 0:
        raise ValueError(f"Member {groups.argmin()} is in none of the groups.")
    return groups


def fixed(value: Any, shape: tuple[int, ...]) -> Array:
    """Which directions of which nodes are held."""
    held = np.zeros(shape, dtype=bool)
    for i, support in enumerate(entries("supports", value)):
        key = f"supports[{i}]"
        record(key, support, ["node", "axes"])
        node = index(f"{key}.node", support["node"], shape[0], "node")
        held[node, axes(f"{key}.axes", support["axes"], shape[1])] = True
    return held


def loads(value: Any, shape: tuple[int, ...]) -> Array:
    """The force on every node in every case. Forces on one node add up."""
    cases = entries("load_cases", value)
    forces = np.zeros((len(cases), *shape))
    for case, listed in enumerate(cases):
        for i, load in enumerate(entries(f"load_cases[{case}]", listed)):
            key = f"load_cases[{case}][{i}]"
            record(key, load, ["node", "force"])
            node = index(f"{key}.node", load["node"], shape[0], "node")
            forces[case, node] += vector(f"{key}.force", load["force"], shape[1])
    return forces


def displacement_limits(value: Any, shape: tuple[int, ...]) -> Array:
    """By load case, node and axis: the tightest limit that applies, or infinity if none does."""
    limits = np.full(shape, np.inf)
    key = "displacement_limit"
    if isinstance(value, list | tuple):
        given = {f"{key}[{i}]": limit for i, limit in enumerate(entries(key, value))}
    else:
        given = {} if value is None else {key: value}
    for key, limit in given.items():
        record(key, limit, ["value"], ["load_cases", "nodes", "axes"])
        where = np.ix_(
            _chosen(key, limit, "load_cases", shape[0], "load case"),
            _chosen(key, limit, "nodes", shape[1], "node"),
            axes(f"{key}.axes", limit.get("axes", range(shape[2])), shape[2]),
        )
        limits[where] = np.minimum(limits[where], checks.positive(f"{key}.value", limit["value"]))
    return limits


def _chosen(key: str, limit: Mapping[str, Any], field: str, count: int, kind: str) -> list[int]:
    """The load cases or nodes that a limit names, or else all of them."""
    if field not in limit:
        return list(range(count))
    listed = entries(f"{key}.{field}", limit[field])
    return sorted({index(f"{key}.{field}", number, count, kind) for number in listed})
