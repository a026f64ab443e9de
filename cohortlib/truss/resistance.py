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
    """The checks on members, from the keys of a truss that describe them.

    Args:
        E: Young's modulus.
        lengths: Shape (members,).
        limits: On stress, in tension and in compression.
        buckling, column_formula, slenderness_limit, radius_law: As in a truss file.
        side: The square root of a unit of area, in units of length.
    """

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
        self.side = side
        self.tension, self.compression = limits
        length_factor, inertia_ratio = _buckling_record(buckling)
        formula = {"kind": "euler"} if column_formula is None else column_formula
        #: The stress allowed at each slenderness, or None if buckling is turned off.
        self.curve: Callable[[Array], Array] | None = curves.curve(formula, E)
        if buckling is False:
            self.curve = None
        self.formula = formula["kind"]
        length_factor = checks.positive(
            "column_formula.length_factor", formula.get("length_factor", length_factor)
        )
        self.lengths = lengths
        self.buckling_lengths = length_factor * lengths
        #: Each gives a radius of gyration from an area, as a coefficient and an exponent.
        self.laws: list[tuple[float, float]] = []
        if inertia_ratio is not None:
            self.laws.append((side * inertia_ratio**0.5, 0.5))
        if radius_law is not None:
            self.laws.append(_law(radius_law))
        self.slenderness_limits = _slenderness_limits(slenderness_limit)
        asked = self.curve is not None and (buckling is not None or column_formula is not None)
        #: Whether the truss names a check that needs radii, so that their lack is an error.
        self.demands_radii = asked or slenderness_limit is not None

    def radii(self, areas: Array) -> Array:
        """The least radius of gyration that any of the laws gives, in the shape of `areas`."""
        return reduce(np.minimum, [factor * areas**power for factor, power in self.laws])

    def ratios(self, stresses: Array, radii: Array | None) -> dict[str, Array]:
        """Demand over limit in each check. A member fails a check where this exceeds 1.

        Args:
            stresses: Shape (cases, designs, members); tension is positive.
            radii: Of gyration, shape (designs, members). With None, only stress is checked.

        Returns:
            By the name of the check, an array in the shape of `stresses`.
        """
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


def _buckling_record(given: Mapping[str, float] | bool | None) -> tuple[float, float | None]:
    """The length factor K, and the ratio I/A² if one is given."""
    if given is None or isinstance(given, bool):
        return 1.0, None
    if not isinstance(given, Mapping):
        raise ValueError(f"buckling must be true, false or a record, not {given!r:.60}.")
    schema.record("buckling", given, [], ["inertia_ratio", "length_factor"])
    length_factor = checks.positive("buckling.length_factor", given.get("length_factor", 1))
    if "inertia_ratio" not in given:
        return length_factor, None
    return length_factor, checks.positive("buckling.inertia_ratio", given["inertia_ratio"])


def _law(given: Mapping[str, float]) -> tuple[float, float]:
    key = "radius_of_gyration_law"
    schema.record(key, given, ["coefficient", "exponent"])
    coefficient = checks.positive(f"{key}.coefficient", given["coefficient"])
    return coefficient, checks.positive(f"{key}.exponent", given["exponent"])


def _slenderness_limits(given: float | Mapping[str, float] | None) -> tuple[float, float] | None:
    """The limits in tension and in compression. One that is left out is infinite."""
    if given is None:
        return None
    if not isinstance(given, Mapping):
        given = {"tension": given, "compression": given}
    schema.record("slenderness_limit", given, [], ["tension", "compression"])
    stated = {part: checks.positive("slenderness_limit", most) for part, most in given.items()}
    return stated.get("tension", np.inf), stated.get("compression", np.inf)
