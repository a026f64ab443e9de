"""Optimisers that evaluate only legal designs, connected to a cohortlib problem.

Every peer searches cohortlib's own coordinates (a catalogue is its index), gets the same
vectorised model, and is started afresh if it converges with budget left.
"""

import multiprocessing
from collections.abc import Callable
from typing import Any

import numpy as np
from meter import FAILED, Finished, Meter
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mixed import MixedVariableGA, MixedVariableMating
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.variable import Integer, Real
from pymoo.optimize import minimize
from scipy.optimize import NonlinearConstraint, differential_evolution

import cohortlib as cl
from cohortlib.problem import Array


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


def pycma(meter: Meter, rng: np.random.Generator) -> None:
    """CMA-ES with its integer handling and augmented Lagrangian. A restart doubles its size."""
    import cma

    space, start = meter.space, meter.random_point(rng)
    span, margin = np.maximum(space.upper - space.lower, 1e-9), 1e-6 * space.discrete
    options = {
        "bounds": [(space.lower + margin).tolist(), (space.lower + span - margin).tolist()],
        "integer_variables": np.flatnonzero(space.discrete).tolist(),
        "CMA_stds": span.tolist(),
        "popsize_factor": 2 ** min(meter.starts, 4),
        "seed": int(rng.integers(1, 2**31)),
        "verbose": -9,
        "verb_log": 0,
    }
    strategy = cma.CMAEvolutionStrategy(start, 0.25, options)

    def objective(point: Array) -> float:
        return meter.point(point)[0]

    fitness, constrained, idle = objective, len(meter.point(start)[1]) > 0, 0
    if constrained:
        fitness = cma.ConstrainedFitnessAL(
            objective,
            lambda point: meter.point(point)[1].tolist(),
            logging=0,
            archives=False,
            find_feasible_first=not len(meter.design(space.decode(start))[2]),
        )
    while not strategy.stop() and idle < 10:
        points, before = strategy.ask(), meter.spent
        strategy.tell(points, [fitness(point) for point in points])
        if constrained:
            fitness.update(strategy)
        idle = idle + 1 if meter.spent == before else 0


def _nomad_child(pipe: Any, start: list, lower: list, upper: list, parameters: list[str]) -> None:
    import PyNomad

    def blackbox(x: Any) -> int:
        pipe.send([x.get_coord(i) for i in range(x.size())])
        outputs = pipe.recv()
        x.setBBO(" ".join(map(repr, outputs)).encode())
        return int(outputs[0] < FAILED)

    PyNomad.optimize(blackbox, start, lower, upper, parameters)


def nomad(meter: Meter, rng: np.random.Generator) -> None:
    """NOMAD 4 with its defaults. It runs in a child process, as no exception can stop it."""
    space, start = meter.space, meter.random_point(rng)
    parameters = [
        f"BB_INPUT_TYPE ( {' '.join('I' if whole else 'R' for whole in space.discrete)} )",
        "BB_OUTPUT_TYPE OBJ" + " PB" * len(meter.point(start)[1]),
        f"MAX_BB_EVAL {meter.budget}",
        "DISPLAY_DEGREE 0",
        f"SEED {rng.integers(1, 10_000)}",
    ]
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    box = start.tolist(), space.first.tolist(), space.last.tolist()
    child = context.Process(target=_nomad_child, args=(theirs, *box, parameters))
    child.start()
    theirs.close()
    try:
        while True:
            f, c = meter.point(np.array(ours.recv()))
            ours.send([float(f), *c.tolist()])
    except EOFError:
        return  # it has converged
    finally:
        child.kill()
        child.join()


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
