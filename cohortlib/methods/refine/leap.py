"""Refinement of the discrete variables: model, choose a combined move, check it, repeat."""

from collections.abc import Callable

import numpy as np

from cohortlib.methods.refine.archive import Archive, Known, Step, stacked
from cohortlib.methods.refine.combine import Relaxation, beam_search, relax
from cohortlib.methods.refine.model import NEAR_STEPS, LocalModel, Options, probe
from cohortlib.methods.refine.rulers import Rulers
from cohortlib.variables import Array

FIRST_RADIUS = 0.5
LEAST_PRICE = 0.3
# For each stall in a row: the beam's width, its moves a variable, and the designs checked.
EFFORT = ((32, 5, 3), (128, 9, 9), (512, 9, 27), (2048, 9, 81))

Settle = Callable[[Known, Known], Step[Known]]


class Walk:
    """A walk from centre to centre, each chosen on the local model of the one before.

    `settle(design, rival)` optimises a design's real variables, if the problem has any.
    """

    def __init__(
        self, archive: Archive, rulers: Rulers, start: Known, settle: Settle | None, curved: bool
    ) -> None:
        self.archive, self.rulers, self.settle, self.curved = archive, rulers, settle, curved
        self.centre = self.best = start
        self.trail = [start.points]
        self.centres, self.settled = {self._key(start.points)}, {self._key(start.points)}
        self.radius, self.stalls = FIRST_RADIUS, 0
        self.least_radius = NEAR_STEPS / rulers.steps[rulers.discretes].max()

    def run(self, patience: int, dead_ends: dict[bytes, int]) -> Step[Known]:
        """Walk until more than `patience` searches in a row, each wider, find nothing."""
        model, planned_for = None, None
        while self.stalls <= patience:
            if model is None or model.centre is not self.centre:
                model = yield from probe(self.archive, self.rulers, self.centre, self.curved)
            if planned_for != (model, self.radius):
                planned_for, options = (model, self.radius), model.options(self.radius)
                relaxation = relax(options)
            if relaxation is None:
                break
            points = self._candidates(model, options, relaxation)
            found = yield from self._check(points)
            yield from self._move(model, options, relaxation, stacked(model.probes, *found))
            if self.stalls and dead_ends.get(self._key(self.best.points), -1) >= patience:
                break
        dead_ends[self._key(self.best.points)] = patience
        return self.best

    def _key(self, point: Array) -> bytes:
        return (point[self.rulers.discretes] + 0.0).tobytes()

    def _distance(self, point: Array) -> float:
        return np.abs(self.rulers.position(point) - self.rulers.position(self.centre.points)).max()

    def _candidates(self, model: LocalModel, options: Options, relaxation: Relaxation) -> Array:
        """The combined moves that the model expects to beat the best design."""
        width, moves_each, _ = EFFORT[self.stalls]
        points, cost = beam_search(options, relaxation, self.rulers.discretes, width, moves_each)
        if not self.best.excess:
            points = points[cost < (self.best.f - self.centre.f) / model.scale[0] - 1e-9]
        # A model of single changes cannot see a diagonal valley, but the trail follows one.
        if len(self.trail) > 2 and not self.stalls:
            onward = [2 * self.centre.points - past for past in self.trail[-3::-2][:2]]
            points = np.vstack([points[:1], self.archive.space.snap(np.array(onward)), points[1:]])
        return points

    def _check(self, points: Array) -> Step[list[Known]]:
        """Put the first few new candidates to the true model."""
        count = EFFORT[self.stalls][2] + 2 * (len(self.trail) > 2)
        if self.settle is None:
            points = points[: 4 * count]
            points = points[np.cumsum([point not in self.archive for point in points]) <= count]
            return [(yield from self.archive.evaluate(points))] if len(points) else []
        found: list[Known] = []
        for point in points:
            if len(found) == count or (found and found[-1].beats(self.best)):
                break
            if self._key(point) not in self.settled:
                self.settled.add(self._key(point))
                candidate = (yield from self.archive.evaluate(point[None]))[0]
                found.append((yield from self.settle(candidate, self.best)))
        return found

    def _move(
        self, model: LocalModel, options: Options, relaxation: Relaxation, found: Known
    ) -> Step[None]:
        """Take a new centre if there is a better one. If not, shrink the radius, or stall."""
        row = found.order()[0]
        if improved := bool(found[row].beats(self.best)):
            self.best = found[row]
        gained = improved
        if self.settle is None:
            # The centre may be infeasible, so long as the gain is worth the constraints' prices.
            prices = np.full(len(self.centre.c), LEAST_PRICE)
            prices[options.rows] += 2 * relaxation.prices
            merit = model.merit(found, prices)
            row, gained = merit.argmin(), bool(merit.min() < model.merit(self.centre, prices))
        elif improved and self._key(self.best.points) not in self.settled:
            self.settled.add(self._key(self.best.points))
            self.best = yield from self.settle(self.best, self.centre)
        pick = found[row] if self.settle is None else self.best

        aim = min(self.radius, self._distance(options.blended(relaxation.blend)))
        shrunk = max(aim / 2, self.least_radius)
        if gained and self._key(pick.points) not in self.centres:
            by_model = row >= len(model.probes)
            grown = min(max(self.radius, 2 * self._distance(pick.points)), 1)
            self.radius, self.stalls = grown if by_model else shrunk, 0 if improved else self.stalls
        elif aim > 1.01 * self.least_radius:
            self.radius = shrunk
            return
        elif self._key(self.best.points) not in self.centres:
            pick = self.best
        else:
            self.stalls += 1
            return
        self.centre = pick
        self.trail.append(pick.points)
        self.centres.add(self._key(pick.points))
