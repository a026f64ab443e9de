"""The units that a truss states, and the factors that make them one consistent system."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from cohortlib import checks
from cohortlib.units import MILLIMETRES, folded, parse

QUANTITIES = ("length", "area", "force", "stress", "density", "weight", "displacement", "modulus")
_ALIASES = {"mass": "weight", "e": "modulus", "load": "force", "pressure": "stress"}
_ALIASES |= {"coordinate": "length", "deflection": "displacement"}
# In kg/m³. A density beyond these is not for a cube of the unit of length.
LIGHTEST, HEAVIEST = 50, 30_000
STIFFEST = 2e6  # MPa, well beyond diamond
_GRAVITY = 9.80665
_POUND = 0.45359237
# A mass stands for its own weight, as in a force of 500 kg or a density in lb/in^3.
_KILOGRAMS = {"g": 1e-3, "kg": 1, "kgf": 1, "kilogram": 1, "t": 1e3, "tf": 1e3, "tonne": 1e3}
_KILOGRAMS |= {"kip": 1e3 * _POUND} | dict.fromkeys(["lb", "lbf", "lbm", "pound"], _POUND)
_NEWTONS = {"n": 1, "newton": 1, "dan": 10, "kn": 1e3, "kilonewton": 1e3, "mn": 1e6}
_NEWTONS |= {name: mass * _GRAVITY for name, mass in _KILOGRAMS.items()}
_NAMED = {"pa": "n/m2", "kpa": "kn/m2", "mpa": "n/mm2", "gpa": "kn/mm2"}
_NAMED |= {"psi": "lb/in2", "ksi": "kip/in2", "psf": "lb/ft2", "ksf": "kip/ft2"}
_NAMED |= {"megapascal": "n/mm2", "pascal": "n/m2", "pcf": "lb/ft3", "pci": "lb/in3"}
#: The powers of force and of length in each quantity.
_DIMENSIONS = {"length": (0, 1), "displacement": (0, 1), "area": (0, 2), "density": (1, -3)}
_DIMENSIONS |= {"force": (1, 0), "weight": (1, 0), "stress": (1, -2), "modulus": (1, -2)}


@dataclass(frozen=True)
class Factors:
    """What to multiply each quantity by. The analysis keeps the length, the area and the stress.

    Attributes:
        area_unit: The unit of area, as stated or implied; empty if there is none.
        side: From the root of an area to a length.
        force: To stress times area.
        density: To weight for each unit of area and of length.
        modulus: To the unit of stress.
        displacement: To the unit of length.
    """

    area_unit: str
    side: float
    force: float
    density: float
    modulus: float
    displacement: float


def stated(value: object) -> dict[str, str]:
    """A truss's `units`, by quantity."""
    if value is None:
        return {}
    if not isinstance(value, Mapping) or not all(isinstance(v, str) for v in value.values()):
        raise ValueError(f'units must look like {{"area": "mm^2"}}, not {value!r:.60}.')
    units: dict[str, str] = {}
    for key, unit in value.items():
        word = re.sub("(?<!s)s$", "", folded(str(key)))  # a plural will do
        quantity = _ALIASES.get(word, word)
        checks.require_known("quantity in units", [quantity], QUANTITIES)
        if unit.strip() and units.setdefault(quantity, unit.strip()) != unit.strip():
            raise ValueError(
                f"The units give the {quantity} twice, as {units[quantity]} and {unit}."
            )
    return units


def factors(units: Mapping[str, str], density: float, modulus: float) -> Factors:
    """A unit that is not stated is consistent with the rest. If they do not fix it, refuse."""
    area_unit = units.get("area") or _implied_area_unit(units)
    size = {quantity: _size(quantity, units.get(quantity, "")) for quantity in QUANTITIES}
    size["area"] = _size("area", area_unit)
    if "length" not in units:
        size["length"] = size["area"] ** 0.5
    if "stress" not in units:
        size["stress"] = size["force"] / size["area"]
    if "weight" not in units:
        size["weight"] = _size("weight", _spelt_out(units.get("density", "kg")).partition("/")[0])

    def factor(value: float, *quantities: str) -> float:
        """`value`, if the truss states all these quantities. If not, nothing needs converting."""
        if not units.keys() >= set(quantities):
            return 1.0
        if math.isnan(value):
            raise ValueError(_irreconcilable(units, quantities[0]))
        return float(f"{value:.12g}")  # so that consistent units give exactly 1

    side = factor(size["area"] ** 0.5 / size["length"], "area", "length")
    force = factor(size["force"] / (size["stress"] * size["area"]), "force", "stress")
    if force != 1 or {"density", "area"} <= units.keys():
        _require_stated(units, ["length"], "The units are mixed")
    if "modulus" in units:
        _require_stated(units, ["stress"], "E has a unit of its own")
    if "stress" not in units and modulus * size["stress"] > STIFFEST:
        raise ValueError(
            "In the units that are stated, E is greater than any material's. State the unit of "
            "'stress' that E and the limits are in."
        )
    if side != 1:
        _require_enough(units, density * size["weight"] / _GRAVITY / (size["length"] / 1000) ** 3)
    by_volume = size["density"] * size["area"] * size["length"] / size["weight"]
    return Factors(
        area_unit,
        side,
        force=force,
        density=factor(by_volume, "density") if "density" in units else side**2,
        modulus=factor(size["modulus"] / size["stress"], "modulus"),
        displacement=factor(size["displacement"] / size["length"], "displacement"),
    )


def _require_enough(units: Mapping[str, str], kilograms_a_cubic_metre: float) -> None:
    """If the area is not the square of the length, no other unit follows from those two."""
    needed = ["force", "stress"]
    if not LIGHTEST < kilograms_a_cubic_metre < HEAVIEST:
        needed.append("density")
    _require_stated(
        units, needed, f"The truss has lengths in {units['length']} but areas in {units['area']}"
    )


def _require_stated(units: Mapping[str, str], needed: list[str], reason: str) -> None:
    if missing := [repr(quantity) for quantity in needed if quantity not in units]:
        raise ValueError(f"{reason}, so the truss's units must also state {' and '.join(missing)}.")


def _irreconcilable(units: Mapping[str, str], converted: str) -> str:
    for quantity, unit in units.items():
        if math.isnan(_size(quantity, unit)) and (quantity != "weight" or converted == "density"):
            return (
                f"The {quantity} is in {unit!r:.40}, which is no unit of {quantity} that is known. "
                "Write units like mm, cm2, kN, N/mm2 and kg/m3."
            )
    return (
        f"The {converted} in {units[converted]} cannot be converted, unless the units also state "
        "'length', 'force' and 'stress'."
    )


def _implied_area_unit(units: Mapping[str, str]) -> str:
    """The square of the unit of length, which is stated, or implied as mm is by N and MPa."""
    area = _size("force", units.get("force", "")) / _size("stress", units.get("stress", ""))
    if "length" in units:
        area = _size("length", units["length"]) ** 2
    return next((f"{name}^2" for name, mm in MILLIMETRES.items() if math.isclose(mm**2, area)), "")


def _spelt_out(unit: str) -> str:
    """As force/length, from forms such as 'MPa (N/mm2)' and 'N mm^-2'."""
    text = re.sub(r"(?<=\w) \(.*\)$", "", folded(unit))
    text = re.sub(r"[ ·*.]([a-z]+)\^?[-−]([23])$", r"/\1\2", text)
    return _NAMED.get(text, text)


def _size(quantity: str, unit: str) -> float:
    """In newtons and millimetres, or NaN if it is no unit of that quantity."""
    has_force, power = _DIMENSIONS[quantity]
    text = _spelt_out(unit)
    force, _, length = text.partition("/") if has_force else ("n", "", text)
    newtons = _NEWTONS.get(force.strip().removesuffix("s"), math.nan)
    measure = parse(length)
    if not power:
        return math.nan if length else newtons
    if not measure or measure.power != abs(power):
        return math.nan
    return newtons * measure.millimetres if power > 0 else newtons / measure.millimetres
