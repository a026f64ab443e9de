"""`solve`: run a method on the problem's own model."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohortlib import checks
from cohortlib.problem import Problem
from cohortlib.run.driver import drive
from cohortlib.run.evaluator import Evaluator, MapLike
from cohortlib.run.loop import Loop
from cohortlib.run.progress import ProgressBar
from cohortlib.run.registry import DEFAULT_METHOD, Method
from cohortlib.run.result import Result
from cohortlib.run.seeds import Seed

Designs = ArrayLike | Mapping[str, Any] | Sequence[Mapping[str, Any]]


def solve(
    problem: Problem,
    method: Method = DEFAULT_METHOD,
    *,
    rng: Seed = None,
    max_evaluations: int | None = None,
    x0: Designs | None = None,
    target: float | None = None,
    patience: int | None = None,
    time_limit: float | None = None,
    callback: Callable[[Result], bool | None] | None = None,
    progress: bool | None = None,
    workers: int | MapLike = 1,
    history: bool = True,
    checkpoint: str | Path | None = None,
    recheck: bool = True,
    **options: Any,
) -> Result:
    """Search for the best feasible design of `problem`.

    >>> import cohortlib as cl
    >>> sides = [cl.Integer("width", 1, 9), cl.Integer("depth", 1, 9)]
    >>> pen = cl.Problem(sides, lambda x: 3 * x[0] + 2 * x[1], lambda x: 24 - x[0] * x[1])
    >>> result = cl.solve(pen, rng=0)
    >>> result.design, result.fun, result.feasible
    ({'width': 4, 'depth': 6}, 24.0, True)

    Ctrl-C ends the run and returns the best design so far. An exception from the model is
    raised as it is, with the best design so far as its attribute `result` (or
    `cohortlib_result`, if it has a `result` of its own).

    Args:
        problem: What to solve.
        method: "ci-refine", or the paper's "ci-spf", "ci-sapf", "cbo" or "ci-sapf-cbo". Or your
            own: a function that takes a `Search`, and its options by name.
        rng: A seed or a NumPy Generator. One seed gives one run. Without one, a seed is
            drawn, and kept in the result.
        max_evaluations: The most designs that the model will be given; 10,000 by default. But
            with no budget, `target` or `patience`, ci-refine stops when more search is unlikely
            to pay, or else at 10,000 plus 200 for each variable.
        x0: A legal design, in order or by name, or a list of them, to be evaluated first.
        target: Stop at a feasible design that is at least this good.
        patience: Stop when this many evaluations in a row have found no better design.
        time_limit: Start no new evaluation after this many seconds.
        callback: Gets the result so far after each batch of designs. Return True to stop.
        progress: Whether to show a progress bar. By default, one appears in a terminal or a
            notebook once the run has lasted three seconds.
        workers: The number of processes that evaluate a batch (-1 for all cores), or a
            function like `map`. It pays only for a slow model.
        history: Keep the cohort of every learning attempt.
        checkpoint: A file to which each evaluation is saved. If it exists, the run resumes,
            with a larger budget if you like.
        recheck: On resuming, evaluate the best stored design again, outside `nfev` and the
            budget, and refuse the file if the model has changed. Turn it off if that takes hours.
        **options: The method's settings, such as `C`, `R`, `t`, `penalty`, `theta`, `offset`.
    """
    arguments = SimpleNamespace(**locals())  # the signature above is the one list of them
    if isinstance(problem, Problem) and not (problem.objective or problem.model):
        raise ValueError("This problem has no objective. Give it an objective or a model.")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r}.")
    seconds = np.inf if time_limit is None else checks.positive("time_limit", time_limit)
    deadline = time.time() + seconds

    with ExitStack() as stack:
        mapper, shares = _open_workers(workers, stack)
        loop = Loop(arguments)
        bar = stack.enter_context(closing(ProgressBar(loop, progress)))
        failure = _run(loop, Evaluator(loop, mapper, shares, deadline, callback, bar))
    if failure is not None:
        # Through its __dict__, and outside the `with`, because an exception may be frozen.
        name = "cohortlib_result" if hasattr(failure, "result") else "result"
        vars(failure)[name] = loop.result()
        note = f"The best design so far is this exception's attribute `{name}`."
        vars(failure).setdefault("__notes__", []).append(note)
        raise failure
    return loop.result()


def _run(loop: Loop, evaluator: Evaluator) -> Exception | None:
    """Run the method to its end. Give the exception that stopped it, if one did."""
    try:
        # A generator pauses the driver for each batch, and a plain function calls `wait`.
        with closing(drive(loop, wait=evaluator.evaluate)) as steps:
            for _ in steps:
                evaluator.evaluate()
        evaluator.call_back()
    except KeyboardInterrupt:
        loop.ledger.stop("interrupted")
        checks.warn("Interrupted: returning the best design so far.")
    except Exception as error:
        loop.ledger.stop("error")
        return error
    return None


def _open_workers(workers: int | MapLike, stack: ExitStack) -> tuple[MapLike, int | None]:
    if workers == 1:
        return map, 1
    from cohortlib.run.workers import pool  # late, as it needs joblib

    return stack.enter_context(pool(workers))
