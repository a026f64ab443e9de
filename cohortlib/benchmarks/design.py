"""The eleven engineering design problems. Every constraint is value/limit - 1.

A keyword argument marks the place where a problem's `-paper` variant differs from it.
"""

import numpy as np

from cohortlib.benchmarks.building import Outcome, at_most, steps, vectorised
from cohortlib.problem import Array, Choice, Integer, Problem, Real, Variable

# What each of a cantilever's five equal segments adds to the tip deflection, wall first.
SEGMENT_WEIGHTS = np.array([61, 37, 19, 7, 1])

# fmt: off
WIRE_DIAMETERS = (
    0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02,
    0.023, 0.025, 0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.105,
    0.12, 0.135, 0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331,
    0.362, 0.394, 0.4375, 0.5,
)
BAR_AREAS = (6, 6.16, 6.32, 6.6, 7, 7.11, 7.2, 7.8, 7.9, 8, 8.4)
# Allowed stress, Young's modulus, shear modulus (psi); cost of weld and of bar ($/in^3).
WELD_MATERIALS = np.array([
    (30000, 30e6, 12e6, 0.1047, 0.0481),  # 1 steel
    (8000, 14e6, 6e6, 0.0489, 0.0224),  # 2 cast iron
    (5000, 10e6, 4e6, 0.5235, 0.2405),  # 3 aluminium
    (8000, 16e6, 6e6, 0.5584, 0.2566),  # 4 brass
])
# fmt: on


def stepped_cantilever() -> Problem:
    load = 50_000  # N
    segment = 100  # cm
    E = 2e7  # N/cm^2

    def model(*sizes: Array) -> Outcome:
        b, h = np.array(sizes[0::2]), np.array(sizes[1::2])
        moment = load * segment * np.arange(5, 0, -1)[:, None]
        stress = at_most(6 * moment / (b * h**2), 14_000)
        aspect = at_most(h / b, 20)
        tip = 4 * load * segment**3 / E * (SEGMENT_WEIGHTS[:, None] / (b * h**3)).sum(axis=0)
        return segment * (b * h).sum(axis=0), {
            **{f"stress {i + 1}": stress[i] for i in range(5)},
            **{f"aspect {i + 1}": aspect[i] for i in range(5)},
            "deflection": at_most(tip, 2.7),
        }

    widths, heights = (2.4, 2.6, 2.8, 3.1), (45, 50, 55, 60)
    variables: list[Variable] = [
        Integer("b1", 1, 5, "cm"),
        Choice("h1", heights, "cm"),
        Choice("b2", widths, "cm"),
        Choice("h2", heights, "cm"),
        Choice("b3", widths, "cm"),
        Integer("h3", 30, 65, "cm"),
        Real("b4", 1, 5, "cm"),
        Real("h4", 30, 65, "cm"),
        Real("b5", 1, 5, "cm"),
        Real("h5", 30, 65, "cm"),
    ]
    return vectorised(variables, model, "volume", "cm^3")


def pressure_vessel() -> Problem:
    def model(Ts: Array, Th: Array, R: Array, L: Array) -> Outcome:
        material = 0.6224 * Ts * R * L + 1.7781 * Th * R**2
        welding = 3.1661 * Ts**2 * L + 19.84 * Ts**2 * R
        volume = np.pi * R**2 * L + 4 / 3 * np.pi * R**3
        return material + welding, {
            "shell stress": at_most(0.0193 * R, Ts),
            "head stress": at_most(0.00954 * R, Th),
            "volume": at_most(1_296_000, volume),
            "length": at_most(L, 240),
        }

    plates = 0.0625 * np.arange(1, 100)
    variables: list[Variable] = [
        Choice("Ts", plates, "in"),  # thickness of the shell
        Choice("Th", plates, "in"),  # thickness of the heads
        Real("R", 10, 200, "in"),
        Real("L", 10, 200, "in"),
    ]
    return vectorised(variables, model, "cost", "$")


def speed_reducer() -> Problem:
    def model(b: Array, m: Array, z: Array, l1: Array, l2: Array, d1: Array, d2: Array) -> Outcome:
        gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934)
        bores = 1.508 * b * (d1**2 + d2**2)
        shafts = 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)
        pinion = m * z
        return gears - bores + shafts, {
            "tooth bending": at_most(27, b * m**2 * z),
            "tooth contact": at_most(397.5, b * pinion**2),
            "shaft 1 deflection": at_most(1.93 * l1**3, pinion * d1**4),
            "shaft 2 deflection": at_most(1.93 * l2**3, pinion * d2**4),
            "shaft 1 stress": at_most(np.sqrt((745 * l1 / pinion) ** 2 + 16.9e6), 110 * d1**3),
            "shaft 2 stress": at_most(np.sqrt((745 * l2 / pinion) ** 2 + 157.5e6), 85 * d2**3),
            "pinion size": at_most(pinion, 40),
            "least face width": at_most(5 * m, b),
            "greatest face width": at_most(b, 12 * m),
            "shaft 1 length": at_most(1.5 * d1 + 1.9, l1),
            "shaft 2 length": at_most(1.1 * d2 + 1.9, l2),
        }

    variables: list[Variable] = [
        Real("b", 2.6, 3.6, "cm"),  # face width
        Real("m", 0.7, 0.8, "cm"),  # tooth module
        Integer("z", 17, 28),  # teeth on the pinion
        Real("l1", 7.3, 8.3, "cm"),
        Real("l2", 7.3, 8.3, "cm"),
        Real("d1", 2.9, 3.9, "cm"),
        Real("d2", 5, 5.5, "cm"),
    ]
    return vectorised(variables, model, "volume", "cm^3")


def concrete_beam() -> Problem:
    def model(As: Array, b: Array, h: Array) -> Outcome:
        return 29.4 * As + 0.6 * b * h, {
            "aspect": at_most(b / h, 4),
            "bending strength": at_most(180 + 7.375 * As**2 / h, As * b),
        }

    variables: list[Variable] = [
        Choice("As", BAR_AREAS, "in^2"),  # reinforcing steel
        Integer("b", 28, 40, "in"),  # in the strength formula, the depth
        Real("h", 5, 10, "in"),  # and the width
    ]
    return vectorised(variables, model, "cost", "$")


def weld_shear(direct: Array, torsional: Array, cosine: Array) -> Array:
    """The resultant of two shear stresses at an angle."""
    return np.sqrt(direct**2 + 2 * direct * torsional * cosine + torsional**2)


def welded_beam_1(offset_share: float = 1 / 4) -> Problem:
    P = 6000  # lb
    L = 14  # in
    E, G = 30e6, 12e6  # psi

    def model(h: Array, length: Array, t: Array, b: Array) -> Outcome:
        throat_area = np.sqrt(2) * h * length
        radius = np.hypot(length, h + t) / 2
        J = 2 * throat_area * (length**2 / 12 + offset_share * (h + t) ** 2)
        torsional = P * (L + length / 2) * radius / J
        shear = weld_shear(P / throat_area, torsional, length / (2 * radius))
        buckling = 4.013 * E * t * b**3 / (6 * L**2) * (1 - t / (2 * L) * np.sqrt(E / (4 * G)))
        bar_cost = 0.04811 * t * b * (L + length)
        return 1.10471 * h**2 * length + bar_cost, {
            "weld shear": at_most(shear, 13_600),
            "bending stress": at_most(6 * P * L / (b * t**2), 30_000),
            "weld within bar": at_most(h, b),
            "material cost": at_most(0.10471 * h**2 + bar_cost, 5),
            "least weld": at_most(0.125, h),
            "deflection": at_most(4 * P * L**3 / (E * t**3 * b), 0.25),
            "buckling": at_most(P, buckling),
        }

    variables = [
        Real("h", 0.1, 2, "in"),  # size of the weld
        Real("l", 0.1, 10, "in"),  # its length
        Real("t", 0.1, 10, "in"),  # depth of the bar
        Real("b", 0.1, 2, "in"),  # its thickness
    ]
    return vectorised(variables, model, "cost", "$")


def welded_beam_2(polar_factor: float = 1) -> Problem:
    P = 6000  # lb
    L = 14  # in

    def model(w: Array, material: Array, h: Array, t: Array, b: Array, length: Array) -> Outcome:
        allowed, E, G, weld_price, bar_price = WELD_MATERIALS[material.astype(int) - 1].T
        seam = length + w * t
        along = length * ((h + t) ** 2 / 4 + length**2 / 12)
        across = w * t * ((h + length) ** 2 / 4 + t**2 / 12)
        J = polar_factor * np.sqrt(2) * h * (along + across)
        radius = np.maximum(np.hypot(length, h + t), w * np.hypot(t, h + length)) / 2
        side = np.where(w == 1, np.minimum(length, t), length)
        torsional = P * (L + length / 2) * radius / J
        shear = weld_shear(P / (np.sqrt(2) * h * seam), torsional, side / (2 * radius))
        relief = 1 - t / (2 * L) * np.sqrt(E / (4 * G))
        buckling = 4.013 * np.sqrt(E * G) * t * b**3 / (6 * L**2) * relief
        return (1 + weld_price) * h**2 * seam + bar_price * t * b * (L + length), {
            "bending stress": at_most(6 * P * L / (b * t**2), allowed),
            "buckling": at_most(P, buckling),
            "deflection": at_most(4 * P * L**3 / (E * t**3 * b), 0.25),
            "weld shear": at_most(shear, 0.577 * allowed),
        }

    variables: list[Variable] = [
        Integer("w", 0, 1),  # 0: welded on two sides, 1: on four
        Integer("material", 1, 4),
        Choice("h", steps(0.0625, 2, 0.0625), "in"),
        Choice("t", steps(2, 20, 0.0625), "in"),
        Choice("b", steps(0.0625, 2, 0.0625), "in"),
        Real("l", 0.1, 10, "in"),
    ]
    return vectorised(variables, model, "cost", "$")


def clutch_brake(torque_factor: float = 1) -> Problem:
    friction = 0.5
    omega = 250 * np.pi / 30  # rad/s
    inertia = 55  # kg m^2

    def model(ri: Array, ro: Array, t: Array, F: Array, Z: Array) -> Outcome:
        area = np.pi * (ro**2 - ri**2)
        friction_radius = 2 / 3 * (ro**3 - ri**3) / (ro**2 - ri**2) / 1000  # m
        torque = torque_factor * friction * F * Z * friction_radius  # N m
        pressure = F / area  # MPa
        speed = omega * friction_radius  # m/s
        return 7.8e-6 * area * t * (Z + 1), {
            "ring width": at_most(20, ro - ri),
            "stack length": at_most((Z + 1) * (t + 0.5), 30),
            "pressure": at_most(pressure, 1),
            "heating": at_most(pressure * speed, 10),
            "sliding speed": at_most(speed, 10),
            "stopping time": at_most(inertia * omega / (torque + 3), 15),
            "holding torque": at_most(60, torque),
        }

    variables: list[Variable] = [
        Integer("ri", 60, 80, "mm"),
        Integer("ro", 90, 110, "mm"),
        Choice("t", steps(1, 3, 0.5), "mm"),
        Choice("F", steps(600, 1000, 10), "N"),
        Integer("Z", 2, 9),  # friction surfaces
    ]
    return vectorised(variables, model, "mass", "kg")


def helical_spring() -> Problem:
    load, preload = 1000, 300  # lb
    G = 11.5e6  # psi

    def model(N: Array, D: Array, d: Array) -> Outcome:
        index = D / d
        wahl_factor = (4 * index - 1) / (4 * index - 4) + 0.615 / index
        stiffness = G * d**4 / (8 * N * D**3)
        return np.pi**2 * D * d**2 * (N + 2) / 4, {
            "shear stress": at_most(8 * wahl_factor * load * D / (np.pi * d**3), 189_000),
            "free length": at_most(load / stiffness + 1.05 * (N + 2) * d, 14),
            "least wire": at_most(0.2, d),
            "coil diameter": at_most(D, 3),
            "spring index": at_most(3, index),
            "preload deflection": at_most(preload / stiffness, 6),
            "working stroke": at_most(1.25, (load - preload) / stiffness),
        }

    variables: list[Variable] = [
        Integer("N", 1, 70),  # active coils
        Real("D", 0.6, 3, "in"),
        Choice("d", WIRE_DIAMETERS, "in"),
    ]
    return vectorised(variables, model, "volume", "in^3")


def i_beam(flange_area_uses_web: bool = False) -> Problem:
    def model(b: Array, h: Array, tw: Array, tf: Array) -> Outcome:
        web = h - 2 * tf
        inertia = tw * web**3 / 12 + b * tf**3 / 6 + 2 * b * tf * ((h - tf) / 2) ** 2
        area = 2 * b * (tw if flange_area_uses_web else tf) + tw * web
        vertical = 180_000 * h / (tw * web**3 + 2 * b * tf * (4 * tf**2 + 3 * h * web))
        sideways = 15_000 * b / (web * tw**3 + 2 * tf * b**3)
        return 5000 / inertia, {
            "area": at_most(area, 300),
            "bending stress": at_most(vertical + sideways, 6),
        }

    variables = [
        Real("b", 10, 50, "cm"),
        Real("h", 10, 80, "cm"),
        Real("tw", 0.9, 5, "cm"),  # thickness of the web
        Real("tf", 0.9, 5, "cm"),  # and of the flanges
    ]
    return vectorised(variables, model, "deflection", "cm")


def cantilever() -> Problem:
    def model(*sides: Array) -> Outcome:
        deflection = (SEGMENT_WEIGHTS[:, None] / np.array(sides) ** 3).sum(axis=0)
        return 0.0624 * np.sum(sides, axis=0), {"deflection": at_most(deflection, 1)}

    return vectorised([Real(f"x{i}", 0.01, 100) for i in range(1, 6)], model, "weight")


def gear_train() -> Problem:
    def model(za: Array, zb: Array, zc: Array, zd: Array) -> Outcome:
        return (1 / 6.931 - za * zb / (zc * zd)) ** 2, {}

    teeth = [Integer(name, 12, 60) for name in ("za", "zb", "zc", "zd")]
    return vectorised(teeth, model, "squared ratio error")
