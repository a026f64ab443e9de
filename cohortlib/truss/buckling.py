"""Column curves: the compressive stress that a member may carry, from its slenderness KL/r."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array
from cohortlib.truss import schema

IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}


def euler(s: Array, E: float) -> Array:
    """The elastic critical stress of a perfect strut, with no margin."""
    return np.pi**2 * E / s**2


def aisc_asd_1989(s: Array, E: float, yield_stress: float) -> Array:
    """The allowable stress, whose factor of safety grows from 5/3 to 23/12."""
    share = np.minimum(s / np.sqrt(2 * np.pi**2 * E / yield_stress), 1)
    inelastic = (1 - share**2 / 2) * yield_stress / (5 / 3 + 3 * share / 8 - share**3 / 8)
    return np.where(share < 1, inelastic, 12 / 23 * euler(s, E))


def aisc_360(s: Array, E: float, yield_stress: float, resistance_factor: float = 0.9) -> Array:
    """The design strength of section E3, for sections without slender elements."""
    ratio = yield_stress / euler(s, E)
    return resistance_factor * yield_stress * np.where(ratio <= 2.25, 0.658**ratio, 0.877 / ratio)


def eurocode_3(s: Array, E: float, yield_stress: float, curve: str, gamma_M1: float = 1) -> Array:
    """The buckling resistance of EN 1993-1-1, 6.3.1, for classes 1 to 3."""
    relative = np.sqrt(yield_stress / euler(s, E))
    phi = (1 + IMPERFECTIONS[curve] * (relative - 0.2) + relative**2) / 2
    return np.minimum(1, 1 / (phi + np.sqrt(phi**2 - relative**2))) * yield_stress / gamma_M1


def parabola_hyperbola(
    s: Array, E: float, a: float, b: float, c: float, transition: float
) -> Array:
    return np.where(s <= transition, a - s**2 / b, c / s**2)


CURVES: dict[str, Callable[..., Array]] = {
    "euler": euler,
    "aisc-asd-1989": aisc_asd_1989,
    "aisc-360": aisc_360,
    "eurocode-3": eurocode_3,
    "parabola-hyperbola": parabola_hyperbola,
}


def curve(formula: Mapping[str, Any], E: float) -> Callable[[Array], Array]:
    """The curve that a truss's `column_formula` describes."""
    kind = formula.get("kind") if isinstance(formula, Mapping) else formula
    if not isinstance(formula, Mapping) or kind not in list(CURVES):
        example = 'Write it like {"kind": "euler"}.'
        raise ValueError(f"{checks.unknown('column_formula.kind', kind, CURVES)} {example}")
    own = list(inspect.signature(CURVES[str(kind)]).parameters.values())[2:]
    required = [p.name for p in own if p.default is p.empty]
    optional = [p.name for p in own if p.name not in required]
    schema.record("column_formula", formula, ["kind", *required], [*optional, "length_factor"])
    given: dict[str, Any] = {
        p.name: checks.positive(f"column_formula.{p.name}", formula[p.name])
        for p in own
        if p.name in formula and p.name != "curve"
    }
    if "curve" in formula:
        checks.require_known("column_formula.curve", [formula["curve"]], list(IMPERFECTIONS))
        given["curve"] = formula["curve"]
    if "transition" in given and given["transition"] ** 2 >= given["a"] * given["b"]:
        raise ValueError("column_formula allows no stress at all at its transition.")
    return partial(CURVES[str(kind)], E=E, **given)
