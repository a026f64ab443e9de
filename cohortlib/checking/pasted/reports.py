"""Resolved back what `solve` prints: its report, or its JSON."""

import json
import re
from collections.abc import Mapping
from typing import Any

from cohortlib.checking.entries import Written
from cohortlib.checking.pasted.items import require_unit
from cohortlib.checking.spelling import decimal
from cohortlib.problem import Category, Choice, Space, Variable


def design_in(given: Any, space: Space) -> list[Written] | None:
    """The design in a result's report, JSON or dict. None if `given` is none of these."""
    if isinstance(given, str):
        lines = list(map(_spaced, given.splitlines()))
        if "design" in lines and any(line.startswith("stopped ") for line in lines):
            return _from_report(lines, space)
        given = _parsed(given)
    is_result = isinstance(given, Mapping) and isinstance(given.get("design"), Mapping)
    return _from_record(given, space) if is_result and "format_version" in given else None


def _spaced(text: str) -> str:
    return " ".join(text.split())


def _parsed(text: str) -> Any:
    try:
        return json.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError):
        return None


def _from_record(record: Mapping[str, Any], space: Space) -> list[Written]:
    labels, units = (record.get(key) or {} for key in ("labels", "units"))
    if not isinstance(labels, Mapping) or not isinstance(units, Mapping):
        raise ValueError("A result's labels and units must each be given by variable.")
    found = []
    for variable, value in zip(space.variables, space.listed(record["design"]), strict=True):
        require_unit(variable, str(units.get(variable.name, "")))
        if isinstance(value, str):
            found.append(Written(label=value))
        else:
            found.append(Written.of(variable, value, str(labels.get(variable.name, ""))))
    return found


def _from_report(lines: list[str], space: Space) -> list[Written]:
    if lines.count("design") > 1:
        raise ValueError("The text holds several results. Give one at a time.")
    rows = [*lines[lines.index("design") + 1 :], ""]
    rows = rows[: rows.index("")]  # a schedule may follow
    if len(rows) != len(space):
        raise ValueError(
            f"The problem has {len(space)} variables, but the result's design has {len(rows)} rows."
        )
    return list(map(_from_row, space.variables, rows))


def _from_row(variable: Variable, row: str) -> Written:
    """A row has the variable's name, then its value, its unit, and its label in brackets."""
    name = _spaced(variable.name)
    unit = _spaced(str(variable.unit or ""))
    if row.startswith(f"{name} "):
        value = row.removeprefix(name).strip()
        if isinstance(variable, Category):
            return Written(label=value)
        digits, _, rest = value.partition(" ")
        label = re.fullmatch(rf"{re.escape(unit)} ?(?:\((.*)\))?", rest)
        if label and decimal(digits):
            return Written(_in_full(variable, decimal(digits)), label[1] or "")
    wanted = f"{name!r} in {unit}" if unit else repr(name)
    raise ValueError(f"Cannot read {row!r:.80} as the value of {wanted}.")


def _in_full(variable: Variable, digits: str) -> str:
    """A report may have been rounded to seven digits, and a catalogue's entry may have more."""
    values = variable.values if isinstance(variable, Choice) else ()
    alike = [value for value in values if f"{value:.7g}" == digits]
    return repr(alike[0]) if len(alike) == 1 and alike[0] != float(digits) else digits
