"""Multi-pass turning and milling, with the bar, the tool and the machine as parameters.

The defaults are the benchmark problems. The empirical laws follow Chen & Tsai (1996) for
turning and Sonmez et al. (1999) for milling, recalled and checked numerically.
"""

from dataclasses import dataclass, fields

import numpy as np

from cohortlib import checks
from cohortlib.problem import Array, Integer, Problem, Real

NEWTONS_PER_KGF = 9.81
KGF_METRES_PER_MINUTE_PER_KW = 6120


def _require_sensible(process: "Turning | Milling", may_be_zero: tuple[str, ...]) -> None:
    for parameter in fields(process):
        check = checks.non_negative if parameter.name.endswith(may_be_zero) else checks.positive
        for number in np.ravel(np.array(getattr(process, parameter.name), dtype=object)):
            check(parameter.name, number)


@dataclass(frozen=True, kw_only=True)
class Turning:
    """A bar turned in n equal rough passes and one finishing pass, at the least cost."""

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
    life_range: tuple[float, float] = (25, 45)  # min
    nose_radius: float = 1.2  # mm
    max_force: float = 200  # kgf
    max_power: float = 5  # kW
    efficiency: float = 0.85
    min_stability: float = 140  # least speed**2 * feed / depth, against chatter
    max_temperature: float = 1000  # °C
    max_roughness: float = 10  # µm
    feed_ratio: float = 2.5  # least rough feed over finishing feed
    speed_range: tuple[float, float] = (50, 500)  # m/min
    feed_range: tuple[float, float] = (0.1, 0.9)  # mm/rev
    depth_range: tuple[float, float] = (1, 3)  # mm
    max_rough_passes: int = 5

    def __post_init__(self) -> None:
        _require_sensible(self, may_be_zero=("_time", "_cost"))

    def tool_life(self, speed: Array, feed: Array, depth: Array) -> Array:
        """Taylor's law, extended to feed and depth (min)."""
        a, b, c = self.life_exponents
        return self.life_constant / (speed**a * feed**b * depth**c)

    def pass_time(self, speed: Array, feed: Array) -> Array:
        """The time of one pass along the bar (min)."""
        return np.pi * self.diameter * self.length / (1000 * speed * feed)

    def force(self, feed: Array, depth: Array) -> Array:
        """The cutting force (kgf)."""
        return 108 * feed**0.75 * depth**0.95

    def power(self, speed: Array, feed: Array, depth: Array) -> Array:
        """The power drawn by the motor (kW)."""
        return self.force(feed, depth) * speed / (KGF_METRES_PER_MINUTE_PER_KW * self.efficiency)

    def cost(self, rough: tuple[Array, ...], finish: tuple[Array, ...], n: Array) -> Array:
        """Dollars a piece. `rough` and `finish` are each (speed, feed, depth)."""
        cutting = n * self.pass_time(*rough[:2]) + self.pass_time(*finish[:2])
        idle = self.loading_time + (self.travel_time * self.length + self.approach_time) * (n + 1)
        edges = cutting / (self.tool_life(*rough) + self.tool_life(*finish))
        edge_price = self.labour_cost * self.edge_change_time + self.edge_cost
        return self.labour_cost * (cutting + idle) + edge_price * edges

    def pass_limits(self, speed: Array, feed: Array, depth: Array) -> dict[str, Array]:
        """The constraints that every pass must meet."""
        life = self.tool_life(speed, feed, depth)
        return {
            "force": self.force(feed, depth) / self.max_force - 1,
            "power": self.power(speed, feed, depth) / self.max_power - 1,
            "stability": 1 - speed**2 * feed / depth / self.min_stability,
            "temperature": 132 * speed**0.4 * feed**0.2 * depth**0.105 / self.max_temperature - 1,
            "life_min": 1 - life / self.life_range[0],
            "life_max": life / self.life_range[1] - 1,
        }

    def model(self, x: Array) -> tuple[Array, dict[str, Array]]:
        Vr, fr, Vs, fs, ds, n = x.T
        dr = np.where(ds < self.total_depth, (self.total_depth - ds) / n, np.nan)
        rough, finish = (Vr, fr, dr), (Vs, fs, ds)
        return self.cost(rough, finish, n), {
            **_suffixed(self.pass_limits(*rough), "rough"),
            **_suffixed(self.pass_limits(*finish), "finish"),
            "roughness": 1000 * fs**2 / (8 * self.nose_radius) / self.max_roughness - 1,
            "speed_ratio": 1 - Vs / Vr,
            "feed_ratio": 1 - fr / (self.feed_ratio * fs),
            "depth_ratio": 1 - dr / ds,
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
        )


@dataclass(frozen=True, kw_only=True)
class Milling:
    """Plain milling in equal rough passes and one finishing pass, in the least time."""

    cutter_diameter: float = 63  # mm
    teeth: int = 8
    life_correction: float = 0.8 * 0.8  # a factor on the speed in Taylor's law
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
    rough_deflection: float = 0.2  # mm
    finish_deflection: float = 0.05  # mm
    motor_power: float = 5.5  # kW
    efficiency: float = 0.7
    feed_range: tuple[float, float] = (0.000875, 3.571)  # mm/tooth
    speed_range: tuple[float, float] = (6.234, 395.84)  # m/min

    def __post_init__(self) -> None:
        _require_sensible(self, may_be_zero=("_time",))

    def pass_time(self, feed: Array, speed: Array) -> Array:
        """The cutting time of one pass (min)."""
        return np.pi * self.cutter_diameter * self.length / (1000 * self.teeth * feed * speed)

    def tool_life(self, feed: Array, speed: Array, depth: float) -> Array:
        """Taylor's law for the cutter (min)."""
        wear = speed * depth**0.3 * feed**0.4 * (self.width * self.teeth) ** 0.1
        return (35.4 * self.cutter_diameter**0.45 * self.life_correction / wear) ** (1 / 0.33)

    def force(self, feed: Array, depth: float) -> Array:
        """The mean peripheral force (kgf)."""
        return 68.2 * self.width * self.teeth * (depth / self.cutter_diameter) ** 0.86 * feed**0.72

    def pass_total(self, feed: Array, speed: Array, depth: float) -> Array:
        """The time of one pass with its share of a tool change (min)."""
        changes_per_minute = 1 / self.tool_life(feed, speed, depth)
        return self.pass_time(feed, speed) * (1 + self.tool_change_time * changes_per_minute)

    def pass_limits(
        self, feed: Array, speed: Array, depth: float, deflection: float
    ) -> dict[str, Array]:
        """The constraints that every pass must meet."""
        d, span = self.arbor_diameter, self.arbor_length
        torque_arm = 0.5 * self.cutter_diameter * self.bending_limit / (1.3 * self.torsion_limit)
        arm = 0.08 * span + 0.65 * np.hypot(0.25 * span, torque_arm)
        breaking_force = 0.1 * self.bending_limit * d**3 / arm
        bending_force = 4 * self.arbor_modulus * deflection * d**4 / span**3
        force = self.force(feed, depth)
        power = force * speed / KGF_METRES_PER_MINUTE_PER_KW
        return {
            "arbor_strength": NEWTONS_PER_KGF * force / breaking_force - 1,
            "arbor_deflection": NEWTONS_PER_KGF * force / bending_force - 1,
            "power": power / (self.efficiency * self.motor_power) - 1,
        }

    def model(self, x: Array) -> tuple[Array, dict[str, Array]]:
        rough, finish = (x[:, 0], x[:, 1], self.rough_depth), (x[:, 2], x[:, 3], self.finish_depth)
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
        )


def _suffixed(limits: dict[str, Array], suffix: str) -> dict[str, Array]:
    return {f"{name}_{suffix}": g for name, g in limits.items()}
