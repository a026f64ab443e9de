"""Running a method from start to finish in one call, as `solve` does.

The method is in charge: each `search.evaluate` does the work, and returns the scores. When the
run is over, it raises `RunOver` instead, which unwinds the method.
"""

import contextlib
import contextvars
import inspect
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

from cohortlib import checks
from cohortlib.methods.search import Scores, Search
from cohortlib.run.own_method import ELSEWHERE, SWALLOWED

Evaluate = Callable[[Any], Scores]


class RunOver(BaseException):
    """It is no `Exception`, so that a method's `except Exception` lets it pass."""


def call(method: Callable[[], Any], search: Search, answer: Evaluate) -> Any:
    """Run `method` until it returns, or `answer` raises `RunOver`. Give what it returned.

    Any other exception from `answer` is raised again here, whatever the method makes of it.
    """
    thread: int | None = threading.get_ident()
    context, tracer = contextvars.copy_context(), sys.gettrace()
    ending: BaseException | None = None
    calls_too_many = 0

    def evaluate(points: Any) -> Scores:
        nonlocal ending, calls_too_many
        if threading.get_ident() != thread:
            raise RuntimeError(ELSEWHERE)
        if ending is not None:
            calls_too_many += 1
            if calls_too_many > 1:
                _break_out(after_lines=calls_too_many - 1)
            raise RunOver
        try:
            # In the caller's context, so that the method's np.errstate does not reach the model.
            return context.run(answer, points)
        except BaseException as error:
            ending = error
            raise

    search.evaluate, returned = evaluate, None
    try:
        returned = method()
        if inspect.isgenerator(returned):
            returned = _follow(returned, evaluate)
    except BaseException as error:
        if ending is None or isinstance(ending, RunOver):
            ending = error
    finally:
        thread = None
        if calls_too_many > 1:
            sys.settrace(tracer)
    if ending is not None and not isinstance(ending, RunOver):
        raise ending
    if calls_too_many:
        checks.warn(SWALLOWED)
    return returned


def _follow(proposals: Any, evaluate: Evaluate) -> str | None:
    scores: Any = None
    while True:
        try:
            points = proposals.send(scores)
        except StopIteration as end:
            return end.value
        try:
            scores = evaluate(points)
        except BaseException as error:
            # Thrown in, so that the method cleans up, and a fault shows the line of its yield.
            with contextlib.suppress(StopIteration):
                proposals.throw(error)
                if isinstance(error, RunOver):
                    checks.warn(SWALLOWED)
            raise


def _break_out(after_lines: int) -> None:
    """Raise `RunOver` a few lines further on in the method, which has swallowed it so far.

    A bare `except:` in an endless loop catches whatever `search.evaluate` raises. But a trace
    function can raise from any line, and sooner or later that is one which no `try` covers.
    """
    if sys.gettrace() is _trace_no_new_call:
        return  # the last attempt is still counting

    def count_down(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal after_lines
        after_lines -= event == "line"
        if after_lines <= 0:
            raise RunOver  # which also turns tracing off
        return count_down

    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not call.__code__:
        if frame.f_globals is not globals():
            frame.f_trace = count_down
        frame = frame.f_back
    sys.settrace(_trace_no_new_call)


def _trace_no_new_call(*_: Any) -> None:
    return None
