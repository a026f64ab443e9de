"""The checks of an exercise sheet, which compare a student's answers with the solutions'."""

import base64
import json
import math
import numbers
import reprlib
import textwrap
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

#: Three significant figures are never out by more than this share.
TOLERANCE = 0.005
#: The share of an answer that may be rounding error. scripts/exercises.js has the same rule.
SLACK = 1e-9


@dataclass(frozen=True)
class Feedback:
    """True for a right answer. A notebook shows its message."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.message


def seal(tasks: Mapping[str, Any]) -> str:
    """The right answers in a form that nobody reads by accident. It is no secret."""
    return base64.b64encode(zlib.compress(json.dumps(tasks).encode())).decode()


def checker(sealed: str) -> Callable[[str, Any], Feedback]:
    """A sheet's `check`, which takes a task's name and the student's number or function."""
    tasks = json.loads(zlib.decompress(base64.b64decode(sealed)))

    def check(name: str, given: Any) -> Feedback:
        if name not in tasks:
            raise ValueError(f"This sheet has no task {name!r}. It has {', '.join(tasks)}.")
        fault = (_function_fault if "cases" in tasks[name] else _number_fault)(tasks[name], given)
        return Feedback(not fault, f"Not yet. {fault}" if fault else "Right.")

    return check


def checker_code(tasks: Mapping[str, Any]) -> str:
    return f'from cohortbook.marking import checker\n\ncheck = checker("{seal(tasks)}")'


def blank(task: Mapping[str, Any]) -> str:
    """The function that a task asks for, with its body left to the student."""
    body = textwrap.indent(f'"""{task["doc"]}"""\n...', "    ")
    return f"def {task['function']}{task['signature']}:\n{body}"


def precision(task: Mapping[str, Any]) -> str:
    """How closely a number must be given, in words."""
    if task["within"] == TOLERANCE * abs(task["value"]) and isinstance(task["value"], float):
        return "to three significant figures"
    if not task["within"]:
        return "exactly"
    margin = np.format_float_positional(task["within"], 12, trim="-")
    unit = task["unit"]
    if unit == "%":
        unit = "percentage points"
    if margin == "1" and unit in ("percentage points", "dollars", "minutes"):
        unit = unit.removesuffix("s")
    return f"to within {margin} {unit}".strip()


def jsonable(value: Any) -> Any:
    """The value with lists in place of arrays and tuples, as JSON has it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    return [jsonable(item) for item in value] if isinstance(value, list | tuple) else value


def call(function: Callable, arguments: Sequence[Any]) -> Any:
    return jsonable(function(*(np.array(a) if isinstance(a, list) else a for a in arguments)))


def _number_fault(task: Mapping[str, Any], given: Any) -> str:
    if given is ... or given is None:
        return "Put your answer in place of the three dots."
    given = jsonable(given)
    if isinstance(given, list) and len(given) == 1:
        (given,) = given
    if not isinstance(given, numbers.Real):
        fault = f"The answer is one number, and this is {given!r}."
        if isinstance(given, list | str):
            fault += " In Python, a half is 0.5 and a thousand is 1000."
        return fault
    number, value = float(given), task["value"]
    if abs(number - value) <= task["within"] + SLACK * (abs(value) or 1):
        return ""
    if _is_rounding(number, value):
        return f"Keep more figures: give it {precision(task)}."
    digits = 6 if task["within"] else 12
    return f"It is not {number:.{digits}g} {task['unit']}".strip() + "."


def _is_rounding(number: float, value: float) -> bool:
    """Whether `value` rounds to `number`, at some count of significant figures."""
    if not value or not abs(number - value) < abs(value):
        return False
    first = math.floor(math.log10(abs(value)))
    return any(
        math.isclose(number / place, round(number / place), rel_tol=SLACK)
        and abs(number - value) / place < 0.5 + 1e-6
        for place in (10.0 ** (first - k) for k in range(9))
    )


def _function_fault(task: Mapping[str, Any], given: Any) -> str:
    if not callable(given):
        return f"Pass the function itself, as `{task['function']}`, without calling it."
    for arguments, expected in task["cases"]:
        attempt = f"{task['function']}({', '.join(map(repr, arguments))})"
        try:
            found = call(given, arguments)
        except Exception as error:
            return f"{attempt} raised {type(error).__name__}: {error}"
        if found is None:
            return f"{attempt} returns nothing."
        if fault := difference(found, expected, attempt):
            return fault
    return ""


def _size(entries: list[Any]) -> str:
    lengths = {len(entry) if isinstance(entry, list) else 0 for entry in entries}
    if len(lengths) == 1 and (columns := lengths.pop()):
        return f"the shape ({len(entries)}, {columns})"
    return "1 entry" if len(entries) == 1 else f"{len(entries)} entries"


def difference(found: Any, expected: Any, where: str, within: float = 1e-4) -> str:
    """The first place at which two nested values differ, in words."""
    if isinstance(expected, dict):
        if not isinstance(found, dict) or found.keys() != expected.keys():
            return f"{where} should be a dict with the keys {list(expected)}, but is {found!r}."
        keys = list(expected)
    elif isinstance(expected, list):
        if not isinstance(found, list) or len(found) != len(expected):
            return f"{where} should have {_size(expected)}, but is {reprlib.repr(found)}."
        keys = list(range(len(expected)))
    elif not isinstance(expected, numbers.Real):
        return f"{where} should be {expected!r}, but is {found!r}." if found != expected else ""
    elif not isinstance(found, numbers.Real):
        return f"{where} should be a number, but is {found!r}."
    elif math.isclose(found, expected, rel_tol=within, abs_tol=1e-9):
        return ""
    else:
        return f"{where} should be {expected:.6g}, but is {float(found):.6g}."
    faults = (difference(found[key], expected[key], f"{where}[{key!r}]", within) for key in keys)
    return next(filter(None, faults), "")
