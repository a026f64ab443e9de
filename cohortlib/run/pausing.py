"""A reader's method as a generator, which `Optimizer` can pause between ask and tell.

A plain function calls `search.evaluate`, and waits for the answer. It runs in a greenlet, which
is a call stack that can be paused: `evaluate` pauses it, and the scores resume it.
"""

import inspect
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

from cohortlib import checks
from cohortlib.methods.search import Proposals, Scores, Search
from cohortlib.run.own_method import ELSEWHERE, SWALLOWED

NO_GREENLET = (
    "Under Optimizer, search.evaluate needs the package greenlet. Install it, or write the "
    "method as a generator, or use solve."
)


def as_generator(method: Callable[[], Any], search: Search) -> Proposals:
    """Each step of a generator is paused on its own, as it too may call `search.evaluate`."""
    proposals = yield from _pausable(method, search)
    if not inspect.isgenerator(proposals):
        return proposals
    scores: Scores | None = None
    while True:
        ended, given = yield from _pausable(partial(_step, proposals, scores), search)
        if ended:
            return given
        try:
            scores = yield given
        except BaseException as error:
            _end(proposals, error)
            raise


def _step(proposals: Any, scores: Scores | None) -> tuple[bool, Any]:
    try:
        return False, proposals.send(scores)
    except StopIteration as end:
        return True, end.value


def _end(proposals: Any, error: BaseException) -> None:
    try:
        proposals.throw(error)
    except StopIteration:
        return
    if isinstance(error, GeneratorExit):
        checks.caution(SWALLOWED)


def _pausable(work: Callable[[], Any], search: Search) -> Generator[Any, Scores, Any]:
    """Do `work`, yielding the points of each `search.evaluate` that it calls."""
    try:
        from greenlet import greenlet
    except ImportError:
        search.evaluate = _unavailable
        return work()

    stack = greenlet(work)
    vars(stack)["search"], search.evaluate = search, partial(_pause, search)
    try:
        asked = stack.switch()
        while not stack.dead:
            scores = yield asked
            stack.parent = greenlet.getcurrent()
            asked = stack.switch(scores)
        return asked
    except BaseException as error:
        if not stack.dead:
            stack.parent = greenlet.getcurrent()
            stack.throw(error)
        if not stack.dead and isinstance(error, GeneratorExit):
            checks.caution(SWALLOWED)
        raise


def _pause(search: Search, points: Any) -> Scores:
    from greenlet import getcurrent

    stack = getcurrent()
    if vars(stack).get("search") is not search or stack.parent is None:
        raise RuntimeError(ELSEWHERE)
    return stack.parent.switch(points)


def _unavailable(points: Any) -> Scores:
    raise ImportError(NO_GREENLET)
