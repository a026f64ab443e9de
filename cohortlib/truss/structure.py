"""A pin-jointed truss: its analysis, and the problem of sizing it."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cohortlib import checks
from cohortlib.problem import Array, Choice, Problem, Real
from cohortlib.problem.space import MOST_VARIABLES
from cohortlib.sections import units as unit_names
from cohortlib.sections.catalogue import Catalogue, stiffest_of_each_area
from cohortlib.truss import geometry, schedule, schema
from cohortlib.truss.resistance import Resistance
from cohortlib.truss.stiffness import AXES, Mechanism, Stiffness, dense_if_small

if TYPE_CHECKING:
    import pandas as pd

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
        self.E, self.density = checks.positive("E", E), checks.positive("density", density)
        both = None if stress_limit is None else checks.positive("stress_limit", stress_limit)
        self.tension_limit = _limit("tension_limit", tension_limit, both)
        self.compression_limit = _limit("compression_limit", compression_limit, both)
        self.displacement_limits = schema.displacement_limits(displacement_limit, self.nodes.shape)
        self.sections = None if sections is None else _positives("sections", sections)
        self._catalogue = _own_catalogue(self.sections, radii_of_gyration)
        self.area_bounds = _bounds(area_bounds, self.sections)
        self.units = schema.units(units)
        self.area_unit = unit_names.area_unit(self.units)
        if len(self.loads) * (len(self.members) + self.nodes.size) > MOST_CONSTRAINTS:
            raise ValueError(
                "The truss is too large: load cases times members and node directions "
                f"may be at most {MOST_CONSTRAINTS:,}."
            )

        slips = geometry.slips(self.nodes, self.members)
        try:
            self.stiffness = Stiffness(self.nodes, self.members, self.fixed, self.group_of, self.E)
        except Mechanism as error:
            raise Mechanism(
                " ".join([*slips, *geometry.flatness(self.nodes), str(error)])
            ) from None
        self.warnings = list(map(checks.caution, slips + unit_names.contradiction(self.units)))
        self.lengths = self.stiffness.lengths
        self.weight_per_area = self.density * np.bincount(self.group_of, self.lengths)
        self._resistance = Resistance(
            self.E,
            self.lengths,
            (self.tension_limit, self.compression_limit),
            buckling,
            column_formula,
            slenderness_limit,
            radius_of_gyration_law,
        )
        self._own_weight = None if self_weight is None else self._lumped(self_weight)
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

    def _lumped(self, gravity: Sequence[float]) -> Any:
        """Each group's weight on each degree of freedom, for a unit area: half at either end."""
        pull = schema.vector("self_weight", gravity, self.nodes.shape[1])
        halves = (self.density * self.lengths / 2).repeat(2)
        shape = (len(self.weight_per_area), len(self.nodes))
        on_nodes = sparse.csr_array(
            (halves, (self.group_of.repeat(2), self.members.ravel())), shape=shape
        )
        return dense_if_small(sparse.csc_array(sparse.kron(on_nodes, [pull])))

    def _weight_on_nodes(self, areas: Array) -> Array | float:
        """By (design, any load case, node, axis)."""
        if self._own_weight is None:
            return 0.0
        return (areas @ self._own_weight).reshape(len(areas), 1, *self.nodes.shape)

    def _radii(self, areas: Array) -> Array | None:
        """Each member's radius of gyration: its section's own, the law's, or the less of both."""
        if not self._resistance.needs_radii:
            return None
        known, stock = [], self._catalogue
        if stock is not None and stock.radii is not None:
            known.append(np.interp(areas, stock.areas, stock.radii))
        if self._resistance.law is not None:
            known.append(self._resistance.radii(areas))
        if not known:
            raise ValueError(
                "Buckling and slenderness need each section's radius of gyration. Use a table "
                "that has it or the second moment, or give the truss 'radii_of_gyration', "
                "'radius_of_gyration_law' or 'buckling.inertia_ratio'."
            )
        return reduce(np.minimum, known)[:, self.group_of]

    def _respond(self, areas: Array) -> tuple[Array, Array, Array]:
        """Free displacements, stresses and utilisation, each by (case, design, entry)."""
        if not areas.min() > 0 or not areas.max() < np.inf:
            row, group = np.argwhere(~(np.isfinite(areas) & (areas > 0)))[0]
            raise ValueError(f"Group {group} has area {areas[row, group]}; it must be positive.")
        loads = self._free_loads
        if self._own_weight is not None:
            loads = loads[:, None] + (areas @ self._own_weight)[:, self.stiffness.free]
        u = self.stiffness.displacements(areas, loads)
        stresses = (u.reshape(-1, u.shape[2]) @ self._stress_matrix).reshape(*u.shape[:2], -1)
        ratios = self._resistance.ratios(stresses, self._radii(areas))
        return u, stresses, reduce(np.maximum, ratios.values())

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
            np.where(self.fixed, held - self.loads - self._weight_on_nodes(rows), 0.0),
            utilisation,
        )
        return Analysis(*(field[0] if given.ndim < 2 else field for field in fields))

    def schedule(self, areas: ArrayLike) -> "pd.DataFrame":
        """For each group: its section, weight and utilisation, and the check and case that govern.

        The last row has the total weight, and the displacement that is nearest to its limit.
        """
        areas = np.asarray(areas, dtype=float).ravel()
        response, stock = self.analyse(areas), self._catalogue
        names = dict(zip(stock.areas, stock.names, strict=True)) if stock and stock.names else {}
        ratios = self._resistance.ratios(response.stresses, self._radii(areas[None]))
        sway = np.abs(response.displacements) / self.displacement_limits
        labels, weights = [names.get(area, "") for area in areas], areas * self.weight_per_area
        return schedule.tabulate(areas, labels, weights, self.group_of, ratios, sway)

    def _review(self, areas: Array) -> list[str]:
        return geometry.large_movements(self.nodes, self.members, self.analyse(areas).displacements)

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

    def with_sections(self, sections: Catalogue | ArrayLike) -> "Truss":
        """This truss with another catalogue, whose names and radii `analyse` and `schedule` use."""
        stock = sections if isinstance(sections, Catalogue) else None
        truss = copy.copy(self)
        truss.area_bounds = None
        if stock is None:
            truss.sections = _positives("sections", sections)
            truss._catalogue = _own_catalogue(truss.sections, None)
            return truss
        truss.sections = stock.areas_in(self.area_unit)
        scale = np.sqrt(truss.sections / stock.areas)
        radii = None if stock.radii is None else stock.radii * scale
        truss._catalogue = _ordered(truss.sections, stock.names, radii)
        truss.area_unit = self.area_unit or stock.unit
        doubts = []
        if stock.unit and not self.area_unit:
            doubts.append(
                f"The table's areas are in {stock.unit}, but the truss states no unit, so they "
                """were not converted. Add one, as in "units": {"length": "mm"}."""
            )
        elif self.area_unit and not stock.unit:
            doubts.append(
                f"The table states no unit, so its areas were taken to be in {self.area_unit}, "
                "like the truss's. Say what they are, as in --area-unit cm2."
            )
        law = self._resistance.needs_radii and self._resistance.law
        if (
            law
            and radii is not None
            and (radii < 0.999 * self._resistance.radii(truss.sections)).any()
        ):
            doubts.append(
                "The truss's inertia_ratio or radius law exceeds some of the table's sections, "
                f"whose I/A² goes down to {(radii**2 / truss.sections).min():.2f}. The lesser is "
                "used for each. Remove it from the truss to use each section's own."
            )
        truss.warnings = [*self.warnings, *stock.warnings, *map(checks.caution, doubts)]
        return truss

    def problem(self, sections: Catalogue | ArrayLike | None = None) -> Problem:
        """Minimise the weight, with one area from `sections` (or the truss's own) a group."""
        if sections is not None:
            return self.with_sections(sections).problem()
        constraints = len(self.loads) * (len(self.members) + len(self._limited))
        most_groups = min(MOST_VARIABLES, MOST_GROUPS_TIMES_CONSTRAINTS // constraints)
        if len(self.weight_per_area) > most_groups:
            raise ValueError(
                f"The truss has {len(self.weight_per_area):,} areas to choose, and at its size "
                f"the limit is {most_groups:,}. Let members share an area, with the key 'groups'."
            )
        groups, stock = [f"A{i}" for i in range(len(self.weight_per_area))], self._catalogue
        variables: list[Real] | list[Choice]
        if stock is not None:
            matter = stock.radii is not None and self._resistance.needs_radii
            radii = {"radius": stock.radii} if matter else None
            variables = [
                Choice(name, stock.areas, self.area_unit, stock.names, radii) for name in groups
            ]
        elif self.area_bounds is not None:
            variables = [Real(name, *self.area_bounds, self.area_unit) for name in groups]
        else:
            raise ValueError(
                "The truss has no 'sections'. Add that key or 'area_bounds', or give a catalogue."
            )
        self._radii(np.ones((1, len(groups))))  # so that their lack is an error now
        names = [f"stress in member {member}" for member in range(len(self.members))]
        for dof in self.stiffness.free[self._limited]:
            node, axis = divmod(dof, self.nodes.shape[1])
            names.append(f"{AXES[axis]}-displacement of node {node}")
        if len(self.loads) > 1:
            names = [f"{name}, case {case}" for case in range(len(self.loads)) for name in names]
        return Problem(
            variables,
            model=self._model,
            vectorized=True,
            constraint_names=names,
            objective_name="weight",
            objective_unit=self.units.get("weight", ""),
            warnings=self.warnings,
            review=self._review,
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


def _positives(key: str, values: Any) -> Array:
    listed = schema.entries(key, values)
    return np.array([checks.positive(f"{key}[{i}]", value) for i, value in enumerate(listed)])


def _ordered(areas: Array, names: Sequence[str] | None, radii: Array | None) -> Catalogue:
    kept = stiffest_of_each_area(areas, radii)
    labels = None if names is None else tuple(names[i] for i in kept)
    return Catalogue(areas[kept], labels, radii=None if radii is None else radii[kept])


def _own_catalogue(sections: Array | None, given: ArrayLike | None) -> Catalogue | None:
    radii = None if given is None else _positives("radii_of_gyration", given)
    if radii is not None and (sections is None or len(radii) != len(sections)):
        raise ValueError("radii_of_gyration needs one radius for each entry of sections.")
    return None if sections is None else _ordered(sections, None, radii)


def _bounds(given: Any, sections: Array | None) -> tuple[float, float] | None:
    if given is None:
        return None
    bounds = _positives("area_bounds", given)
    if len(bounds) != 2 or bounds[0] > bounds[1] or sections is not None:
        raise ValueError("area_bounds must be [least, greatest], and stand in place of sections.")
    return bounds[0], bounds[1]
