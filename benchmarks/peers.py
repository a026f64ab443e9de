"""SciPy's and pymoo's optimisers, connected to a cohortlib problem.

Every peer searches cohortlib's own coordinates (a catalogue is its index), gets the same
vectorised model, and is started afresh if it converges with budget left.
"""

import contextlib
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mixed import MixedVariableGA, MixedVariableMating
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.variable import Integer, Real
from pymoo.optimize import minimize
from scipy.optimize import NonlinearConstraint, differential_evolution

import cohortlib as cl
from cohortlib.variables import Array

# Repeats are free, so a peer that proposes little else needs some other end.
PROPOSALS_PER_BUDGET = 3


class Finished(Exception):
    """Raised through a peer to stop it."""


class Meter:
    """Stands between a peer and the model. With `repeats`, a design is charged every time."""

    def __init__(
        self,
        problem: cl.Problem,
        budget: int,
        target: float | None = None,
        seconds: float = np.inf,
        repeats: bool = False,
    ) -> None:
        self.deadline = time.perf_counter() + seconds
        self.problem, self.space, self.budget = problem, problem.space, budget
        self.sign = -1 if problem.maximize else 1
        self.target = -np.inf if target is None else self.sign * target
        self.seen: dict[bytes, float] = {}
        self.proposed, self.best, self.repeats = 0, np.inf, repeats

    @property
    def spent(self) -> int:
        return self.proposed if self.repeats else len(self.seen)

    def evaluate(self, designs: Array) -> cl.Values:
        values = self.problem.evaluate(designs)
        f = (self.sign * values.f).tolist()
        for design, value, feasible in zip(designs, f, values.feasible, strict=True):
            self.seen[design.tobytes()] = value
            self.proposed += 1
            if feasible and value < self.best:
                self.best = value
            if self.best <= self.target or self.spent >= self.budget:
                raise Finished
        if (
            self.proposed >= PROPOSALS_PER_BUDGET * self.budget
            or time.perf_counter() > self.deadline
        ):
            raise Finished
        return values

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The minimised objective and the constraints (feasible when <= 0) of each point."""
        values = self.evaluate(self.space.decode(points))
        bands = np.abs(values.h) - self.problem.equality_tolerance
        return self.sign * values.f, np.hstack([values.g - self.problem.tolerance, bands])

    def recall(self, designs: Array) -> Array:
        """The objective of designs that were just evaluated."""
        return np.array([self.seen[design.tobytes()] for design in designs])

    def constraint_count(self) -> int:
        values = self.problem.evaluate(self.space.decode([self.space.last]))
        return values.g.shape[1] + values.h.shape[1]


def scipy_de(meter: Meter, rng: np.random.Generator) -> None:
    """Defaults, with `integrality`, a `NonlinearConstraint` and `vectorized=True`."""
    space = meter.space

    def constraints(columns: Array) -> Array:
        g = meter(np.atleast_2d(columns.T))[1].T
        return g if columns.ndim == 2 else g[:, 0]

    def remembered(columns: Array) -> Array:
        # SciPy asks for the constraints first; one analysis serves both calls.
        return meter.recall(space.decode(np.atleast_2d(columns.T)))

    constrained = meter.constraint_count() > 0
    differential_evolution(
        remembered if constrained else lambda columns: meter(np.atleast_2d(columns.T))[0],
        list(zip(space.first, space.last, strict=True)),
        constraints=NonlinearConstraint(constraints, -np.inf, 0) if constrained else (),
        integrality=space.discrete,
        vectorized=True,
        updating="deferred",
        tol=1e-6,  # the default of 0.01 would stop it well short of 0.01%
        polish=False,
        rng=rng,
    )


class _ForPymoo(PymooProblem):
    def __init__(self, meter: Meter, **domain: object) -> None:
        super().__init__(n_obj=1, n_ieq_constr=meter.constraint_count(), **domain)
        self.meter = meter

    def _evaluate(self, X: Array, out: dict, *args: object, **kwargs: object) -> None:
        if isinstance(X[0], dict):
            X = np.array([[x[name] for name in self.meter.space.names] for x in X], dtype=float)
        out["F"], g = self.meter(X)
        if g.size:
            out["G"] = g


def pymoo_de(meter: Meter, rng: np.random.Generator) -> None:
    """Defaults, on the continuous index, rounded at evaluation."""
    space = meter.space
    problem = _ForPymoo(meter, n_var=len(space), xl=space.lower, xu=space.upper)
    minimize(problem, DE(), seed=int(rng.integers(2**31)))


class _DuplicatesByHash(DuplicateElimination):
    """pymoo's test for equal designs, by hash in place of its slow pairwise loop."""

    def _do(self, pop: Array, other: Array | None, is_duplicate: Array) -> Array:
        seen = set() if other is None else {frozenset(member.X.items()) for member in other}
        for i, member in enumerate(pop):
            key = frozenset(member.X.items())
            is_duplicate[i] = key in seen
            seen.add(key)
        return is_duplicate


def pymoo_ga(meter: Meter, rng: np.random.Generator) -> None:
    """`MixedVariableGA` with its defaults. A catalogue is ordered, so it is an `Integer`."""
    space = meter.space
    variables = {
        name: Integer(bounds=(int(first), int(last))) if discrete else Real(bounds=(first, last))
        for name, discrete, first, last in zip(
            space.names, space.discrete, space.first, space.last, strict=True
        )
    }
    algorithm = MixedVariableGA(
        mating=MixedVariableMating(eliminate_duplicates=_DuplicatesByHash()),
        eliminate_duplicates=_DuplicatesByHash(),
    )
    minimize(_ForPymoo(meter, vars=variables), algorithm, seed=int(rng.integers(2**31)))


def ci_refine(meter: Meter, rng: np.random.Generator, **options: Any) -> None:
    """Our own method, through the same meter."""
    run = cl.Optimizer(
        meter.problem, "ci-refine", rng=rng, max_evaluations=meter.budget, history=False, **options
    )
    while not run.done:
        run.tell(meter.evaluate(run.ask()))
    raise Finished


PEERS: dict[str, Callable[[Meter, np.random.Generator], None]] = {
    "SciPy DE": scipy_de,
    "pymoo DE": pymoo_de,
    "pymoo GA": pymoo_ga,
}


def run(peer: Callable[[Meter, np.random.Generator], None], meter: Meter, seed: int) -> None:
    rng = np.random.default_rng(seed)
    with contextlib.suppress(Finished), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        while True:
            peer(meter, rng)
