"""What a member may carry: its limits in tension, in compression, and against buckling."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.truss import buckling as curves
from cohortlib.truss import schema


class Resistance:
    """The checks on members, from the keys of a truss that describe them."""

    def __init__(
        self,
        E: float,
        lengths: Array,
        limits: tuple[float, float],
        buckling: Mapping[str, float] | bool | None,
        column_formula: Mapping[str, Any] | None,
        slenderness_limit: float | Mapping[str, float] | None,
        radius_law: Mapping[str, float] | None,
        side: float,
    ) -> None:
        self.side = side  # of a unit of area, in units of length
        self.tension, self.compression = limits
        self.slenderness_limits = None
        self.curve: Callable[[Array], Array] | None = curves.curve({"kind": "euler"}, E)
        self.formula = "euler"
        #: Each gives a radius of gyration from an area, as a coefficient and an exponent.
        self.laws: list[tuple[float, float]] = []
        factor = 1.0
        if buckling is not None and not isinstance(buckling, bool):
            if not isinstance(buckling, Mapping):
                raise ValueError(f"buckling must be true, false or a record, not {buckling!r:.60}.")
            schema.record("buckling", buckling, [], ["inertia_ratio", "length_factor"])
            factor = checks.positive("buckling.length_factor", buckling.get("length_factor", 1))
            if "inertia_ratio" in buckling:
                ratio = checks.positive("buckling.inertia_ratio", buckling["inertia_ratio"])
                self.laws.append((side * ratio**0.5, 0.5))
        if column_formula is not None:
            self.curve, self.formula = curves.curve(column_formula, E), column_formula["kind"]
            given = column_formula.get("length_factor", factor)
            factor = checks.positive("column_formula.length_factor", given)
        if radius_law is not None:
            key, parts = "radius_of_gyration_law", ["coefficient", "exponent"]
            schema.record(key, radius_law, parts)
            coefficient, exponent = (checks.positive(f"{key}.{p}", radius_law[p]) for p in parts)
            self.laws.append((coefficient, exponent))
        if slenderness_limit is not None:
            key, parts = "slenderness_limit", ["tension", "compression"]
            if not isinstance(slenderness_limit, Mapping):
                slenderness_limit = dict.fromkeys(parts, slenderness_limit)
            schema.record(key, slenderness_limit, [], parts)
            stated = {part: checks.positive(key, most) for part, most in slenderness_limit.items()}
            self.slenderness_limits = [stated.get(part, np.inf) for part in parts]
        self.lengths, self.buckling_lengths = lengths, factor * lengths
        if buckling is False:
            self.curve = None
        asked = self.curve is not None and (buckling is not None or column_formula is not None)
        #: Whether the truss names a check that needs radii, so that their lack is an error.
        self.demands_radii = asked or slenderness_limit is not None

    def radii(self, areas: Array) -> Array:
        """The least radii of gyration that the truss's laws give to these areas."""
        return reduce(np.minimum, [factor * areas**power for factor, power in self.laws])

    def ratios(self, stresses: Array, radii: Array | None) -> dict[str, Array]:
        """Demand over limit in each check, for members with these radii of gyration."""
        found = {"tension": stresses / self.tension, "compression": stresses / -self.compression}
        if radii is None:
            return found
        slenderness = self.buckling_lengths / radii
        if self.curve is not None:
            found["buckling"] = stresses / -self.curve(slenderness)
        if self.slenderness_limits is not None:
            # A member with no force, but for rounding, is not a strut.
            strut = found["compression"] > 1e-9
            for_ties, for_struts = self.slenderness_limits
            as_tie = self.lengths / radii / for_ties  # with no K, as in AISC 360, section D1
            found["slenderness"] = np.where(strut, slenderness / for_struts, as_tie)
        return found
