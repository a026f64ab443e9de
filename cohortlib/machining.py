"""Multi-pass turning and milling, with the work, its laws, the tool and the machine as parameters.

The defaults are the benchmark problems, which cut steel. The empirical laws follow Chen & Tsai
(1996) for turning and Sonmez et al. (1999) for milling, recalled and checked numerically.
"""

import math
from dataclasses import Field, dataclass, fields
from typing import Any, get_args

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array, Integer, Problem, Real
from cohortlib.problem.feasibility import AS_THEY_STAND

NEWTONS_PER_KGF = 9.81
KGF_METRES_PER_MINUTE_PER_KW = 6120


def _require_sensible(process: "Turning | Milling", may_be_zero: tuple[str, ...]) -> None:
    for parameter in fields(process):
        name = parameter.name
        value = getattr(process, name)
        if parameter.type is bool:
            if not isinstance(value, bool | np.bool_):
                raise ValueError(f"{name} must be True or False, not {value!r}.")
        elif value is not None or parameter.default is not None:
            check = checks.non_negative if name.endswith(may_be_zero) else checks.positive
            numbers = _numbers(parameter, value)
            if name.endswith("life_range") and numbers[1] == math.inf:
                numbers.pop()  # an edge may be allowed to last for ever
            for number in numbers:
                check(name, number)
            if name.endswith("_range") and numbers[0] > numbers[-1]:
                raise ValueError(f"{name} must run from low to high, not {value!r}.")


def _numbers(parameter: Field, value: Any) -> list[Any]:
    """A parameter's entries. If it is a tuple, there must be as many as its type lists."""
    numbers = list(np.ravel(np.array(value, dtype=object)))
    kind = get_args(parameter.type)[0] if parameter.default is None else parameter.type
    count = len(get_args(kind))
    if count and len(numbers) != count:
        raise ValueError(f"{parameter.name} must hold {count} numbers, not {value!r}.")
    return numbers


def _life_limits(life: Array, shortest: float, longest: float) -> dict[str, Array]:
    return {"life_min": 1 - life / shortest, "life_max": life / longest - 1}


def _spindle_limit(speed: Array, diameter: float, most: float | None) -> dict[str, Array]:
    """The constraint on turns a minute, if the machine has one."""
    return {} if most is None else {"spindle": 1000 * speed / (np.pi * diameter) / most - 1}


@dataclass(frozen=True, kw_only=True)
class Turning:
    """A bar turned in n equal rough passes and one finishing pass, at the least cost.

    Another metal or tool needs its own laws of life, force, temperature and stability, in the
    units given here. Every pass is reckoned at the bar's first diameter.
    """

    diameter: float = 50  # mm
    length: float = 300  # mm
    total_depth: float = 6  # mm
    labour_cost: float = 0.5  # $/min
    edge_cost: float = 2.5  # $ a cutting edge
    loading_time: float = 0.75  # min
    edge_change_time: float = 1.5  # min
    travel_time: float = 7e-4  # min for each mm of the tool's return
    approach_time: float = 0.3  # min a pass
    life_constant: float = 6e11  # of Taylor's law
    life_exponents: tuple[float, float, float] = (5, 1.75, 0.75)  # of speed, feed and depth
    life_range: tuple[float, float] = (25, 45)  # min; the longest may be math.inf
    finish_life_range: tuple[float, float] | None = None  # min, if the finish has its own
    life_per_pass: bool = False  # if False, an edge lasts for the sum of both passes' lives
    force_constant: float = 108  # kgf
    force_exponents: tuple[float, float] = (0.75, 0.95)  # of feed and depth
    temperature_constant: float = 132  # °C
    temperature_exponents: tuple[float, float, float] = (0.4, 0.2, 0.105)  # of speed, feed, depth
    stability_exponents: tuple[float, float, float] = (2, 1, 1)  # of speed, feed and 1 / depth
    nose_radius: float = 1.2  # mm
    max_force: float = 200  # kgf
    max_power: float = 5  # kW
    efficiency: float = 0.85
    max_spindle_speed: float | None = None  # rev/min
    min_stability: float = 140  # against chatter
    max_temperature: float = 1000  # °C
    max_roughness: float = 10  # µm
    speed_ratio: float = 1  # least finishing speed over rough speed
    feed_ratio: float = 2.5  # least rough feed over finishing feed
    depth_ratio: float = 1  # least rough depth over finishing depth
    speed_range: tuple[float, float] = (50, 500)  # m/min
    feed_range: tuple[float, float] = (0.1, 0.9)  # mm/rev
    depth_range: tuple[float, float] = (1, 3)  # mm
    max_rough_passes: int = 5

    def __post_init__(self) -> None:
        _require_sensible(self, may_be_zero=("_time", "_cost", "_exponents"))
        if 2 * self.total_depth >= self.diameter:
            raise ValueError(
                f"total_depth is taken off the radius, so {self.total_depth:g} mm would reach the "
                f"axis of a bar whose diameter is {self.diameter:g} mm."
            )

    def tool_life(self, speed: Array, feed: Array, depth: Array) -> Array:
        """Taylor's law, extended to feed and depth (min)."""
        a, b, c = self.life_exponents
        return self.life_constant / (speed**a * feed**b * depth**c)

    def pass_time(self, speed: Array, feed: Array) -> Array:
        """The time of one pass along the bar (min)."""
        return np.pi * self.diameter * self.length / (1000 * speed * feed)

    def force(self, feed: Array, depth: Array) -> Array:
        """The cutting force (kgf)."""
        a, b = self.force_exponents
        return self.force_constant * feed**a * depth**b

    def power(self, speed: Array, feed: Array, depth: Array) -> Array:
        """The power drawn by the motor (kW)."""
        return self.force(feed, depth) * speed / (KGF_METRES_PER_MINUTE_PER_KW * self.efficiency)

    def temperature(self, speed: Array, feed: Array, depth: Array) -> Array:
        """The temperature of the edge (°C)."""
        a, b, c = self.temperature_exponents
        return self.temperature_constant * speed**a * feed**b * depth**c

    def stability(self, speed: Array, feed: Array, depth: Array) -> Array:
        """An index that falls as a cut comes nearer to chatter."""
        a, b, c = self.stability_exponents
        return speed**a * feed**b / depth**c

    def roughness(self, feed: Array) -> Array:
        """The height of the ridges that the tool's round nose leaves (µm)."""
        return 1000 * feed**2 / (8 * self.nose_radius)

    def cost(self, rough: tuple[Array, ...], finish: tuple[Array, ...], n: Array) -> Array:
        """Dollars a piece. `rough` and `finish` are each (speed, feed, depth)."""
        roughing = n * self.pass_time(*rough[:2])
        finishing = self.pass_time(*finish[:2])
        cutting = roughing + finishing
        idle = self.loading_time + (self.travel_time * self.length + self.approach_time) * (n + 1)
        if self.life_per_pass:
            edges = roughing / self.tool_life(*rough) + finishing / self.tool_life(*finish)
        else:
            edges = cutting / (self.tool_life(*rough) + self.tool_life(*finish))
        edge_price = self.labour_cost * self.edge_change_time + self.edge_cost
        return self.labour_cost * (cutting + idle) + edge_price * edges

    def pass_limits(self, speed: Array, feed: Array, depth: Array) -> dict[str, Array]:
        """The constraints that every pass must meet."""
        return {
            "force": self.force(feed, depth) / self.max_force - 1,
            "power": self.power(speed, feed, depth) / self.max_power - 1,
            "stability": 1 - self.stability(speed, feed, depth) / self.min_stability,
            "temperature": self.temperature(speed, feed, depth) / self.max_temperature - 1,
            **_life_limits(self.tool_life(speed, feed, depth), *self.life_range),
            **_spindle_limit(speed, self.diameter, self.max_spindle_speed),
        }

    def model(self, x: Array) -> tuple[Array, dict[str, Array]]:
        Vr, fr, Vs, fs, ds, n = x.T
        dr = np.where(ds < self.total_depth, (self.total_depth - ds) / n, np.nan)
        rough, finish = (Vr, fr, dr), (Vs, fs, ds)
        finishing = self.pass_limits(*finish)
        if self.finish_life_range is not None:
            finishing |= _life_limits(self.tool_life(*finish), *self.finish_life_range)
        return self.cost(rough, finish, n), {
            **_suffixed(self.pass_limits(*rough), "rough"),
            **_suffixed(finishing, "finish"),
            "roughness": self.roughness(fs) / self.max_roughness - 1,
            "speed_ratio": 1 - Vs / (self.speed_ratio * Vr),
            "feed_ratio": 1 - fr / (self.feed_ratio * fs),
            "depth_ratio": 1 - dr / (self.depth_ratio * ds),
            "dr_min": 1 - dr / self.depth_range[0],
            "dr_max": dr / self.depth_range[1] - 1,
        }

    def problem(self) -> Problem:
        """Choose the speeds, the feeds, the finishing depth and the number of rough passes."""
        variables: list[Real | Integer] = [
            Real("Vr", *self.speed_range, "m/min"),
            Real("fr", *self.feed_range, "mm/rev"),
            Real("Vs", *self.speed_range, "m/min"),
            Real("fs", *self.feed_range, "mm/rev"),
            Real("ds", *self.depth_range, "mm"),
            Integer("n", 1, self.max_rough_passes),
        ]
        return Problem(
            variables,
            model=self.model,
            vectorized=True,
            objective_name="cost",
            objective_unit="$/piece",
            **AS_THEY_STAND,
        )


@dataclass(frozen=True, kw_only=True)
class Milling:
    """Plain milling in equal rough passes and one finishing pass, in the least time.

    Another metal or cutter needs its own laws of life and force, in the units given here.
    """

    cutter_diameter: float = 63  # mm
    teeth: int = 8
    life_constant: float = 35.4  # m/min, in Taylor's law
    life_correction: float = 0.8 * 0.8  # a factor on the speed in Taylor's law
    taylor_exponent: float = 0.33  # the n in speed * life**n
    # Beside the speed's 1, those of feed, depth, width * teeth and 1 / cutter_diameter:
    life_exponents: tuple[float, float, float, float] = (0.4, 0.3, 0.1, 0.45)
    force_constant: float = 68.2  # kgf for each tooth and mm of width
    force_exponents: tuple[float, float] = (0.72, 0.86)  # of feed and depth / cutter_diameter
    length: float = 160  # mm
    width: float = 50  # mm
    rough_passes: int = 3
    rough_depth: float = 1.5  # mm
    finish_depth: float = 0.5  # mm
    setup_time: float = 10  # min a batch
    batch_size: int = 100
    loading_time: float = 1.5  # min
    adjusting_time: float = 0.1  # min a pass
    tool_change_time: float = 5  # min
    arbor_diameter: float = 27  # mm
    arbor_length: float = 210  # mm
    arbor_modulus: float = 200_000  # MPa
    bending_limit: float = 140  # MPa
    torsion_limit: float = 120  # MPa
    section_factor: float = 0.1  # the section modulus over arbor_diameter**3
    moment_factors: tuple[float, float, float] = (0.08, 0.65, 0.25)  # see breaking_force
    torsion_factor: float = 1.3  # 1 + Poisson's ratio
    stiffness_factor: float = 4  # 2.36 if the arbor's ends are pinned, and 9.42 if clamped
    rough_deflection: float = 0.2  # mm
    finish_deflection: float = 0.05  # mm
    motor_power: float = 5.5  # kW
    efficiency: float = 0.7
    max_spindle_speed: float | None = None  # rev/min
    feed_range: tuple[float, float] = (0.000875, 3.571)  # mm/tooth
    speed_range: tuple[float, float] = (6.234, 395.84)  # m/min

    def __post_init__(self) -> None:
        _require_sensible(self, may_be_zero=("_time", "_exponents"))

    def pass_time(self, feed: Array, speed: Array) -> Array:
        """The cutting time of one pass (min)."""
        return np.pi * self.cutter_diameter * self.length / (1000 * self.teeth * feed * speed)

    def tool_life(self, feed: Array, speed: Array, depth: float) -> Array:
        """Taylor's law for the cutter (min)."""
        a, b, c, d = self.life_exponents
        wear = speed * depth**b * feed**a * (self.width * self.teeth) ** c
        endurance = self.life_constant * self.cutter_diameter**d * self.life_correction
        return (endurance / wear) ** (1 / self.taylor_exponent)

    def force(self, feed: Array, depth: float) -> Array:
        """The mean peripheral force (kgf)."""
        a, b = self.force_exponents
        immersion = depth / self.cutter_diameter
        return self.force_constant * self.width * self.teeth * immersion**b * feed**a

    def breaking_force(self) -> float:
        """The most that the arbor may carry, in bending and torsion together (N)."""
        alone, combined, bending = self.moment_factors
        span = self.arbor_length
        shear_limit = self.torsion_factor * self.torsion_limit
        torque_arm = 0.5 * self.cutter_diameter * self.bending_limit / shear_limit
        arm = alone * span + combined * np.hypot(bending * span, torque_arm)
        return self.section_factor * self.bending_limit * self.arbor_diameter**3 / arm

    def bending_force(self, deflection: float) -> float:
        """The force that bends the arbor by `deflection` mm (N)."""
        d, span = self.arbor_diameter, self.arbor_length
        return self.stiffness_factor * self.arbor_modulus * deflection * d**4 / span**3

    def pass_total(self, feed: Array, speed: Array, depth: float) -> Array:
        """The time of one pass with its share of a tool change (min)."""
        changes_per_minute = 1 / self.tool_life(feed, speed, depth)
        return self.pass_time(feed, speed) * (1 + self.tool_change_time * changes_per_minute)

    def pass_limits(
        self, feed: Array, speed: Array, depth: float, deflection: float
    ) -> dict[str, Array]:
        """The constraints that every pass must meet."""
        force = self.force(feed, depth)
        power = force * speed / KGF_METRES_PER_MINUTE_PER_KW
        return {
            "arbor_strength": NEWTONS_PER_KGF * force / self.breaking_force() - 1,
            "arbor_deflection": NEWTONS_PER_KGF * force / self.bending_force(deflection) - 1,
            "power": power / (self.efficiency * self.motor_power) - 1,
            **_spindle_limit(speed, self.cutter_diameter, self.max_spindle_speed),
        }

    def model(self, x: Array) -> tuple[Array, dict[str, Array]]:
        rough = (x[:, 0], x[:, 1], self.rough_depth)
        finish = (x[:, 2], x[:, 3], self.finish_depth)
        adjusting = (self.rough_passes + 1) * self.adjusting_time
        handling = self.setup_time / self.batch_size + self.loading_time + adjusting
        time = handling + self.rough_passes * self.pass_total(*rough) + self.pass_total(*finish)
        return time, {
            **_suffixed(self.pass_limits(*rough, self.rough_deflection), "rough"),
            **_suffixed(self.pass_limits(*finish, self.finish_deflection), "finish"),
        }

    def problem(self) -> Problem:
        """Choose the feed and the speed of the rough passes and of the finishing pass."""
        variables = [
            Real("fz_rough", *self.feed_range, "mm/tooth"),
            Real("V_rough", *self.speed_range, "m/min"),
            Real("fz_finish", *self.feed_range, "mm/tooth"),
            Real("V_finish", *self.speed_range, "m/min"),
        ]
        return Problem(
            variables,
            model=self.model,
            vectorized=True,
            objective_name="time",
            objective_unit="min",
            **AS_THEY_STAND,
        )


def _suffixed(limits: dict[str, Array], suffix: str) -> dict[str, Array]:
    return {f"{name}_{suffix}": g for name, g in limits.items()}
