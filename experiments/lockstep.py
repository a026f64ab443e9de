"""Any reading of the paper, with all its trials in one array, so that hundreds can be tried.

Points have the shape (trials, C, variables), and their scores (trials, C). Tests check that the
readings which the library also has try the same designs here as there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import cohortlib as cl
from cohortbook.findings.readings import Reading
from cohortlib.methods.cbo import pairs
from cohortlib.methods.cohort import SATURATION
from cohortlib.methods.hybrid import PATIENCE
from cohortlib.problem import Array


class Cohorts(NamedTuple):
    points: Array
    phi: Array

    def picked(self, rows: Array) -> "Cohorts":
        """In each trial, the candidates that its row of `rows` names."""
        trial = np.arange(len(rows))[:, None]
        return Cohorts(self.points[trial, rows], self.phi[trial, rows])

    def replaced(self, where: Array, other: "Cohorts") -> "Cohorts":
        points = np.where(where[..., None], other.points, self.points)
        return Cohorts(points, np.where(where, other.phi, self.phi))


def survivors(rule: str, old: Cohorts, new: Cohorts) -> Cohorts:
    if rule == "own":
        return old.replaced(new.phi <= old.phi, new)
    if rule == "best":  # if it would be lost, it takes the place of the worst newcomer
        leader = old.picked(old.phi.argmin(axis=1, keepdims=True))
        lost = leader.phi < new.phi.min(axis=1, keepdims=True)
        worst = np.arange(new.phi.shape[1]) == new.phi.argmax(axis=1, keepdims=True)
        return new.replaced(lost & worst, leader)
    return new


class Trials:
    """Trials of one reading on a problem whose objective is phi, which must be positive."""

    def __init__(
        self, reading: Reading, phi: cl.Problem, trials: int, C: int, t: int, R: float, seed: int
    ) -> None:
        self.reading, self.problem, self.t, self.R = reading, phi, t, R
        self.rng = np.random.default_rng(seed)
        self.lower, self.upper = phi.space.lower, phi.space.upper
        self.shape = trials, C, len(phi.space)
        self.lowest = np.full(trials, np.inf)
        self.width = np.broadcast_to(self.upper - self.lower, self.shape).copy()
        self.cohorts = self.drawn()

    def iterations(self, limit: int) -> Iterator[Array]:
        """Make the iterations, and after each say which trials have saturated."""
        idle = np.zeros(len(self.lowest))
        for k in range(limit):
            before = self.cohorts.phi
            self.iterate(1 - k / limit if self.reading.epsilon == "falls" else k / limit)
            gained = (np.sort(self.cohorts.phi) < np.sort(before)).any(axis=1)
            idle = np.where(gained, 0, idle + 1)
            both = np.hstack([before, self.cohorts.phi])
            saturated = (np.ptp(both, axis=1) <= SATURATION * both.min(axis=1)) | (idle >= PATIENCE)
            yield saturated
            if saturated.any() and self.reading.saturated != "stay":
                idle[saturated] = 0
                self.restart(saturated)

    def iterate(self, epsilon: float) -> None:
        reading, followed = self.reading, self.followed()
        if reading.follow == "struck":
            self.cohorts = survivors(reading.kept, self.cohorts, self.struck(followed, epsilon))
        elif reading.follow == "copy":
            self.collide(followed, epsilon, self.t, reading.kept)
        else:
            self.cohorts = survivors(reading.kept, self.cohorts, self.sampled(followed, epsilon))
            if reading.stationary != "none":
                self.collide(self.cohorts, epsilon, 1, reading.landed)

    def followed(self) -> Cohorts:
        """Eq. 4.2 and the roulette. Nobody can be struck by itself."""
        trials, C, _ = self.shape
        allowed = 1 - np.eye(C) if self.reading.follow == "struck" else np.ones((C, C))
        wheels = (allowed / self.cohorts.phi[:, None]).cumsum(axis=2)
        marks = self.rng.random((trials, C, 1)) * wheels[..., -1:]
        return self.cohorts.picked((wheels[..., :-1] <= marks).sum(axis=2))

    def sampled(self, followed: Cohorts, epsilon: float) -> Cohorts:
        """CI's step: the best of t samples in a box around the one that is followed."""
        whole = self.upper - self.lower
        self.width[:] = {
            "R": self.R * self.width,
            "times ε": epsilon * self.width,
            "ε": epsilon * whole,
            "ε²": epsilon**2 * whole,
            "velocity": self.width,
        }[self.reading.box]
        centres, half = followed.points[:, :, None], self.width[:, :, None] / 2
        low, high = np.maximum(centres - half, self.lower), np.minimum(centres + half, self.upper)
        trials, C, N = self.shape
        samples = low + (high - low) * self.rng.random((trials, C, self.t, N))
        if self.reading.varied == "one":
            samples = np.where(np.arange(self.t)[:, None] % N == np.arange(N), samples, centres)
        return self.best_of(samples)

    def struck(self, strikers: Cohorts, epsilon: float) -> Cohorts:
        """Eqs. 4.4, 4.5 and 4.8, with every candidate stationary."""
        own = self.cohorts
        share = own.phi / (own.phi + strikers.phi)
        velocity = (1 + epsilon) * share[..., None] * (strikers.points - own.points)
        return self.scattered(own.points, velocity, self.t)

    def collide(self, bodies: Cohorts, epsilon: float, t: int, rule: str) -> None:
        """Step 5's sorting, and Eqs. 4.3 to 4.9."""
        sign = 1 if self.reading.stationary == "better" else -1
        order = (sign * bodies.phi).argsort(axis=1, kind="stable")
        bodies, C = bodies.picked(order), self.shape[1]
        stationary, moving = pairs(C)
        share = bodies.phi[:, stationary] / (bodies.phi[:, stationary] + bodies.phi[:, moving])
        factor = (1 + epsilon) * share
        factor[:, C // 2 :] -= epsilon
        sites = bodies.points[:, stationary]
        velocity = factor[..., None] * (bodies.points[:, moving] - sites)
        landed = self.scattered(sites, velocity, t)
        self.cohorts = survivors(rule, self.cohorts.picked(order), landed)
        if self.reading.box == "velocity":
            self.width = 2 * np.abs(velocity)

    def scattered(self, sites: Array, velocity: Array, t: int) -> Cohorts:
        trials, C, N = self.shape
        rand = self.rng.uniform(-1, 1, (trials, C, t, N))
        samples = sites[:, :, None] + rand * velocity[:, :, None]
        return self.best_of(samples.clip(self.lower, self.upper))

    def restart(self, saturated: Array) -> None:
        self.width[saturated] = self.upper - self.lower
        if self.reading.saturated == "redraw":
            others = np.arange(self.shape[1]) != self.cohorts.phi.argmin(axis=1, keepdims=True)
            where = saturated[:, None] & others
            points = np.where(where[..., None], self.uniform(), self.cohorts.points)
            self.cohorts = self.best_of(points[:, :, None])

    def uniform(self) -> Array:
        return self.lower + (self.upper - self.lower) * self.rng.random(self.shape)

    def drawn(self) -> Cohorts:
        return self.best_of(self.uniform()[:, :, None])

    def best_of(self, samples: Array) -> Cohorts:
        """Evaluate samples of the shape (trials, C, t, variables). Each row keeps its best."""
        designs = self.problem.space.decode(samples.reshape(-1, self.shape[2]))
        phi = self.problem.objective(designs).reshape(samples.shape[:3])
        self.lowest = np.minimum(self.lowest, phi.min(axis=(1, 2)))
        best = phi.argmin(axis=2)[..., None, None]
        return Cohorts(np.take_along_axis(samples, best, axis=2)[:, :, 0], phi.min(axis=2))
