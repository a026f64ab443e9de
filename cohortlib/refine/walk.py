"""Sequential approximate optimisation of the discrete variables, in a trust region.

A step solves the subproblem on a local model, and evaluates its best candidate. If that is
better than the centre, it becomes the centre. If not, the walk goes on to its next `State`.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import chain, islice

import numpy as np

from cohortlib.problem import Array
from cohortlib.refine.archive import Evaluated, Step
from cohortlib.refine.discrete_subproblem import Beam, DiscreteSubproblem
from cohortlib.refine.local_model import NEAR_STEPS, LocalModel
from cohortlib.refine.probes import Probes

FIRST_LIMIT = 0.5  # the share of its range that each variable may cross in one step
NEIGHBOUR_LIMIT = 0.5  # a shorter one would keep the reals from following a discrete move
FAR_PROBE = 0.2  # the share of the move limit that a second probe crosses
# The beam and the number of candidates to evaluate: at first, and after each widening.
SEARCHES = ((Beam(32, 5, 12), 3), (Beam(128, 9, 32), 9), (Beam(512, 9, 64), 27))

Sqp = Callable[[Evaluated], Step[Evaluated]]


class State(Enum):
    """What the walk tries next. A move leads to REUSE, and a failure to a later state."""

    START = auto()  # probe each variable once, learn from the other starts, and take a step
    REUSE = auto()  # take a step on the curves that earlier probes gave
    UPDATE = auto()  # probe each variable that has moved since its last probe, and take a step
    REBUILD = auto()  # probe each variable on both sides, and take a step
    OPTIMISE_REALS = auto()  # run SQP at the centre's discrete choice, and go to the best design
    SHRINK = auto()  # halve the move limit, and take a step
    RETURN = auto()  # go to the best design met
    WIDEN = auto()  # search the subproblem harder or, with reals, run SQP at the next best choices
    DONE = auto()


AFTER_A_MOVE = State.REUSE


class Walk:
    """A walk from centre to centre, which starts at the best of `starts`.

    Real variables move on the model with the discrete ones. For their last digits there is
    `sqp(design)`, which is tried once for each choice of the discrete variables.
    """

    def __init__(self, probes: Probes, starts: Evaluated, sqp: Sqp | None) -> None:
        self.probes, self.archive, self.scaling = probes, probes.archive, probes.scaling
        self.starts, self.sqp = starts[starts.order()], sqp
        self.centre = self.best = self.starts[0]
        self.state, self.limit, self.widenings = State.START, FIRST_LIMIT, 0
        self.least_limit = NEAR_STEPS / self.scaling.steps.max()
        self.around = starts  # the latest probes
        self.subproblem: DiscreteSubproblem | None = None
        self.visited = {self._choice(self.centre.points)}
        self.optimised: set[bytes] = set()

    def run(self) -> Step[Evaluated]:
        """The best design met. The walk ends when its widest search has failed."""
        while self.state is not State.DONE:
            if (better := (yield from self._attempt())) is not None:
                self._move_to(better)
            else:
                self.state = self.next_state()
        yield from self._optimise_reals(self.best)
        return self.best

    def next_state(self) -> State:
        """The state that follows a failure: the cheapest remedy that is left."""
        if self.state is State.REUSE:
            return State.UPDATE
        if self.state in (State.START, State.UPDATE):
            return State.REBUILD
        if self._needs_sqp(self.centre):
            return State.OPTIMISE_REALS
        if self._step_length() > 1.01 * self.least_limit:
            return State.SHRINK
        if self.centre is not self.best:
            return State.RETURN
        return State.WIDEN if self.widenings + 1 < len(SEARCHES) else State.DONE

    def _attempt(self) -> Step[Evaluated | None]:
        """Do what the state says. Returns the next centre, if there is one."""
        match self.state:
            case State.START:
                yield from self._probe(True)
                self._learn_from_other_starts()
            case State.UPDATE:
                yield from self._probe(self._moved())
            case State.OPTIMISE_REALS:
                yield from self._optimise_reals(self.centre)
                return self.best
            case State.REBUILD:
                yield from self._probe(True, far=FAR_PROBE * min(self.limit, FIRST_LIMIT))
            case State.SHRINK:
                self._shrink()
            case State.RETURN:
                return self.best
            case State.WIDEN:
                self.widenings += 1
                search = self._optimise_neighbours if self.sqp else self._step
                return (yield from search(*SEARCHES[self.widenings]))
        self.subproblem = DiscreteSubproblem.within(
            self.limit, LocalModel(self.probes, self.centre)
        )
        beam, count = SEARCHES[0]
        probed_both_sides = self.state in (State.REBUILD, State.SHRINK)
        better = yield from self._step(beam, count if probed_both_sides else 1)
        if better is None and self.state in (State.START, State.UPDATE):
            self._shrink()  # the probes were new, so the step was too long for the model
        return better

    def _shrink(self) -> None:
        self.limit = max(self._step_length() / 2, self.least_limit)

    def _probe(self, which: Array | bool, far: float = 0) -> Step[None]:
        self.around = yield from self.probes.take(self.centre, which, far)
        self._record(self.around.best())

    def _moved(self) -> Array:
        """The variables that have moved since they were last probed."""
        return self.centre.points != self.probes.origin

    def _learn_from_other_starts(self) -> None:
        LocalModel(self.probes, self.centre).learn_from(self.starts[1:])

    def _step(self, beam: Beam, count: int) -> Step[Evaluated | None]:
        """Evaluate up to `count` new candidates, until one is acceptable as the next centre."""
        if not (subproblem := self.subproblem):
            return None
        points = map(self.scaling.space.snap, subproblem.candidates(beam, self.best, self._is_open))
        for point in islice(filter(self._is_new, points), count):
            found = yield point[None]
            if not self.widenings:
                subproblem.model.learn_from(found)
            if self._record(design := found[0]) or self._lowers_merit(design, subproblem):
                self.limit = min(max(self.limit, 2 * self._distance(point)), 1)
                return design
        return None

    def _lowers_merit(self, design: Evaluated, subproblem: DiscreteSubproblem) -> bool:
        """A centre may be infeasible, if the gain is worth the constraints' prices."""
        if self._choice(design.points) in self.visited:
            return False  # the prices change from step to step, so the walk could go in circles
        return bool(subproblem.merit(design) < subproblem.merit(self.centre))

    def _optimise_neighbours(self, beam: Beam, count: int) -> Step[Evaluated | None]:
        """Run SQP at the next best discrete choices, even if the model expects no gain there."""
        best, model = self.best, LocalModel(self.probes, self.centre)
        subproblem = DiscreteSubproblem.within(max(self.limit, NEIGHBOUR_LIMIT), model)
        points = subproblem.candidates(beam, None, self._is_open) if subproblem else ()
        points = islice(points, count // 3)  # fewer, as each takes many evaluations
        for point in chain(self._cheaper_probes(), points):
            yield from self._optimise_reals((yield point[None])[0])
            if self.best is not best:
                return self.best
        return None

    def _cheaper_probes(self) -> Iterator[Array]:
        """At a kink the model sees no way to a cheaper choice, though SQP may find one."""
        return filter(self._is_open, self.around.points[self.around.f < self.best.f])

    def _optimise_reals(self, design: Evaluated) -> Step[None]:
        if self.sqp and self._needs_sqp(design):
            self.optimised.add(self._choice(design.points))
            self._record((yield from self.sqp(design)))

    def _move_to(self, design: Evaluated) -> None:
        self.centre, self.state, self.widenings = design, AFTER_A_MOVE, 0
        self.visited.add(self._choice(design.points))

    def _record(self, design: Evaluated) -> bool:
        """Keep `design` if it is the best so far, and say whether it is."""
        if better := bool(design.beats(self.best)):
            self.best = design
        return better

    def _is_new(self, point: Array) -> bool:
        """Whether it is worth evaluating. A move of less than a step is left to SQP."""
        moves = np.abs(self.scaling.position(point) - self.scaling.position(self.centre.points))
        return point not in self.archive and (moves * self.scaling.steps).max() > 0.99

    def _needs_sqp(self, design: Evaluated) -> bool:
        return self.sqp is not None and self._is_open(design.points)

    def _is_open(self, point: Array) -> bool:
        """Whether SQP has yet to be run at this discrete choice."""
        return self._choice(point) not in self.optimised

    def _choice(self, point: Array) -> bytes:
        return (point[self.scaling.discretes] + 0.0).tobytes()

    def _step_length(self) -> float:
        """How far the last subproblem's relaxation would move."""
        return min(self.limit, self._distance(self.subproblem.optimum)) if self.subproblem else 0

    def _distance(self, point: Array) -> float:
        """From the centre, as the largest share of a range. Categories have no distance."""
        gaps = self.scaling.position(point) - self.scaling.position(self.centre.points)
        return np.abs(gaps[~self.scaling.space.unordered]).max(initial=0)
