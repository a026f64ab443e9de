"""A second right answer to every step of the labs, in another style than the solution's.

Those that draw random numbers draw them in another order, or by other means.
"""

import math

import numpy as np


def summed_violation(g):
    return [sum(value for value in row if value > 0) for row in g]


def penalised(f, V, offset):
    return np.where(f < 0, f * (1 - V), f * (1 + V)) + offset * V


def sapf_score(f, g, offset):
    return f + (abs(f) + offset) * g.clip(min=0).sum(axis=-1)


def exact_offset(f, V, optimum):
    offset = 0
    for value, violation in zip(f, V, strict=True):
        if violation and value + (abs(value) + offset) * violation < optimum:
            offset = (optimum - value) / violation - abs(value)
    return offset


def chances(scores):
    return np.array([1 / sum(own / other for other in scores) for own in scores])


def spin_wheel(p, spins):
    return (spins[:, None] > np.add.accumulate(p)).sum(axis=1)


def box_around(centre, width, lower, upper):
    return np.clip(centre + np.outer([-0.5, 0.5], width), lower, upper)


def ci_step(score, cohort, width, lower, upper, t, rng):
    C, n = cohort.shape
    fractions = rng.random((t, C, n))
    centres = cohort[rng.choice(C, C, p=chances(score(cohort)))]
    low, high = np.maximum(centres - width / 2, lower), np.minimum(centres + width / 2, upper)
    samples = high - fractions * (high - low)
    return samples[score(samples.reshape(-1, n)).reshape(t, C).argmin(axis=0), range(C)]


def ci_search(score, cohort, lower, upper, R, t, iterations, rng):
    for k, own in enumerate(rng.spawn(iterations), start=1):
        cohort = ci_step(score, cohort, R**k * (upper - lower), lower, upper, t=t, rng=own)
    return cohort


def rank_bodies(cohort, scores):
    pairs = sorted(zip(scores, cohort.tolist(), strict=True))
    total = sum(1 / score for score in scores)
    return np.array([body for _, body in pairs]), np.array([1 / s / total for s, _ in pairs])


def after_collision(v, m, M, epsilon):
    together = m * v / (m + M)
    struck = together * (1 + epsilon)
    return [struck, struck - epsilon * v]


def cbo_step(score, cohort, lower, upper, epsilon, rng):
    r = 1 - 2 * rng.random(cohort.shape)
    bodies, masses = rank_bodies(cohort, score(cohort))
    (still, moving), (M, m) = np.split(bodies, 2), np.split(masses[:, None], 2)
    struck, striker = after_collision(moving - still, m, M, epsilon)
    return (np.tile(still, (2, 1)) + r * np.vstack([striker, struck])).clip(lower, upper)


def cbo_search(score, cohort, lower, upper, iterations, rng):
    rng.random(7)
    for epsilon in np.linspace(1, 0, iterations + 2)[1:-1]:
        cohort = cbo_step(score, cohort, lower, upper, epsilon, rng)
    return cohort


def follow_other(masses, c, spin):
    left = spin * (sum(masses) - masses[c])
    for j, mass in enumerate(masses):
        left -= mass * (j != c)
        if left < 0:
            return j


def struck_velocity(cohort, masses, c, j, epsilon):
    return (cohort[j] - cohort[c]) * (1 + epsilon) / (1 + masses[c] / masses[j])


def hybrid_step(score, cohort, lower, upper, epsilon, t, rng):
    masses, spins, moved = 1 / score(cohort), rng.random(len(cohort)), []
    for c, own in enumerate(cohort):
        reach = abs(struck_velocity(cohort, masses, c, follow_other(masses, c, spins[c]), epsilon))
        tries = [rng.uniform(own - reach, own + reach).clip(lower, upper) for _ in range(t)]
        moved.append(min([*tries, own], key=lambda design: score(design[None])[0]))
    return moved


def redraw_if_saturated(cohort, scores, lower, upper, rng):
    if np.ptp(scores) / min(scores) > 1e-6:
        return cohort.copy()
    fresh = upper - (upper - lower) * rng.random((len(cohort) - 1, len(lower)))
    return np.vstack([fresh, cohort[np.argmin(scores)]])


def hybrid_search(score, cohort, lower, upper, t, iterations, rng):
    left, (stepping, drawing) = iterations, rng.spawn(2)
    while left:
        cohort = np.array(hybrid_step(score, cohort, lower, upper, left / iterations, t, stepping))
        cohort = redraw_if_saturated(cohort, score(cohort), lower, upper, drawing)
        left -= 1
    return cohort


def bar_stiffness(start, end, EA):
    angle = math.atan2(end[1] - start[1], end[0] - start[0])
    c, s = math.cos(angle), math.sin(angle)
    return (
        EA / math.dist(start, end) * np.kron([[1, -1], [-1, 1]], [[c * c, c * s], [c * s, s * s]])
    )


def assemble_stiffness(nodes, members, EA):
    each_node = np.eye(nodes.size).reshape(len(nodes), 2, -1)
    picks = [np.vstack(each_node[ends]) for ends in members]
    parts = zip(picks, members, EA, strict=True)
    return sum(pick.T @ bar_stiffness(*nodes[ends], own) @ pick for pick, ends, own in parts)


def solve_supported(K, F, held):
    K, F = K.copy(), F.copy()
    K[held], F[held] = np.eye(len(F))[held], 0
    return np.linalg.inv(K) @ F


def bar_stresses(nodes, members, E, u):
    spans, moves = (np.diff(points[members], axis=1)[:, 0] for points in (nodes, u.reshape(-1, 2)))
    return E * (spans * moves).sum(axis=1) / (spans**2).sum(axis=1)


def analyse_truss(nodes, members, E, areas, F, held):
    scaled = solve_supported(assemble_stiffness(nodes, members, areas), F, held)
    return scaled / E, bar_stresses(nodes, members, 1, scaled)


def cut_minutes(v, s, D, L):
    turns_a_minute = v / (math.pi * D / 1000)
    return L / s / turns_a_minute


def motor_kilowatts(F, v, efficiency):
    return F / efficiency / 102 * v / 60


def turn_bar(v, s, d):
    minutes, wear = cut_minutes(v, s, D=50, L=300), v**5 * s**1.75 * d**0.75 / 6e11
    power = motor_kilowatts(108 * s**0.75 * d**0.95, v, 0.85)
    return np.array([minutes * (0.5 + 3.25 * wear), power, s * s / 0.0096])


def arbor_sag(F, a, span):
    return F * 9.81 / (3 * math.pi / 4 * 2e5 * a**4 / span**3)


def mill_face(v, s, d):
    log_life = np.log(22.656 * 63**0.45 / (v * s**0.4 * d**0.3 * 400**0.1)) / 0.33
    minutes, force = cut_minutes(v, s, 63, 160) / 8, 27_280 * s**0.72 * (d / 63) ** 0.86
    total = minutes + 5 * minutes * np.exp(-log_life)
    return total, motor_kilowatts(force, v, 0.7), arbor_sag(force, 27, 210)
