"""Whether a student's function does what the solution does, and if not, why."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from typing import Any

import numpy as np

from cohortbook import marking
from cohortbook.labs import distributions
from cohortbook.labs.steps import LabStep, linked, steps_of
from cohortbook.labs.trying import Arguments, Fault, Refusal, call, inputs_of, refusal


def verdict(step: LabStep, given: Callable) -> marking.Feedback:
    """Ours stand in for the earlier steps, so that each step answers only for itself."""
    lab = steps_of(step.lab)
    earlier = {each.name: each.solution for each in lab[: lab.index(step)]}
    with linked(earlier, given), np.errstate(all="ignore"):
        random = "rng" in step.parameters
        with redirect_stdout(io.StringIO()):
            found = distributions.verdict(step, given) if random else _by_value(step, given)
        if isinstance(found, Refusal):
            rng = [np.random.default_rng(0)] if random else []
            with suppress(Fault):  # once more, so that the student sees what it prints there
                call(step, given, found.arguments, *rng)
    return found


def _by_value(step: LabStep, given: Callable) -> marking.Feedback:
    def outcome(function: Callable, arguments: Arguments) -> Any:
        try:
            return marking.jsonable(call(step, function, arguments))
        except Fault as fault:
            return fault

    def misfit(found: Any, expected: Any) -> str:
        if isinstance(found, Fault):
            return str(found)
        return marking.difference(found, expected, f"{step.name}(...)", step.within)

    def alike(one: Any, other: Any) -> bool:
        if isinstance(one, Fault) and isinstance(other, Fault):
            return type(one.__context__) is type(other.__context__)
        return repr(one) == repr(other) or not misfit(one, other)  # NaN differs from itself

    inputs = inputs_of(step)
    found = [outcome(given, arguments) for arguments in inputs]
    for arguments, theirs in zip(inputs, found, strict=True):
        if words := misfit(theirs, outcome(step.solution, arguments)):
            causes = (
                cause
                for mistaken, cause in step.mistaken()
                if all(map(alike, found, (outcome(mistaken, each) for each in inputs)))
            )
            return refusal(step, arguments, words, next(causes, ""))
    return marking.Feedback(True, f"Right, on all {len(inputs)} inputs that we tried.")
