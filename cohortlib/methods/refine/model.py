"""A local model that adds up the effects of changing one variable at a time."""

from dataclasses import dataclass

import numpy as np

from cohortlib.methods.refine.archive import Archive, Known, Step
from cohortlib.methods.refine.rulers import Rulers
from cohortlib.variables import Array

NEAR_STEPS, FAR_MOVES = 4, 5


def curve(d: Array, d1: Array, slope1: Array, d2: Array, slope2: Array) -> Array:
    """The change in a response over a distance d, from its mean slopes over d1 and d2.

    If both slopes have one sign, the curve is a hyperbola, which is exact for x and for 1/x.
    Otherwise the response turns, and the curve is a parabola.
    """
    along = (d - d1) / (d2 - d1)
    monotone = slope1 * slope2 > 0
    ratio = np.divide(slope1, slope2, out=np.ones_like(slope1), where=monotone)
    flattening = np.maximum(1 + along * (ratio - 1), 0.1 * np.minimum(ratio, 1))  # shun the pole
    return d * np.where(monotone, slope1 / flattening, slope1 + along * (slope2 - slope1))


@dataclass
class Options:
    """Moves of each variable, and their modelled effects: arrays by (variable, move).

    `cost` is infinite for a move that is not on offer. The last axis of `use` is the
    constraint; `c` holds the constraints before any move, and `rows` says which they are.
    """

    points: Array
    cost: Array
    use: Array
    c: Array
    rows: Array

    def blended(self, blend: Array) -> Array:
        return (blend * self.points).sum(axis=1)


class LocalModel:
    """The model around `centre`. Each response is in units of its change over one step."""

    def __init__(self, rulers: Rulers, centre: Known, probes: Known, curved: bool) -> None:
        self.rulers, self.centre, self.probes = rulers, centre, probes
        N, decode = len(centre.points), rulers.space.decode
        self._design = decode(centre.points)
        d = (decode(probes.points) - self._design).sum(axis=1).reshape(2, N, 1)
        change = np.column_stack([probes.f - centre.f, probes.c - centre.c]).reshape(2, N, -1)
        usable = np.isfinite(change).all(axis=2, keepdims=True) & (d != 0)
        change = np.where(usable, change, 0)
        scale = np.abs(change).max(axis=(0, 1))
        self.scale = np.where(scale > 0, scale, np.maximum(np.abs(np.r_[1, centre.c]), 1e-9))
        slopes = change / self.scale / np.where(usable, d, 1)
        # With one usable probe, the curve is a straight line.
        self._slopes = np.where(usable, slopes, slopes[::-1])
        if not curved:
            self._slopes[:] = self._slopes.mean(axis=0)
        self._d = np.where(usable.all(axis=0) & (d[0] != d[1]), d, [[[0.0]], [[1.0]]])
        self._failed_toward = np.sign(d[..., 0]) * np.isinf(probes.f).reshape(2, N)

    def options(self, radius: float) -> Options:
        """Moves of up to `radius` along each ruler: every near step, and a few far ones."""
        rulers, centre = self.rulers, self.centre
        reach = np.maximum(np.round(radius * rulers.steps), 2)
        near = np.minimum(np.arange(1, NEAR_STEPS + 1)[:, None], reach)
        growth = np.arange(1, FAR_MOVES + 1)[:, None] / FAR_MOVES
        steps = np.vstack([near, np.round(near[-1] * (reach / near[-1]) ** growth)])
        steps = np.vstack([-steps[::-1], 0 * reach, steps])
        points = rulers.moved(centre.points, steps / np.maximum(rulers.steps, 1))
        d = (rulers.space.decode(points) - self._design).T
        barred = np.diff(d, axis=1, prepend=np.nan) == 0
        for side in self._failed_toward:
            barred |= d * side[:, None] > 0

        c = centre.c / self.scale[1:]
        leverage = np.abs(d).max(axis=1) @ np.abs(self._slopes[:, :, 1:]).max(axis=0)
        rows = np.flatnonzero((c + 5 * leverage > 0) & (leverage > 0))
        rows = rows[np.argsort(-c[rows] / leverage[rows])[: min(30 + 4 * len(d), 400)]]
        (d1, d2), (slope1, slope2) = (
            self._d[:, :, None],
            self._slopes[:, :, None, np.r_[0, rows + 1]],
        )
        effect = curve(d[..., None], d1, slope1, d2, slope2)
        cost, use = np.where(barred, np.inf, effect[..., 0]), effect[..., 1:]
        can_bind = c[rows] + use.max(axis=1).sum(axis=0) > 0
        return Options(points.T, cost, use[..., can_bind], c[rows[can_bind]], rows[can_bind])

    def merit(self, known: Known, prices: Array) -> Array:
        return known.f / self.scale[0] + np.maximum(known.c, 0) @ (prices / self.scale[1:])


def probe(archive: Archive, rulers: Rulers, centre: Known, curved: bool) -> Step[LocalModel]:
    """Move each variable a step either way, or two steps inward from a bound."""
    step = 1 / np.maximum(rulers.steps, 1)
    position = rulers.position(centre.points)
    down = np.where(position < step / 2, 2 * step, -step)
    up = np.where(position > 1 - step / 2, -2 * step, step)
    points = rulers.moved(centre.points, np.vstack([np.diag(down), np.diag(up)]))
    return LocalModel(rulers, centre, (yield from archive.evaluate(points)), curved)
