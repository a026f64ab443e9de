"""Calling a method's code, and answering its calls of `search.evaluate`."""

import contextlib
import contextvars
import sys
import threading
from collections.abc import Callable
from functools import partial
from types import FrameType
from typing import Any

import numpy as np

from cohortlib import checks
from cohortlib.methods.search import Proposals, Scores
from cohortlib.run.loop import Loop, RunOver
from cohortlib.run.own_method import ELSEWHERE

SWALLOWED = (
    "The method went on after the run was over, so it was abandoned. A bare `except:` swallows "
    "the signal that ends it: catch `Exception` instead."
)


class Caller:
    """Runs a method's code so that it can neither hide an error nor outlast the run.

    The method and the model each have their own context, so that one's `np.errstate` does not
    reach the other. `wait` returns once the loop has been given some values.
    """

    def __init__(self, loop: Loop, wait: Callable[[], None]) -> None:
        self._loop = loop
        self._wait = wait
        self._method_context = contextvars.copy_context()
        self._model_context = contextvars.copy_context()
        self._thread: int | None = None  # in which the method's code is now running
        self._raised: BaseException | None = None  # by search.evaluate, which is then closed
        self._late_calls = 0
        if loop.own:
            # A bound method would let the user's code reach the ledger through its attributes.
            loop.search.evaluate = lambda points: self._evaluate(points)
        else:
            # Infinite values are routine inside our methods: they mark failed designs.
            self._method_context.run(np.seterr, over="ignore", invalid="ignore")

    def start(self) -> Any:
        """Call the method, which gives a generator or else runs to its end."""
        return self.call(partial(self._loop.function, self._loop.search, **self._loop.options))

    def call(self, code: Callable[..., Any], *arguments: Any) -> Any:
        """Whatever `search.evaluate` raises within `code` is raised here, even if it is caught."""
        self._thread = threading.get_ident()
        tracer = sys.gettrace()
        try:
            returned = self._method_context.run(code, *arguments)
        except BaseException:
            if self._raised is None or isinstance(self._raised, RunOver):
                raise
        finally:
            self._thread = None
            if self._late_calls > 1:
                sys.settrace(tracer)
            if self._late_calls and isinstance(self._raised, RunOver):
                checks.warn(SWALLOWED)
        if self._raised is not None:
            raise self._raised
        return returned

    def unwind(self, proposals: Proposals, error: BaseException) -> None:
        """Raise `error` at a generator's yield, so that it cleans up and shows in the traceback."""
        with contextlib.suppress(StopIteration):
            self._method_context.run(proposals.throw, error)
            if isinstance(error, RunOver):
                checks.warn(SWALLOWED)

    def _evaluate(self, points: Any) -> Scores:
        thread = threading.get_ident()
        if thread != self._thread:
            raise RuntimeError(ELSEWHERE)
        if self._raised is not None:
            self._late_calls += 1
            if self._late_calls > 1:
                _break_out(after_lines=self._late_calls - 1)
            raise RunOver
        self._thread = None
        try:
            return self._model_context.run(self._scores_of, points)
        except BaseException as error:
            self._raised = error
            raise
        finally:
            self._thread = thread

    def _scores_of(self, points: Any) -> Scores:
        self._loop.propose(points)
        while self._loop.awaits_values():
            self._wait()
        return self._loop.scores()


def _break_out(after_lines: int) -> None:
    """Raise `RunOver` a few lines further on in the method, which has swallowed it so far.

    A bare `except:` in an endless loop catches whatever `search.evaluate` raises. But a trace
    function can raise from any line, and sooner or later that is one which no `try` covers.
    """
    if sys.gettrace() is _trace_no_new_call:
        return  # the last attempt is still counting

    def count_down(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal after_lines
        if event == "line":
            after_lines -= 1
        if after_lines <= 0:
            raise RunOver  # which also turns tracing off
        return count_down

    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not Caller.call.__code__:
        if frame.f_globals is not globals():
            frame.f_trace = count_down
        frame = frame.f_back
    sys.settrace(_trace_no_new_call)


def _trace_no_new_call(*_: Any) -> None:
    return None
