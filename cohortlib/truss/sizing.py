"""The problem of sizing a truss: the least weight, with one area for each group of members."""

from typing import TYPE_CHECKING

import numpy as np

from cohortlib.problem import Array, Choice, Problem, Real
from cohortlib.problem.feasibility import AS_THEY_STAND
from cohortlib.problem.space import MOST_VARIABLES
from cohortlib.truss import stock
from cohortlib.truss.stiffness import AXES

if TYPE_CHECKING:
    from cohortlib.truss.structure import Truss

MOST_GROUPS_TIMES_CONSTRAINTS = 10_000_000


class Sizing:
    """The parts of a `Problem`, for one truss."""

    def __init__(self, truss: "Truss") -> None:
        self.truss = truss

    def problem(self) -> Problem:
        truss, names = self.truss, self.constraint_names()
        groups = len(truss.weight_per_area)
        most_groups = min(MOST_VARIABLES, MOST_GROUPS_TIMES_CONSTRAINTS // len(names))
        if groups > most_groups:
            raise ValueError(
                f"The truss has {groups:,} areas to choose, and at its size "
                f"the limit is {most_groups:,}. Let members share an area, with the key 'groups'."
            )
        variables = [self.variable(f"A{group}") for group in range(groups)]
        has_radii = truss.radii(np.ones((1, groups))) is not None  # if demanded, an error now
        if has_radii and truss.stock is not None:
            stock.require_possible(truss.stock, truss.resistance.side)
        return Problem(
            variables,
            model=self.model,
            vectorized=True,
            constraint_names=names,
            objective_name="weight",
            objective_unit=truss.units.get("weight", ""),
            warnings=truss.warnings,
            scope=self.scope(has_radii),
            causes=self.causes,
            **AS_THEY_STAND,
        )

    def variable(self, name: str) -> Choice | Real:
        truss, offered = self.truss, self.truss.stock
        if offered is not None:
            radii_matter = offered.radii is not None and truss.needs_radii
            properties = {"radius": offered.radii} if radii_matter else None
            return Choice(name, offered.areas, truss.area_unit, offered.names, properties)
        if truss.area_bounds is not None:
            return Real(name, *truss.area_bounds, truss.area_unit)
        raise ValueError(
            "The truss has no 'sections'. Add that key or 'area_bounds', or give a catalogue."
        )

    def constraint_names(self) -> list[str]:
        truss, names = self.truss, []
        for case, limits in enumerate(truss.displacement_limits_by_case):
            own = [f"stress in member {member}" for member in range(len(truss.members))]
            for node, axis in np.argwhere(np.isfinite(limits) & ~truss.fixed):
                own.append(f"{AXES[axis]}-displacement of node {node}")
            names += own if len(truss.loads) == 1 else [f"{name}, case {case}" for name in own]
        return names

    def model(self, areas: Array) -> tuple[Array, Array]:
        """A settled cohort is mostly copies, so analyse each distinct design of a batch once."""
        if len(set((areas @ self.truss.weight_per_area).tolist())) > 0.8 * len(areas):
            return self.truss.weight_and_constraints(areas)  # too few copies to repay the search
        distinct, copy_of = _distinct_rows(areas)
        weight, constraints = self.truss.weight_and_constraints(distinct)
        return weight[copy_of], constraints.take(copy_of, axis=0)

    def scope(self, has_radii: bool) -> str:
        """What a verdict on this truss covers, and what it does not."""
        truss, resistance = self.truss, self.truss.resistance
        checked, unchecked = ["stress"], []
        if resistance.curve is None:
            unchecked.append("buckling (it is turned off)")
        elif has_radii:
            checked.append(f"buckling ({resistance.formula})")
        elif truss.needs_radii:
            unchecked.append("buckling (the sections have no radii of gyration)")
        else:
            checked.append("buckling (there is no strut)")
        if resistance.slenderness_limits:
            checked.append("slenderness")
        if np.isfinite(truss.displacement_limits).any():
            checked.append("displacement")
        else:
            unchecked.append("displacement (it has no limit)")
        (checked if truss.linearity else unchecked).append("large deformation")
        return f"{', '.join(checked)}. Not checked: {', '.join([*unchecked, 'joints'])}."

    def causes(self, areas: Array) -> dict[str, str]:
        """For each member's constraint that a check other than stress governs, a truer name."""
        ratios, found = self.truss.member_checks(areas), {}
        governing = np.argmax(list(ratios.values()), axis=0)
        for (case, member), k in np.ndenumerate(governing):
            if (check := list(ratios)[k]) not in ("tension", "compression"):
                place = f"member {member}" + (f", case {case}" if len(governing) > 1 else "")
                found[f"stress in {place}"] = f"{check} of {place}"
        return found


def _distinct_rows(areas: Array) -> tuple[Array, Array]:
    """The distinct designs, and which of them each row is."""
    rows = np.ascontiguousarray(areas, dtype=float).view(f"V{8 * areas.shape[1]}").ravel().tolist()
    numbers: dict[bytes, int] = {}  # np.unique costs more than a small truss's analysis
    copy_of = np.array([numbers.setdefault(row, len(numbers)) for row in rows])
    return np.frombuffer(b"".join(numbers)).reshape(len(numbers), -1), copy_of
