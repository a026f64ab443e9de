"""`Truss`, which builds the other parts of this package from its keys, and calls on them."""

import copy
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem import Array, Problem
from cohortlib.problem.feasibility import AS_THEY_STAND
from cohortlib.sections.catalogue import Catalogue, Section
from cohortlib.truss import geometry, schema, sizing, stock
from cohortlib.truss import units as unit_rules
from cohortlib.truss.analysis import Analysis, Statics, lumped_weight
from cohortlib.truss.constraints import Constraints, scope
from cohortlib.truss.linearity import Linearity
from cohortlib.truss.resistance import Resistance
from cohortlib.truss.schedule import Schedule, tabulate
from cohortlib.truss.stiffness import Mechanism, Stiffness

MOST_CONSTRAINTS = 500_000


class Truss:
    """A linear elastic truss in two or three dimensions.

    >>> import cohortlib as cl
    >>> bracket = cl.truss.Truss(
    ...     nodes=[[0, 0], [0, 3000], [4000, 0]],
    ...     members=[[0, 2], [1, 2]],
    ...     supports=[{"node": 0, "axes": ["x", "y"]}, {"node": 1, "axes": ["x", "y"]}],
    ...     load_cases=[[{"node": 2, "force": [0, -30_000]}]],
    ...     E=210_000, density=7.85e-6, stress_limit=160, sections=[200, 300, 400],
    ... )
    >>> bracket.analyse([300, 400]).forces.round().tolist()
    [[-40000.0, 50000.0]]
    >>> cl.solve(bracket.problem(), rng=0, max_evaluations=50).x.tolist()
    [300.0, 400.0]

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
        E = checks.positive("E", E)
        density = checks.positive("density", density)
        self.units = unit_rules.stated(units)
        factors = unit_rules.factors(self.units, density, E)
        self.area_unit = factors.area_unit
        self.E = factors.modulus * E
        self.density = factors.density * density
        both = None if stress_limit is None else checks.positive("stress_limit", stress_limit)
        self.tension_limit = schema.stress_limit("tension_limit", tension_limit, both)
        self.compression_limit = schema.stress_limit("compression_limit", compression_limit, both)
        self.sections = None if sections is None else schema.positives("sections", sections)
        #: The sections on offer, in this truss's units. None if its areas are continuous.
        self.stock = stock.from_lists(self.sections, radii_of_gyration)
        self._spares: Mapping[int, Section] = {}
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

        faults = geometry.faults(self.nodes, self.members)
        try:
            self.stiffness = Stiffness(self.nodes, self.members, self.fixed, self.group_of, self.E)
        except Mechanism as error:
            causes = [*faults, *geometry.flatness(self.nodes, self.fixed), str(error)]
            raise Mechanism(" ".join(causes)) from None
        self.warnings = list(map(checks.warn, faults))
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
        self.linearity: Linearity | None = Linearity(self.stiffness)
        own_weight = None
        if self_weight is not None:
            gravity = schema.vector("self_weight", self_weight, self.nodes.shape[1])
            own_weight = lumped_weight(self.stiffness, self.density, gravity)
        self._statics = Statics(self.stiffness, self.loads, factors.force, own_weight)
        self._constraints = Constraints(self.stiffness, self.displacement_limits_by_case)
        #: Whether radii of gyration are used, if there are any.
        self._needs_radii = self.resistance.demands_radii or (
            self.resistance.curve is not None and self._statics.may_have_struts()
        )

    def __repr__(self) -> str:
        return (
            f"Truss({self.nodes.shape[1]}-D, {len(self.nodes)} nodes, {len(self.members)} members "
            f"in {len(self.weight_per_area)} groups, {len(self.loads)} load case(s))"
        )

    def problem(self, sections: Catalogue | ArrayLike | None = None) -> Problem:
        """Minimise the weight, with one area from `sections` (or the truss's own) a group."""
        if sections is not None:
            return self.with_sections(sections).problem()
        groups = len(self.weight_per_area)
        names = self._constraints.names()
        sizing.require_small_enough(groups, len(names))
        variables = sizing.variables(
            groups, self.stock, self.area_bounds, self.area_unit, self._needs_radii
        )
        has_radii = self.radii(np.ones((1, groups))) is not None  # if demanded, an error now
        if has_radii and self.stock is not None:
            stock.require_possible(self.stock, self.resistance.side)
        return Problem(
            variables,
            model=partial(
                sizing.evaluate_distinct, self.weight_and_constraints, self.weight_per_area
            ),
            vectorized=True,
            constraint_names=names,
            objective_name="weight",
            objective_unit=self.units.get("weight", ""),
            warnings=self.warnings,
            scope=scope(
                self.resistance,
                needs_radii=self._needs_radii,
                has_radii=has_radii,
                limits_displacement=bool(np.isfinite(self.displacement_limits).any()),
                tests_linearity=self.linearity is not None,
            ),
            causes=self._causes,
            **AS_THEY_STAND,
        )

    def with_sections(self, sections: Catalogue | ArrayLike) -> "Truss":
        """This truss with another catalogue, whose names and radii `analyse` and `schedule` use."""
        truss = copy.copy(self)
        truss.area_bounds = None
        truss.linearity = self.linearity or Linearity(self.stiffness)
        if not isinstance(sections, Catalogue):
            truss.sections = schema.positives("sections", sections)
            truss.stock = stock.from_lists(truss.sections, None)
            return truss
        truss.stock = stock.from_table(sections, self.area_unit, self.resistance, self._needs_radii)
        truss.sections = truss.stock.areas
        truss.area_unit = self.area_unit or sections.unit
        truss.warnings = [*self.warnings, *sections.warnings, *truss.stock.warnings]
        return truss

    def with_spares(self, spares: Mapping[int, Section]) -> "Truss":
        """This truss with some groups made of its stock's spares, whose names and radii it uses."""
        truss = copy.copy(self)
        truss._spares = spares
        return truss

    def is_weaker(self, spare: Section) -> bool:
        """Whether one of its stock's spares may fail where the section of the same area holds."""
        if not self._needs_radii or self.stock is None or self.stock.radii is None:
            return False
        return bool(spare.radius < self.stock.radii[self.stock.areas.searchsorted(spare.area)])

    def analyse(self, areas: ArrayLike) -> Analysis:
        """Analyse one design (an area for each group), or many, one a row."""
        rows = self._rows(areas)
        u, stresses, ratios = self._respond(rows)
        forces = self._statics.forces(rows, stresses)
        by_case = (
            self.stiffness.at_nodes(u),
            forces,
            stresses,
            self._statics.reactions(rows, forces),
            reduce(np.maximum, ratios.values()),
        )
        fields = [(rows * self.weight_per_area).sum(axis=1)]
        fields += [field.swapaxes(0, 1) for field in by_case]
        if np.ndim(areas) < 2:
            fields = [field[0] for field in fields]
        return Analysis(*fields)

    def schedule(self, areas: ArrayLike) -> Schedule:
        """For each group: its section, weight and utilisation, and the check and case that govern.

        The last row has the total weight, and the displacement that is nearest to its limit.
        """
        rows = self._rows(np.ravel(areas))
        u, _, ratios = self._respond(rows)
        return tabulate(
            rows[0],
            stock.names_of(rows[0], self.stock, self._spares),
            rows[0] * self.weight_per_area,
            self.group_of,
            {check: ratio[:, 0] for check, ratio in ratios.items()},
            np.abs(self.stiffness.at_nodes(u[:, 0])) / self.displacement_limits_by_case,
        )

    def weight_and_constraints(self, areas: Array) -> tuple[Array, Array]:
        """The sizing model: weight, and value/limit - 1 for each stress and displacement.

        `areas` is (designs, groups), and the results are (designs,) and (designs, constraints).
        """
        u, stresses = self._statics.solve(areas)  # each is (load cases, designs, ...)
        by_check = self.resistance.ratios(stresses, self.radii(areas))
        sway = self._constraints.displacement_ratios(u)
        ratios = np.concatenate([reduce(np.maximum, by_check.values()), sway], axis=2)
        # The test of linearity costs a second solution, so only designs that pass the rest take it.
        if self.linearity and (passed := ratios.max(axis=(0, 2)) < 1 + 1e-6).any():
            large = self.linearity.ratios(areas[passed], u[:, passed])
            of_members = ratios[:, :, : len(self.members)]
            of_members[:, passed] = np.maximum(of_members[:, passed], large)
        weight = (areas * self.weight_per_area).sum(axis=1)
        return weight, self._constraints.by_design(ratios) - 1

    def radii(self, areas: Array) -> Array | None:
        """Each member's radius of gyration, or None if radii are not needed or not known.

        `areas` is (designs, groups), and the result is (designs, members).
        """
        if not self._needs_radii:
            return None
        radii = stock.radii_of(areas, self.stock, self._spares, self.resistance)
        return None if radii is None else radii[:, self.group_of]

    def _rows(self, areas: ArrayLike) -> Array:
        """One design or several, in the shape (designs, groups)."""
        rows = np.atleast_2d(np.asarray(areas, dtype=float))
        if rows.ndim != 2 or rows.shape[1] != len(self.weight_per_area):
            raise ValueError(
                f"areas must hold {len(self.weight_per_area)} values a design, one for each "
                f"group, not shape {np.shape(areas)}."
            )
        return rows

    def _respond(self, areas: Array) -> tuple[Array, Array, dict[str, Array]]:
        """What `Statics.solve` gives, and each check's ratios in the shape of the stresses."""
        u, stresses = self._statics.solve(areas)
        ratios = self.resistance.ratios(stresses, self.radii(areas))
        if self.linearity:
            ratios["large deformation"] = self.linearity.ratios(areas, u)
        return u, stresses, ratios

    def _causes(self, design: Array) -> dict[str, str]:
        _, _, ratios = self._respond(design[None])
        return self._constraints.renamed({check: ratio[:, 0] for check, ratio in ratios.items()})
