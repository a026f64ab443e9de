"""A reader's method, made into a generator like ours, with its slips caught on the way.

A plain function calls `search.evaluate`, and waits for the answer. It runs in a greenlet, which
is a call stack that can be paused: `evaluate` pauses it, and the loop resumes it with the scores.
"""

import copy
import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from greenlet import getcurrent, greenlet

from cohortlib import checks
from cohortlib.methods.penalty import SAPF
from cohortlib.methods.search import Cohort, Proposals, Scores, Search
from cohortlib.problem import Array
from cohortlib.run.registry import chosen_penalty, name_of, require_options

SWALLOWED = (
    "The method went on after the run was over, so it was abandoned. A bare `except:` swallows "
    "the signal that ends it: catch `Exception` instead."
)


def configure(
    function: Callable[..., Any], options: dict[str, Any], beside: Sequence[str]
) -> tuple[Callable[..., Proposals], dict[str, Any]]:
    """A reader's options mean what the reader likes, so only their names are checked."""
    name, signature, arguments = name_of(function), inspect.signature(function), dict(options)
    own = list(signature.parameters.values())[1:]
    known = [parameter.name for parameter in own]
    if "penalty" in known and not {"theta", "offset"} & set(known):  # as in a copy of one of ours
        needed = signature.parameters["penalty"].default is inspect.Parameter.empty
        if (penalty := chosen_penalty(arguments)) or needed:
            arguments["penalty"] = penalty or SAPF
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in own):
        require_options(name, arguments, known, beside)
    try:
        signature.bind("search", **arguments)
    except TypeError as error:
        raise TypeError(f"Cannot call {name}(search, ...) with these options: {error}.") from None
    return partial(as_generator, function), arguments


def as_generator(function: Callable[..., Any], search: Search, /, **options: Any) -> Proposals:
    def evaluate(points: Any) -> Scores:
        if getcurrent() is not method:
            raise RuntimeError("search.evaluate works only in the method's own thread and run.")
        return method.parent.switch(points)

    def report(cohort: Cohort, *more: Any, **details: Any) -> None:
        if not isinstance(cohort, Cohort):
            raise TypeError("search.report takes a Cohort, as in Cohort.of(points, scores).")
        enter(copy.deepcopy(cohort), *more, **details)  # the method may write into its arrays

    def run() -> Any:
        returned = function(search, **options)
        return _followed(returned, evaluate) if inspect.isgenerator(returned) else returned

    enter, method = search.report, greenlet(run)
    search.evaluate, search.report = evaluate, report
    try:
        asked = method.switch()
        if method.dead:
            raise ValueError("The method evaluated nothing. It must call search.evaluate(points).")
        if search.start is not None:
            starts = np.atleast_2d(search.start)
            if not np.array_equal(_checked(asked, search, method)[: len(starts)], starts):
                yield starts  # the user's x0 comes first, even if the method ignores it
        while not method.dead:
            scores = yield _checked(asked, search, method)
            asked = method.switch(copy.deepcopy(scores))
        return asked if isinstance(asked, str) else "The method returned."
    finally:
        method.throw()
        search.report = enter
        if not method.dead:
            checks.caution(SWALLOWED)


def _followed(proposals: Any, evaluate: Callable[[Array], Scores]) -> str | None:
    scores: Any = None
    try:
        while True:
            scores = evaluate(proposals.send(scores))
    except StopIteration as end:
        return end.value
    finally:
        proposals.close()


def _checked(asked: Any, search: Search, method: greenlet) -> Array:
    """The points as rows. A fault is raised from the line of the method that caused it."""
    try:
        points = np.array(asked, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (len(search.space),) or not len(points):
        given = f"the shape {asked.shape}" if hasattr(asked, "shape") else f"{asked!r:.60}"
        fault = f"The method must give rows of {len(search.space)} numbers, not {given}."
    elif np.isnan(points).any():
        fault = "The method gave a point with NaN in it. Has it divided 0 by 0, or inf by inf?"
    else:
        return points
    method.throw(ValueError(fault))
    raise ValueError(fault)  # it was caught, and the method would only go round again
