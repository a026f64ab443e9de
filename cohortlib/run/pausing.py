"""A reader's method as a generator, which `Optimizer` can pause between ask and tell.

A plain function calls `search.evaluate`, and waits for the answer. It runs in a greenlet, which
is a call stack that can be paused: `evaluate` pauses it, and the scores resume it.
"""

import inspect
import threading
import weakref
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
# These parts of SciPy keep one state, or one lock, for a whole thread. Two runs that are paused
# inside them would corrupt each other or hang. Each is named by its module and function.
_ONE_AT_A_TIME = {
    ("scipy.optimize._cobyqa_py", "_minimize_cobyqa"): "COBYQA",
    ("scipy.optimize._lsq.least_squares", "call_minpack"): 'least_squares(method="lm")',
    ("scipy.optimize._minpack_py", "leastsq"): "leastsq",
    ("scipy.optimize._minpack_py", "_root_hybr"): "fsolve",
}
_stacks: weakref.WeakSet[Any] = weakref.WeakSet()


def require_free_to_go_on(search: Search | None = None) -> None:
    """Refuse to start a reader's method, or to resume that of `search`, if it cannot work."""
    if not in_its_own_thread(search):
        raise RuntimeError(
            "A method that calls search.evaluate can go on only in the thread where it was "
            "paused. Call tell from there, or write the method as a generator."
        )
    for stack in list(_stacks):
        if stack.search is not search and (routine := _paused_inside(stack)):
            raise RuntimeError(
                f"Another Optimizer is paused inside SciPy's {routine}, which cannot serve two "
                "runs at once. Finish that one first, or call its close()."
            )


def in_its_own_thread(search: Search | None) -> bool:
    """Whether the method of `search` can be resumed, or ended, from here."""
    own = (stack for stack in list(_stacks) if not stack.dead and stack.search is search)
    return all(stack.thread == threading.get_ident() for stack in own)


def _paused_inside(stack: Any) -> str | None:
    frame = stack.gr_frame
    while frame:
        if routine := _ONE_AT_A_TIME.get((frame.f_globals.get("__name__"), frame.f_code.co_name)):
            return routine
        frame = frame.f_back
    return None


def as_generator(method: Callable[[], Any], search: Search) -> Proposals:
    """Each step of a generator is paused on its own, as it too may call `search.evaluate`."""
    search.evaluate = partial(_pause, search)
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
        checks.warn(SWALLOWED)


def _pausable(work: Callable[[], Any], search: Search) -> Generator[Any, Scores, Any]:
    """Do `work`, yielding the points of each `search.evaluate` that it calls."""
    try:
        from greenlet import greenlet
    except ImportError:
        return work()  # which will do for a generator

    stack = greenlet(work)
    vars(stack).update(search=search, thread=threading.get_ident())
    _stacks.add(stack)
    try:
        asked = stack.switch()
        while not stack.dead:
            scores = yield asked
            stack.parent = greenlet.getcurrent()
            asked = stack.switch(scores)
        return asked
    except BaseException as error:
        if not stack.dead and in_its_own_thread(search):
            stack.parent = greenlet.getcurrent()
            stack.throw(error)
            if not stack.dead and isinstance(error, GeneratorExit):
                checks.warn(SWALLOWED)
        raise


def _pause(search: Search, points: Any) -> Scores:
    try:
        from greenlet import getcurrent
    except ImportError:
        raise ImportError(NO_GREENLET) from None

    stack = getcurrent()
    if vars(stack).get("search") is not search or stack.parent is None:
        raise RuntimeError(ELSEWHERE)
    return stack.parent.switch(points)
