"""What moving one variable at a time has shown of the objective and the constraints."""

from collections.abc import Collection

import numpy as np

from cohortlib.problem import Array, Choice
from cohortlib.refine.archive import Archive, Evaluated, Step, stacked
from cohortlib.refine.scaling import Scaling

SUM, PRODUCT = 0, 1
MOST_OPTIONS = 18  # of a category, at one time
# Probes whose properties stray less than this from one power law leave the exponents alone.
LEAST_CONTRAST = 0.01
REAL_PROBE = 3  # steps; over a shorter probe, a little noise would pass for a sharp bend


def in_both_forms(designs: Evaluated) -> Array:
    """The responses (f, then c) as they are, and as the logarithms of f and of c + 1.

    Effects that multiply add up in the second form. It is NaN where it does not exist.
    """
    plain = designs.responses
    ratios = plain + (np.arange(plain.shape[-1]) > 0)
    return np.stack([plain, np.log(ratios, out=np.full_like(plain, np.nan), where=ratios > 0)])


class Probes:
    """Two mean slopes of each response along each variable, kept until it is probed again.

    Arrays are by form, side, variable and response, as far as each applies. `origin` is the
    point that was last probed, and `d` says how far from there its probes were. `sizes`
    holds the largest change that they made. A category has no slope, so it gets a table of its
    options' effects. Each property of a catalogue, such as a radius of gyration, gets an exponent.
    `evidence` is positive for the responses that a product has predicted better than a sum.
    """

    def __init__(
        self, archive: Archive, scaling: Scaling, responses: int, without: Collection[str]
    ) -> None:
        self.archive, self.scaling = archive, scaling
        self.curved, self.products = "curves" not in without, "products" not in without
        self.evidence = np.zeros(responses)
        space, N = scaling.space, len(scaling.space)
        self._logarithmic = space.decode(space.first) > 0
        self.origin = space.first.astype(float)
        self.d = np.tile([[0.0], [1.0]], (2, 1, N))
        self.slopes = np.zeros((2, 2, N, responses))
        self.sizes = np.zeros((2, N, responses))
        self.positive = np.ones((N, responses), dtype=bool)
        self.failed_toward = np.zeros((2, N))
        self.tables: dict[int, Array] = {}
        self.tried: dict[int, Array] = {}
        self._properties = {
            j: np.log(columns).T
            for j, variable in enumerate(space.variables)
            if isinstance(variable, Choice) and variable.properties
            if (columns := [c for c in variable.properties.values() if c.min() > 0])
        }
        self.exponents = {
            j: np.zeros((table.shape[1], responses)) for j, table in self._properties.items()
        }

    def abscissae(self, points: Array) -> Array:
        """Designs as they are, and with the logarithm of each variable that is always positive."""
        designs = self.scaling.space.decode(points)
        return np.stack([designs, np.log(designs, out=designs.copy(), where=self._logarithmic)])

    def property_ratios(self, j: int, points: Array, centre: Array) -> Array:
        return self._properties[j][points[:, j].astype(int)] - self._properties[j][int(centre[j])]

    def take(self, centre: Evaluated, which: Array | bool, far: float = 0) -> Step[Evaluated]:
        """Probe the variables that `which` marks. Returns the centre and the probes.

        Given `far`, a share of each range, a second probe goes that far to the other side.
        """
        free, unordered = which & (self.scaling.steps > 0), self.scaling.space.unordered
        found, self.origin = [centre], centre.points
        if len(ordered := np.flatnonzero(free & ~unordered)):
            found.append((yield from self._along(centre, ordered, far)))
        for j in np.flatnonzero(free & unordered):
            found.append((yield from self._swap(centre, int(j))))
        return stacked(*found)

    def _moves(self, centre: Evaluated, which: Array, far: float) -> Array:
        """Each variable's move down, and then its move up. At a bound, both go inward."""
        scaling, steps = self.scaling, np.maximum(self.scaling.steps, 1)
        near = np.where(scaling.space.discrete, 1, REAL_PROBE) / steps
        further = np.maximum(near, np.round(far * steps) / steps)
        position = scaling.position(centre.points)
        lowest, highest = position < near / 2, position > 1 - near / 2
        first = np.where(lowest, near, -near)
        second = np.select([lowest, highest], [near + further, -near - further], further)
        return np.vstack([np.diag(first)[which], np.diag(second if far else first)[which]])

    def _along(self, centre: Evaluated, which: Array, far: float) -> Step[Evaluated]:
        """Probe ordered variables, and keep their slopes."""
        count = len(which)
        found = yield self.scaling.moved(centre.points, self._moves(centre, which, far))

        here = self.abscissae(centre.points)
        d = (self.abscissae(found.points) - here[:, None]).sum(axis=2).reshape(2, 2, count)
        change = (in_both_forms(found) - in_both_forms(centre)[:, None]).reshape(2, 2, count, -1)
        usable = np.isfinite(change[SUM]).all(axis=2) & (d != 0).all(axis=0)
        self.positive[which] = (np.isfinite(change[PRODUCT]) | ~usable[..., None]).all(axis=0)
        change = np.where(usable[..., None] & np.isfinite(change), change, 0)
        self.sizes[:, which] = np.abs(change).max(axis=1)
        self.failed_toward[:, which] = np.sign(d[SUM]) * np.isinf(found.f).reshape(2, count)
        paired = usable.all(axis=0) & (d[:, 0] != d[:, 1]).all(axis=0)
        for k in np.flatnonzero(np.isin(which, list(self.exponents))):
            # The properties explain what they can, and the slopes the rest.
            ratios = self.property_ratios(which[k], found.points[k::count], centre.points)
            exponents = self.exponents[which[k]]
            if paired[k]:
                exponents += exponent_correction(
                    d[PRODUCT, :, k], ratios, change[PRODUCT, :, k] - ratios @ exponents
                )
            change[PRODUCT, :, k] -= ratios @ exponents * usable[:, k, None]

        d = np.where(usable, d, d[:, ::-1])  # a probe that failed is replaced by the other
        change = np.where(usable[..., None], change, change[:, ::-1])
        d = np.where(d == 0, 1, d)
        slopes = change / d[..., None]
        # Where there is only one probe, the second slope is a guess at the tangent, where d = 0.
        d[:, 1] = np.where(paired, d[:, 1], 0)
        x = np.where(self._logarithmic, here[SUM], np.inf)[which]
        slopes[SUM, 1] = reciprocal_tangents(slopes[SUM, 1], np.where(paired, 0, d[SUM, 0] / x))
        if not self.curved:
            slopes[:] = slopes.mean(axis=1, keepdims=True)
        self.d[:, :, which], self.slopes[:, :, which] = d, slopes
        return found

    def _swap(self, centre: Evaluated, j: int) -> Step[Evaluated]:
        """Try a category's other options, or a sample of them."""
        count, now = int(self.scaling.steps[j]) + 1, int(centre.points[j])
        others = self.archive.search.rng.permutation(np.delete(np.arange(count), now))
        others = others[:MOST_OPTIONS]
        points = np.tile(centre.points, (len(others), 1))
        points[:, j] = others
        found = yield points
        change = in_both_forms(found) - in_both_forms(centre)[:, None]
        usable = np.isfinite(change[SUM]).all(axis=1)
        self.positive[j] = np.isfinite(change[PRODUCT, usable]).all(axis=0)
        self.tables[j] = np.zeros((2, count, change.shape[2]))
        self.tables[j][:, others[usable]] = np.nan_to_num(change[:, usable])
        self.tried[j] = np.r_[now, others[usable]]
        self.sizes[:, j] = np.abs(self.tables[j]).max(axis=1)
        return found


def reciprocal_tangents(slopes: Array, relative_moves: Array) -> Array:
    """Tangents from mean slopes, if what falls does so as 1/x and the rest is linear (CONLIN)."""
    return slopes * (1 + relative_moves[:, None] * (slopes < 0))


def exponent_correction(d: Array, ratios: Array, unexplained: Array) -> Array:
    """The least change to the exponents that puts two probes on one power law."""
    across = np.array([d[1], -d[0]]) / np.hypot(*d)  # blind to any power of the value itself
    contrast = across @ ratios
    return np.outer(contrast, across @ unexplained) / (contrast @ contrast + LEAST_CONTRAST**2)
