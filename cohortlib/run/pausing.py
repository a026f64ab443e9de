"""Pausing a user's method inside `search.evaluate`, between `Optimizer`'s ask and tell.

The method runs in a greenlet, which is a call stack that can be paused and resumed.
"""

import threading
import weakref
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from cohortlib.run.own_method import ELSEWHERE

try:
    import greenlet
except ImportError:  # as in a browser
    greenlet = None  # type: ignore[assignment]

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


class Pausable:
    """An iterator that pauses where it yields, and also wherever it calls `pause`.

    `make_steps(pause)` gives the iterator. Each step has a greenlet of its own, so only a step
    that is paused halfway is tied to its thread.
    """

    def __init__(self, make_steps: Callable[[Callable[[], None]], Iterator[None]]) -> None:
        # A paused stack must not lead back here, or dropping this object would not unwind it.
        self._key = object()
        self._steps = make_steps(partial(_pause, self._key))
        self._stack: Any = None  # a greenlet is true while it is paused halfway

    def __next__(self) -> None:
        if greenlet is None:
            return next(self._steps)  # which will do for a method that only yields
        if not self._stack:
            self._stack = greenlet.greenlet(self._steps.__next__)
            self._stack.key = self._key
            self._stack.thread = threading.get_ident()
            _stacks.add(self._stack)
        self._stack.parent = greenlet.getcurrent()
        self._stack.switch()

    @property
    def in_its_thread(self) -> bool:
        return not self._stack or self._stack.thread == threading.get_ident()

    def require_resumable(self) -> None:
        if not self.in_its_thread:
            raise RuntimeError(
                "A method that calls search.evaluate can go on only in the thread where it was "
                "paused. Call tell from there, or write the method as a generator."
            )
        require_free_routines(but_for=self._stack)


def _pause(key: object) -> None:
    if greenlet is None:
        raise ImportError(NO_GREENLET)
    # No variable holds the current stack, as it would then keep itself alive.
    if getattr(greenlet.getcurrent(), "key", None) is not key:
        raise RuntimeError(ELSEWHERE)
    parent: Any = greenlet.getcurrent().parent
    parent.switch()


def require_free_routines(but_for: Any = None) -> None:
    """Refuse to run a user's method while another is paused inside one of `_ONE_AT_A_TIME`."""
    for stack in list(_stacks):
        if stack is not but_for and (routine := _paused_inside(stack)):
            raise RuntimeError(
                f"Another Optimizer is paused inside SciPy's {routine}, which cannot serve two "
                "runs at once. Finish that one first, or call its close()."
            )


def _paused_inside(stack: Any) -> str | None:
    frame = stack.gr_frame
    while frame:
        if routine := _ONE_AT_A_TIME.get((frame.f_globals.get("__name__"), frame.f_code.co_name)):
            return routine
        frame = frame.f_back
    return None
