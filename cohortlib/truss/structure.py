"""A pin-jointed truss: its analysis, and the problem of sizing it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem import Problem
from cohortlib.truss import schema
from cohortlib.truss.catalogue import Catalogue
from cohortlib.truss.stiffness import AXES, Stiffness, dense_if_small
from cohortlib.variables import MOST_VARIABLES, Array, Choice

MOST_CONSTRAINTS = 500_000
MOST_GROUPS_TIMES_CONSTRAINTS = 10_000_000


@dataclass
class Analysis:
    """The response of a truss. For several designs, each field gains a first axis.

    Attributes:
        weight: Density times volume.
        displacements: By load case, node and axis.
        forces: Axial force by load case and member; tension is positive.
        stresses: Force over area.
        reactions: What the supports exert on the truss, by load case, node and axis.
        utilisation: Stress over the limit that governs it, buckling included.
    """

    weight: Array
    displacements: Array
    forces: Array
    stresses: Array
    reactions: Array
    utilisation: Array


class Truss:
    """A linear elastic truss in two or three dimensions, without self-weight.

    The arguments are the keys of a truss file, and are described with it. This is a model
    for optimisation, not a check against any design code.
    """

    def __init__(
        self,
        *,
        nodes: ArrayLike,
        members: ArrayLike,
        supports: Sequence[Mapping[str, Any]],
        load_cases: Sequence[Sequence[Mapping[str, Any]]],
        E: float,
        density: float,
        groups: Sequence[Sequence[int]] | None = None,
        stress_limit: float | None = None,
        tension_limit: float | None = None,
        compression_limit: float | None = None,
        buckling: Mapping[str, float] | None = None,
        displacement_limit: Mapping[str, Any] | None = None,
        sections: ArrayLike | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        self.nodes = schema.nodes(nodes)
        self.members = schema.members(members, len(self.nodes))
        self.group_of = schema.group_of(groups, len(self.members))
        self.fixed = schema.fixed(supports, self.nodes.shape)
        self.loads = schema.loads(load_cases, self.nodes.shape)
        self.E, self.density = checks.positive("E", E), checks.positive("density", density)
        both = None if stress_limit is None else checks.positive("stress_limit", stress_limit)
        self.tension_limit = _limit("tension_limit", tension_limit, both)
        self.compression_limit = _limit("compression_limit", compression_limit, both)
        self.displacement_limits = schema.displacement_limits(displacement_limit, self.nodes.shape)
        self.sections = None if sections is None else _areas(sections)
        self.units = schema.units(units)
        if len(self.loads) * (len(self.members) + self.nodes.size) > MOST_CONSTRAINTS:
            raise ValueError(
                "The truss is too large: load cases times members and node directions "
                f"may be at most {MOST_CONSTRAINTS:,}."
            )

        self.stiffness = Stiffness(self.nodes, self.members, self.fixed, self.group_of, self.E)
        self.lengths = self.stiffness.lengths
        self.weight_per_area = self.density * np.bincount(self.group_of, self.lengths)
        self._euler_per_area = None if buckling is None else self._euler(buckling)
        free = self.stiffness.free
        self._free_loads = self.loads.reshape(len(self.loads), -1)[:, free]
        stretch = self.stiffness.elongation[:, free]
        self._stress_matrix = dense_if_small(stretch.T.multiply(self.E / self.lengths).tocsc())
        limits = self.displacement_limits.ravel()[free]
        limited = np.flatnonzero(np.isfinite(limits))
        self._limited = limited[np.argsort(free[limited])]
        self._limits = limits[self._limited]

    def __repr__(self) -> str:
        return (
            f"Truss({self.nodes.shape[1]}-D, {len(self.nodes)} nodes, {len(self.members)} members "
            f"in {len(self.weight_per_area)} groups, {len(self.loads)} load case(s))"
        )

    def _euler(self, buckling: Mapping[str, float]) -> Array:
        """Euler's stress per unit area, for sections with I = inertia_ratio * A**2."""
        schema.record("buckling", buckling, ["inertia_ratio"], ["length_factor"])
        ratio = checks.positive("buckling.inertia_ratio", buckling["inertia_ratio"])
        factor = checks.positive("buckling.length_factor", buckling.get("length_factor", 1.0))
        return np.pi**2 * self.E * ratio / (factor * self.lengths) ** 2

    def _respond(self, areas: Array) -> tuple[Array, Array, Array]:
        """Free displacements, stresses and utilisation, each by (case, design, entry)."""
        if not areas.min() > 0 or not areas.max() < np.inf:
            row, group = np.argwhere(~(np.isfinite(areas) & (areas > 0)))[0]
            raise ValueError(f"Group {group} has area {areas[row, group]}; it must be positive.")
        u = self.stiffness.displacements(areas, self._free_loads)
        stresses = (u.reshape(-1, u.shape[2]) @ self._stress_matrix).reshape(*u.shape[:2], -1)
        in_compression: float | Array = self.compression_limit
        if self._euler_per_area is not None:
            euler = self._euler_per_area * areas[:, self.group_of]
            in_compression = np.minimum(in_compression, euler)
        return u, stresses, np.maximum(stresses / self.tension_limit, stresses / -in_compression)

    def analyse(self, areas: ArrayLike) -> Analysis:
        """Analyse one design (an area for each group), or many, one a row."""
        given = np.asarray(areas, dtype=float)
        rows = np.atleast_2d(given)
        if rows.ndim != 2 or rows.shape[1] != len(self.weight_per_area):
            raise ValueError(
                f"areas must hold {len(self.weight_per_area)} values a design, one for each "
                f"group, not shape {given.shape}."
            )
        u, stresses, utilisation = (part.swapaxes(0, 1) for part in self._respond(rows))
        displacements = np.zeros((*u.shape[:2], self.nodes.size))
        displacements[:, :, self.stiffness.free] = u
        forces = stresses * rows[:, None, self.group_of]
        shape = (len(rows), *self.loads.shape)
        held = (forces.reshape(-1, len(self.members)) @ self.stiffness.elongation).reshape(shape)
        fields = (
            (rows * self.weight_per_area).sum(axis=1),
            displacements.reshape(shape),
            forces,
            stresses,
            np.where(self.fixed, held - self.loads, 0.0),
            utilisation,
        )
        return Analysis(*(field[0] if given.ndim < 2 else field for field in fields))

    def weight_and_constraints(self, areas: Array) -> tuple[Array, Array]:
        """The sizing model: weight, and value/limit - 1 for each stress and displacement."""
        u, _, utilisation = self._respond(areas)
        sway = np.abs(u.take(self._limited, axis=2)) / self._limits
        ratios = np.concatenate([utilisation, sway], axis=2).swapaxes(0, 1)
        return (areas * self.weight_per_area).sum(axis=1), ratios.reshape(len(areas), -1) - 1

    def _model(self, areas: Array) -> tuple[Array, Array]:
        """A settled cohort is mostly copies, so analyse each distinct design of a batch once."""
        if len(set((areas @ self.weight_per_area).tolist())) > 0.8 * len(areas):
            return self.weight_and_constraints(areas)  # too few copies to repay the search
        distinct, copy_of = _distinct_rows(areas)
        weight, constraints = self.weight_and_constraints(distinct)
        return weight[copy_of], constraints.take(copy_of, axis=0)

    def problem(self, sections: Catalogue | ArrayLike | None = None) -> Problem:
        """Minimise the weight, with one area from `sections` (or the truss's own) a group."""
        constraints = len(self.loads) * (len(self.members) + len(self._limited))
        most_groups = min(MOST_VARIABLES, MOST_GROUPS_TIMES_CONSTRAINTS // constraints)
        if len(self.weight_per_area) > most_groups:
            raise ValueError(
                f"The truss has {len(self.weight_per_area):,} areas to choose, and at its size "
                f"the limit is {most_groups:,}. Let members share an area, with the key 'groups'."
            )
        unit, labels = self.units.get("area", ""), None
        if isinstance(sections, Catalogue):
            areas, labels = sections.areas_in(unit), sections.names
            unit = unit or sections.unit
        elif sections is not None:
            areas = _areas(sections)
        elif self.sections is not None:
            areas = self.sections
        else:
            raise ValueError("The truss has no 'sections'. Add that key, or give a catalogue.")
        names = [f"stress in member {member}" for member in range(len(self.members))]
        for dof in self.stiffness.free[self._limited]:
            node, axis = divmod(dof, self.nodes.shape[1])
            names.append(f"{AXES[axis]}-displacement of node {node}")
        if len(self.loads) > 1:
            names = [f"{name}, case {case}" for case in range(len(self.loads)) for name in names]
        return Problem(
            [Choice(f"A{i}", areas, unit, labels) for i in range(len(self.weight_per_area))],
            model=self._model,
            vectorized=True,
            constraint_names=names,
            objective_name="weight",
            objective_unit=self.units.get("weight", ""),
        )


def _distinct_rows(areas: Array) -> tuple[Array, Array]:
    """The distinct designs, and which of them each row is."""
    rows = np.ascontiguousarray(areas, dtype=float).view(f"V{8 * areas.shape[1]}").ravel().tolist()
    numbers: dict[bytes, int] = {}  # np.unique costs more than a small truss's analysis
    copy_of = np.array([numbers.setdefault(row, len(numbers)) for row in rows])
    return np.frombuffer(b"".join(numbers)).reshape(len(numbers), -1), copy_of


def _limit(key: str, given: float | None, stress_limit: float | None) -> float:
    if given is not None:
        return checks.positive(key, given)
    if stress_limit is None:
        raise ValueError(f"The key 'stress_limit' is missing, and so is {key!r}.")
    return stress_limit


def _areas(sections: Any) -> Array:
    listed = schema.entries("sections", sections)
    return np.array([checks.positive(f"sections[{i}]", area) for i, area in enumerate(listed)])
