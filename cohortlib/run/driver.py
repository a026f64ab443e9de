"""Running a method from start to finish, for `solve` and for `Optimizer`."""

import contextlib
from collections.abc import Callable, Generator
from typing import Any

from cohortlib.methods.search import Proposals
from cohortlib.run.calling import Caller
from cohortlib.run.loop import Loop, RunOver


def drive(loop: Loop, wait: Callable[[], None]) -> Generator[None, None, None]:
    """Run the loop's method, and yield whenever designs await their values.

    A method that calls `search.evaluate` cannot yield from there, so `wait` is called instead.
    Either way, give some values to `loop.accept` before going on.
    """
    caller = Caller(loop, wait)
    returned: Any = None
    with contextlib.suppress(RunOver):
        returned = caller.start()
        if isinstance(returned, Generator):
            returned = yield from _follow(returned, loop, caller)
    loop.end(returned)


def _follow(proposals: Proposals, loop: Loop, caller: Caller) -> Generator[None, None, str | None]:
    """Send a generator the scores of each batch that it yields, and give what it returns."""
    scores = None
    while True:
        all_failed = scores is not None and loop.ledger.shape is None
        try:
            points = caller.call(proposals.send, scores)
        except StopIteration as end:
            return end.value
        try:
            loop.propose(points)
            while loop.awaits_values():
                yield
        except BaseException as error:
            caller.unwind(proposals, error)
            raise
        scores = loop.scores()

        if all_failed and loop.ledger.shape is not None and not loop.own:
            # Failed designs taught the method only a wrong number of constraints, so it begins
            # again from the first usable design.
            loop.search.start = loop.problem.space.encode_each(loop.ledger.best.design)
            proposals, scores = caller.start(), None
