"""`solve`: run a method on the problem's own model."""

import inspect
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.methods.search import Scores
from cohortlib.problem import Array, Problem, Values
from cohortlib.run.calling import RunOver, call
from cohortlib.run.loop import Designs, Loop, Seed
from cohortlib.run.registry import DEFAULT_METHOD, Method, configure
from cohortlib.run.result import Result

MapLike = Callable[[Callable, Iterable], Iterable]


def solve(
    problem: Problem,
    method: Method = DEFAULT_METHOD,
    *,
    rng: Seed = None,
    max_evaluations: int = 10_000,
    x0: Designs | None = None,
    target: float | None = None,
    patience: int | None = None,
    time_limit: float | None = None,
    callback: Callable[[Result], bool | None] | None = None,
    progress: bool = False,
    workers: int | MapLike = 1,
    history: bool = True,
    checkpoint: str | Path | None = None,
    recheck: bool = True,
    **options: Any,
) -> Result:
    """Search for the best feasible design of `problem`.

    Ctrl-C ends the run and returns the best design so far. An exception from the model is
    raised as it is, with the best design so far as its attribute `result` (or
    `cohortlib_result`, if it has a `result` of its own).

    Args:
        problem: What to solve.
        method: "ci-refine", or the paper's "ci-spf", "ci-sapf", "cbo" or "ci-sapf-cbo". Or your
            own: a function that takes a `Search`, and its options by name.
        rng: A seed or a NumPy Generator. One seed gives one run.
        max_evaluations: The most designs that the model will be given.
        x0: A legal design, in order or by name, or a list of them, to be evaluated first.
        target: Stop at a feasible design that is at least this good.
        patience: Stop when this many evaluations in a row have found no better design.
        time_limit: Start no new evaluation after this many seconds.
        callback: Gets the result so far after each batch of designs. Return True to stop.
        progress: Show a progress bar.
        workers: The number of processes that evaluate a batch (-1 for all cores), or a
            function like `map`. It pays only for a slow model.
        history: Keep the cohort of every learning attempt.
        checkpoint: A file to which each evaluation is saved. If it exists, the run resumes,
            with a larger budget if you like.
        recheck: On resuming, evaluate the best stored design again, outside `nfev` and the
            budget, and refuse the file if the model has changed. Turn it off if that takes hours.
        **options: The method's settings, such as `C`, `R`, `t`, `penalty`, `theta`, `offset`.
    """
    configure(method, options, beside=list(inspect.signature(solve).parameters)[:-1])
    if isinstance(problem, Problem) and not (problem.objective or problem.model):
        raise ValueError("This problem has no objective. Give it an objective or a model.")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r}.")
    seconds = np.inf if time_limit is None else checks.positive("time_limit", time_limit)
    deadline, failure = time.time() + seconds, None  # the clock that workers share
    with ExitStack() as stack:
        mapper: MapLike = map
        shares: int | None = 1
        if workers != 1:
            from cohortlib.run.workers import pool

            mapper, shares = stack.enter_context(pool(workers))
        run = Loop(
            problem,
            method,
            options,
            rng=rng,
            max_evaluations=max_evaluations,
            x0=x0,
            target=target,
            patience=patience,
            history=history,
            checkpoint=checkpoint,
            recheck=recheck,
        )
        bar = None
        if progress:
            from tqdm.auto import tqdm

            bar = tqdm(total=int(max_evaluations), desc=run.method, unit="design")
            stack.callback(bar.close)
            stack.callback(lambda: bar.update(run.nfev - bar.n))  # a checkpoint may hold them all
        try:
            _drive(run, partial(_evaluate_batch, run, mapper, shares, deadline, bar), callback)
        except KeyboardInterrupt:
            run.stop("interrupted")
            checks.warn("Interrupted: returning the best design so far.")
        except Exception as error:
            run.stop("error")
            failure = error
    if failure is not None:
        # Through its __dict__, and outside the `with`, because an exception may be frozen.
        name = "cohortlib_result" if hasattr(failure, "result") else "result"
        vars(failure)[name] = run.result()
        note = f"The best design so far is this exception's attribute `{name}`."
        vars(failure).setdefault("__notes__", []).append(note)
        raise failure
    return run.result()


def _drive(run: Loop, evaluate_batch: Callable[[], None], callback: Callable | None) -> None:
    """Run the method to its end, evaluating what it asks for."""
    called_at = None  # the callback waits until the method has heard a batch, and reported

    def call_back() -> None:
        nonlocal called_at
        if callback and called_at not in (None, run.nfev):
            called_at = run.nfev
            if callback(run.result()) and not run.done:
                run.stop("callback")

    def answer(points: Any) -> Scores:
        nonlocal called_at
        run.propose(points)
        while not run.answered:
            call_back()
            if run.done:
                raise RunOver
            called_at = run.nfev
            evaluate_batch()
        return run.scores()

    run.end(call(run.begin, run.search, answer))
    call_back()


def _pieces(run: Loop, shares: int | None) -> list[Array]:
    """The designs that the method asks for, in the portions in which the model gets them."""
    designs = run.ask()
    if not run.problem.vectorized or shares is None:
        return list(designs[:, None])
    # A square table of constraints could be either way round. One design alone shows which.
    pieces = [designs[:1]] if run.nfev == 0 else []
    rest = designs[len(pieces) :]
    if shares > 1 and len(rest) > 1:
        pieces += np.array_split(rest, min(shares, len(rest)))
    elif len(rest):
        pieces.append(rest)
    return pieces


def _evaluate_in_time(problem: Problem, deadline: float, designs: Array) -> Values | None:
    return problem.evaluate(designs) if time.time() <= deadline else None


def _evaluate_batch(
    run: Loop, mapper: MapLike, shares: int | None, deadline: float, bar: Any
) -> None:
    """Evaluate what the method asks for, telling it each piece as soon as that is known."""
    pieces, serial = _pieces(run, shares), mapper is map
    # Workers are handed the whole batch at once, so all of it counts however the run ends,
    # but for the pieces that they return untouched.
    handed_out = run.nfev if serial else run.nfev + sum(map(len, pieces))
    late, evaluate = False, partial(_evaluate_in_time, run.problem, deadline)
    outcomes = iter(mapper(run.problem.evaluate if serial else evaluate, pieces))
    try:
        for piece in pieces:
            if serial:
                handed_out += len(piece)
            values = next(outcomes)
            if not isinstance(values, Values | None):
                raise TypeError(
                    f"workers must give results, as `map` does, not a {type(values).__name__}. "
                    "With Dask, pass client.get_executor().map."
                )
            if values is None:
                late, handed_out = True, handed_out - len(piece)
            elif not late:
                run.accept(values)
                if bar is not None:
                    bar.update(run.nfev - bar.n)
            if serial and (run.done or time.time() > deadline):
                break
    except BaseException:
        run.stop("error", unanswered=handed_out - run.nfev)
        raise
    if not run.done and (late or time.time() > deadline):
        run.stop("time", unanswered=handed_out - run.nfev)
