"""Trying a student's function on generated inputs, and telling how it failed."""

import copy
import traceback
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from cohortbook import marking
from cohortbook.labs.steps import Step

SIZES, INPUTS_OF_A_SIZE = range(1, 6), 20
RANDOM_SIZES = (1, 1, 2, 2, 3)  # each of these inputs is run hundreds of times

Arguments = tuple[Any, ...]


class Fault(Exception):
    """What is wrong, in words for the student."""


@cache
def inputs_of(step: Step) -> list[Arguments]:
    """The smallest first."""
    rng = np.random.default_rng(0)
    sizes = RANDOM_SIZES if "rng" in step.parameters else np.repeat(SIZES, INPUTS_OF_A_SIZE)
    return [step.inputs(rng, int(size)) for size in sizes]


def call(step: Step, function: Callable, arguments: Arguments, *rng: Any) -> Any:
    own = copy.deepcopy(arguments)
    try:
        found = function(*own, *rng)
    except Exception as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        where = f"Line {lines[-1]}" if lines else "It"
        raise Fault(f"{where} raises {type(error).__name__}: {error}") from None
    if found is None:
        raise Fault("It returns nothing.")
    for name, before, after in zip(step.parameters, arguments, own, strict=False):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after):
            raise Fault(f"It changes `{name}`, which its caller still needs. Work on a copy.")
    return found


def refusal(step: Step, arguments: Arguments, fault: str, cause: str) -> marking.Verdict:
    if fault == "It returns nothing.":
        return marking.Verdict(False, f"Not yet. {fault} Put your code in place of the three dots.")
    given = (
        f"    {name} = {f'np.array({value.tolist()})' if isinstance(value, np.ndarray) else value}"
        for name, value in zip(step.parameters, arguments, strict=False)
    )
    lines = ["Not yet. This is the smallest input on which we saw it fail:", *given, fault]
    return marking.Verdict(False, "\n".join(lines + [f"A likely cause: {cause}"] * bool(cause)))
