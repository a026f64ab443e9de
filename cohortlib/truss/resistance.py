"""What a member may carry: its limits in tension, in compression, and against buckling."""

from collections.abc import Mapping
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
        buckling: Mapping[str, float] | None,
        column_formula: Mapping[str, Any] | None,
        slenderness_limit: float | Mapping[str, float] | None,
        radius_law: Mapping[str, float] | None,
        side: float,
    ) -> None:
        self.side = side  # of a unit of area, in units of length
        self.tension, self.compression = limits
        self.curve = self.slenderness_limits = self.law = None
        factor = 1.0
        if buckling is not None:
            schema.record("buckling", buckling, [], ["inertia_ratio", "length_factor"])
            factor = checks.positive("buckling.length_factor", buckling.get("length_factor", 1))
            self.curve = curves.curve({"kind": "euler"}, E)
            if "inertia_ratio" in buckling:
                ratio = checks.positive("buckling.inertia_ratio", buckling["inertia_ratio"])
                self.law = side * ratio**0.5, 0.5
        if column_formula is not None:
            self.curve = curves.curve(column_formula, E)
            given = column_formula.get("length_factor", factor)
            factor = checks.positive("column_formula.length_factor", given)
        if radius_law is not None:
            key, parts = "radius_of_gyration_law", ["coefficient", "exponent"]
            schema.record(key, radius_law, parts)
            coefficient, exponent = (checks.positive(f"{key}.{p}", radius_law[p]) for p in parts)
            self.law = coefficient, exponent
        if slenderness_limit is not None:
            key, parts = "slenderness_limit", ["tension", "compression"]
            if not isinstance(slenderness_limit, Mapping):
                slenderness_limit = dict.fromkeys(parts, slenderness_limit)
            schema.record(key, slenderness_limit, [], parts)
            stated = {part: checks.positive(key, most) for part, most in slenderness_limit.items()}
            self.slenderness_limits = [stated.get(part, np.inf) for part in parts]
        self.lengths, self.buckling_lengths = lengths, factor * lengths

    @property
    def needs_radii(self) -> bool:
        return self.curve is not None or self.slenderness_limits is not None

    def radii(self, areas: Array) -> Array:
        """The radii of gyration that the truss's law gives to these areas."""
        coefficient, exponent = self.law or (np.nan, 1)
        return coefficient * areas**exponent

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
