"""Trying a student's function on generated inputs, and telling how it failed."""

import copy
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from cohortbook import marking
from cohortbook.labs.steps import LabStep

SIZES = range(1, 6)
INPUTS_OF_A_SIZE = 20
RANDOM_SIZES = (1, 1, 2, 2, 3)  # each of these inputs is run hundreds of times

NOTHING = "It returns nothing."

Arguments = tuple[Any, ...]


class Fault(Exception):
    """What is wrong, in words for the student."""


@cache
def inputs_of(step: LabStep) -> list[Arguments]:
    """The smallest first."""
    rng = np.random.default_rng(0)
    sizes = RANDOM_SIZES if "rng" in step.parameters else np.repeat(SIZES, INPUTS_OF_A_SIZE)
    return [step.inputs(rng, int(size)) for size in sizes]


def call(step: LabStep, function: Callable, arguments: Arguments, *rng: Any) -> Any:
    own = copy.deepcopy(arguments)
    try:
        found = function(*own, *rng)
    except Exception as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        where = f"Line {lines[-1]}" if lines else "It"
        raise Fault(f"{where} raises {type(error).__name__}: {error}") from None
    if found is None:
        raise Fault(NOTHING)
    for name, before, after in zip(step.parameters, arguments, own, strict=False):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after):
            raise Fault(f"It changes `{name}`, which its caller still needs. Work on a copy.")
    return found


@dataclass(frozen=True, repr=False)
class Refusal(marking.Feedback):
    #: The input on which the function failed.
    arguments: Arguments


def _as_code(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"np.array({value.round(9).tolist()})"
    return str(round(value, 9) if isinstance(value, float) else value)


def refusal(step: LabStep, arguments: Arguments, fault: str, cause: str) -> Refusal:
    if fault == NOTHING:
        advice = "Put your code in place of the three dots, and end it with `return`."
        return Refusal(False, f"Not yet. {fault} {advice}", arguments)
    named = zip(step.parameters, arguments, strict=False)
    lines = ["Not yet. This is the smallest input on which we saw it fail:"]
    lines += [f"    {name} = {_as_code(value)}" for name, value in named]
    advice = f"A likely cause: {cause}" if cause else "The hint below may help."
    return Refusal(False, "\n".join([*lines, fault, advice]), arguments)
