"""A pin-jointed truss, and its analysis."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.numerics import routines
from cohortlib.problem import Array, Problem
from cohortlib.sections.catalogue import Catalogue, Section
from cohortlib.truss import geometry, schema, stock
from cohortlib.truss import units as unit_rules
from cohortlib.truss.linearity import Linearity
from cohortlib.truss.resistance import Resistance
from cohortlib.truss.schedule import Schedule, tabulate
from cohortlib.truss.sizing import Sizing
from cohortlib.truss.stiffness import Mechanism, Stiffness, dense_if_small

MOST_CONSTRAINTS = 500_000


@dataclass
class Analysis:
    """The response of a truss. For several designs, each field gains a first axis.

    Attributes:
        weight: Density times volume.
        displacements: By load case, node and axis.
        forces: Axial force by load case and member; tension is positive.
        stresses: Force over area.
        reactions: What the supports exert on the truss, by load case, node and axis.
        utilisation: The largest ratio of demand to limit, over all of a member's checks.
    """

    weight: Array
    displacements: Array
    forces: Array
    stresses: Array
    reactions: Array
    utilisation: Array


class Truss:
    """A linear elastic truss in two or three dimensions.

    The arguments are the keys of a truss file, and are described with it. This is a model
    for optimisation, not a check against any design code.
    """

    #: By group, the sections that `check` was given in place of the stock's of the same area.
    spares: Mapping[int, Section] = MappingProxyType({})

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
        buckling: Mapping[str, float] | bool | None = None,
        displacement_limit: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        sections: ArrayLike | None = None,
        units: Mapping[str, str] | None = None,
        column_formula: Mapping[str, Any] | None = None,
        slenderness_limit: float | Mapping[str, float] | None = None,
        radii_of_gyration: ArrayLike | None = None,
        radius_of_gyration_law: Mapping[str, float] | None = None,
        area_bounds: Sequence[float] | None = None,
        self_weight: Sequence[float] | None = None,
    ) -> None:
        self.nodes = schema.nodes(nodes)
        self.members = schema.members(members, len(self.nodes))
        self.group_of = schema.group_of(groups, len(self.members))
        self.fixed = schema.fixed(supports, self.nodes.shape)
        self.loads = schema.loads(load_cases, self.nodes.shape)
        E, density = checks.positive("E", E), checks.positive("density", density)
        self.units = unit_rules.stated(units)
        factors = unit_rules.factors(self.units, density, E)
        self.area_unit, self._force_factor = factors.area_unit, factors.force
        self.E = factors.modulus * E
        self.density = factors.density * density
        both = None if stress_limit is None else checks.positive("stress_limit", stress_limit)
        self.tension_limit = schema.stress_limit("tension_limit", tension_limit, both)
        self.compression_limit = schema.stress_limit("compression_limit", compression_limit, both)
        self.sections = None if sections is None else schema.positives("sections", sections)
        self.stock = stock.from_lists(self.sections, radii_of_gyration)
        self.area_bounds = stock.bounds(area_bounds, self.sections)
        if len(self.loads) * (len(self.members) + self.nodes.size) > MOST_CONSTRAINTS:
            raise ValueError(
                "The truss is too large: load cases times members and node directions "
                f"may be at most {MOST_CONSTRAINTS:,}."
            )
        #: By load case, node and axis; infinite where there is no limit.
        self.displacement_limits_by_case = factors.displacement * schema.displacement_limits(
            displacement_limit, self.loads.shape
        )
        #: By node and axis, the tightest in any load case.
        self.displacement_limits = self.displacement_limits_by_case.min(axis=0)

        slips = geometry.slips(self.nodes, self.members)
        try:
            self.stiffness = Stiffness(self.nodes, self.members, self.fixed, self.group_of, self.E)
        except Mechanism as error:
            causes = [*slips, *geometry.flatness(self.nodes, self.fixed), str(error)]
            raise Mechanism(" ".join(causes)) from None
        self.warnings = list(map(checks.warn, slips))
        self.lengths = self.stiffness.lengths
        self.weight_per_area = self.density * np.bincount(self.group_of, self.lengths)
        self.resistance = Resistance(
            self.E,
            self.lengths,
            (self.tension_limit, self.compression_limit),
            buckling,
            column_formula,
            slenderness_limit,
            radius_of_gyration_law,
            factors.side,
        )
        #: None for a benchmark, which is defined by its linear analysis.
        self.linearity: Linearity | None = self._new_linearity()
        self._own_weight = None if self_weight is None else self._lumped(self_weight)
        free = self.stiffness.free
        self._free_loads = self.loads.reshape(len(self.loads), -1)[:, free]
        stretch = self.stiffness.elongation[:, free]
        self._stress_matrix = dense_if_small(stretch.T * (self.E / self.lengths))
        limits = self.displacement_limits_by_case.reshape(len(self.loads), -1)[:, free]
        limited = np.flatnonzero(np.isfinite(limits).any(axis=0))
        self._limited = limited[np.argsort(free[limited])]
        self._limits = limits[:, None, self._limited]
        # Of every case's stresses and limited displacements, those that have a limit in that case.
        stresses = np.ones((len(self.loads), len(self.members)), dtype=bool)
        self._checked = np.flatnonzero(np.hstack([stresses, np.isfinite(self._limits[:, 0])]))
        #: Whether radii of gyration are used, if there are any.
        self.needs_radii = self.resistance.demands_radii or (
            self.resistance.curve is not None and self._may_have_struts()
        )

    def __repr__(self) -> str:
        return (
            f"Truss({self.nodes.shape[1]}-D, {len(self.nodes)} nodes, {len(self.members)} members "
            f"in {len(self.weight_per_area)} groups, {len(self.loads)} load case(s))"
        )

    def _new_linearity(self) -> Linearity:
        return Linearity(self.nodes, self.members, self.group_of, self.stiffness)

    def _may_have_struts(self) -> bool:
        """Only if statics alone fixes the forces can one design speak for all."""
        if len(self.members) > len(self.stiffness.free) or self._own_weight is not None:
            return True
        areas = np.ones((1, len(self.weight_per_area)))
        stresses = self.stiffness.displacements(areas, self._free_loads)[:, 0] @ self._stress_matrix
        return bool(stresses.min() < -1e-9 * np.abs(stresses).max())

    def _lumped(self, gravity: Sequence[float]) -> Any:
        """Each group's weight on each degree of freedom, for a unit area: half at either end."""
        pull = schema.vector("self_weight", gravity, self.nodes.shape[1])
        halves = (self.density * self.lengths / 2).repeat(2)
        shape = (len(self.nodes), len(self.weight_per_area))
        on_nodes = routines.matrix(halves, self.members.ravel(), self.group_of.repeat(2), shape).T
        node, axis = np.divmod(np.arange(self.nodes.size), len(pull))
        return dense_if_small(on_nodes[:, node] * np.asarray(pull)[axis])

    def _weight_on_nodes(self, areas: Array) -> Array | float:
        """By (design, any load case, node, axis)."""
        if self._own_weight is None:
            return 0.0
        return (areas @ self._own_weight).reshape(len(areas), 1, *self.nodes.shape)

    def radii(self, areas: Array) -> Array | None:
        """Each member's radius of gyration: its section's own, the law's, or the less of both."""
        if not self.needs_radii:
            return None
        known = []
        if self.stock is not None and self.stock.radii is not None:
            known.append(np.interp(areas, self.stock.areas, self.stock.radii))
            for group, section in self.spares.items():
                known[0][:, group] = section.radius
        if self.resistance.laws:
            known.append(self.resistance.radii(areas))
        if not known and self.resistance.demands_radii:
            raise ValueError(
                "Buckling and slenderness need each section's radius of gyration. Use a table "
                "that has it or the second moment, or give the truss 'radii_of_gyration', "
                "'radius_of_gyration_law' or 'buckling.inertia_ratio'."
            )
        return reduce(np.minimum, known)[:, self.group_of] if known else None

    def _applied(self, areas: Array) -> Array:
        """The loads on the free directions, in the units of stress times area."""
        loads = self._free_loads
        if self._own_weight is not None:
            loads = loads[:, None] + (areas @ self._own_weight)[:, self.stiffness.free]
        return loads * self._force_factor

    def _respond(self, areas: Array) -> tuple[Array, Array, dict[str, Array]]:
        """Free displacements, stresses and each check's ratios, by (case, design, entry)."""
        if not areas.min() > 0 or not areas.max() < np.inf:
            row, group = np.argwhere(~(np.isfinite(areas) & (areas > 0)))[0]
            raise ValueError(f"Group {group} has area {areas[row, group]}; it must be positive.")
        u = self.stiffness.displacements(areas, self._applied(areas))
        stresses = (u.reshape(-1, u.shape[2]) @ self._stress_matrix).reshape(*u.shape[:2], -1)
        return u, stresses, self.resistance.ratios(stresses, self.radii(areas))

    def _respond_in_full(self, areas: Array) -> tuple[Array, Array, dict[str, Array]]:
        """As `_respond`, with the check that the linear analysis holds."""
        u, stresses, ratios = self._respond(areas)
        if self.linearity:
            ratios["large deformation"] = self.linearity.ratios(areas, u)
        return u, stresses, ratios

    def member_checks(self, areas: Array) -> dict[str, Array]:
        """For one design, demand over limit in each check, by load case and member."""
        _, _, ratios = self._respond_in_full(areas[None])
        return {check: ratio[:, 0] for check, ratio in ratios.items()}

    def analyse(self, areas: ArrayLike) -> Analysis:
        """Analyse one design (an area for each group), or many, one a row."""
        rows = self._rows(areas)
        u, stresses, ratios = self._respond_in_full(rows)
        utilisation = reduce(np.maximum, ratios.values())
        u, stresses, utilisation = (part.swapaxes(0, 1) for part in (u, stresses, utilisation))
        displacements = np.zeros((*u.shape[:2], self.nodes.size))
        displacements[:, :, self.stiffness.free] = u
        forces = stresses * rows[:, None, self.group_of] / self._force_factor
        shape = (len(rows), *self.loads.shape)
        held = (forces.reshape(-1, len(self.members)) @ self.stiffness.elongation).reshape(shape)
        fields = (
            (rows * self.weight_per_area).sum(axis=1),
            displacements.reshape(shape),
            forces,
            stresses,
            np.where(self.fixed, held - self.loads - self._weight_on_nodes(rows), 0.0),
            utilisation,
        )
        return Analysis(*(field[0] if np.ndim(areas) < 2 else field for field in fields))

    def schedule(self, areas: ArrayLike) -> Schedule:
        """For each group: its section, weight and utilisation, and the check and case that govern.

        The last row has the total weight, and the displacement that is nearest to its limit.
        """
        design = self._rows(np.ravel(areas))
        u, _, ratios = self._respond_in_full(design)
        displacements = np.zeros((len(u), self.nodes.size))
        displacements[:, self.stiffness.free] = u[:, 0]
        return tabulate(
            design[0],
            self._section_names(design[0]),
            design[0] * self.weight_per_area,
            self.group_of,
            {check: ratio[:, 0] for check, ratio in ratios.items()},
            np.abs(displacements.reshape(self.loads.shape)) / self.displacement_limits_by_case,
        )

    def _section_names(self, areas: Array) -> list[str]:
        """The name of each group's section in one design, or "" where it has none."""
        by_area = {}
        if self.stock and self.stock.names:
            by_area = dict(zip(self.stock.areas, self.stock.names, strict=True))
        names = [by_area.get(area, "") for area in areas]
        for group, section in self.spares.items():
            names[group] = section.name
        return names

    def _rows(self, areas: ArrayLike) -> Array:
        """One design or several, in the shape (designs, groups)."""
        rows = np.atleast_2d(np.asarray(areas, dtype=float))
        if rows.ndim != 2 or rows.shape[1] != len(self.weight_per_area):
            raise ValueError(
                f"areas must hold {len(self.weight_per_area)} values a design, one for each "
                f"group, not shape {np.shape(areas)}."
            )
        return rows

    def weight_and_constraints(self, areas: Array) -> tuple[Array, Array]:
        """The sizing model: weight, and value/limit - 1 for each stress and displacement."""
        u, _, by_check = self._respond(areas)
        sway = np.abs(u.take(self._limited, axis=2)) / self._limits
        ratios = np.concatenate([reduce(np.maximum, by_check.values()), sway], axis=2)
        # The test of linearity costs a second solution, so only designs that pass the rest take it.
        if self.linearity and (passed := ratios.max(axis=(0, 2)) < 1 + 1e-6).any():
            large = self.linearity.ratios(areas[passed], u[:, passed])
            of_members = ratios[:, :, : len(self.members)]
            of_members[:, passed] = np.maximum(of_members[:, passed], large)
        checked = ratios.swapaxes(0, 1).reshape(len(areas), -1).take(self._checked, axis=1)
        return (areas * self.weight_per_area).sum(axis=1), checked - 1

    def with_sections(self, sections: Catalogue | ArrayLike) -> "Truss":
        """This truss with another catalogue, whose names and radii `analyse` and `schedule` use."""
        truss = copy.copy(self)
        truss.area_bounds, truss.linearity = None, self.linearity or self._new_linearity()
        if not isinstance(sections, Catalogue):
            truss.sections = schema.positives("sections", sections)
            truss.stock = stock.from_lists(truss.sections, None)
            return truss
        truss.stock = stock.from_table(sections, self.area_unit, self.resistance, self.needs_radii)
        truss.sections = truss.stock.areas
        truss.area_unit = self.area_unit or sections.unit
        truss.warnings = [*self.warnings, *sections.warnings, *truss.stock.warnings]
        return truss

    def problem(self, sections: Catalogue | ArrayLike | None = None) -> Problem:
        """Minimise the weight, with one area from `sections` (or the truss's own) a group."""
        return Sizing(self if sections is None else self.with_sections(sections)).problem()
