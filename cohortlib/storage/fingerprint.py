"""Telling whether a model is still the one that a stored run used."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from cohortlib.problem import Problem
from cohortlib.version import VERSION

_DEPTH = 6


def of_model(problem: Problem) -> list[str]:
    """The software's versions, and a digest of the model's code and of the numbers it refers to.

    Calling the model would be surer, but may cost hours. What it reads from files is not seen.
    """
    digest = hashlib.sha256()
    functions = (problem.objective, problem.constraints, problem.equalities, problem.model)
    properties = tuple(getattr(variable, "properties", None) for variable in problem.variables)
    for piece in _pieces((*functions, properties), _DEPTH):
        digest.update(piece)
    return [f"{VERSION} on {sys.implementation.cache_tag}", digest.hexdigest()[:16]]


def _pieces(value: Any, depth: int) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "biuf":  # rounded, as another machine may differ in the last bit
            yield (
                value.clip(-1e38, 1e38).astype(np.float32).tobytes()
                if value.dtype.kind == "f"
                else value.tobytes()
            )
    elif isinstance(value, int | float | str | np.number | None):
        yield repr(value).encode()
    elif depth:
        if isinstance(value, CodeType):
            yield value.co_code
        for part in _parts(value):
            yield from _pieces(part, depth - 1)


def _parts(value: Any) -> list[Any]:
    """What a value is made of. Lists are left out, since a model often keeps its log in one."""
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, dict):
        return [entry for key, entry in value.items() if isinstance(key, str)]
    if isinstance(value, CodeType):
        return [*value.co_consts, *value.co_names]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *_read_by(value)]
    if isinstance(value, type | type(sys)):
        return []
    return [type(value).__call__, *getattr(value, "__dict__", {}).values()]


def _read_by(function: FunctionType) -> list[Any]:
    """The outer variables that a function reads but never sets, which leaves out its counters."""
    read, written, codes = [], set(), [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        for step in dis.get_instructions(code):
            if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
                read.append(step.argval)
            elif step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
                written.add(step.argval)
    outer = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            outer[name] = cell.cell_contents
        except ValueError:  # not yet assigned
            outer[name] = None
    return [outer.get(name) for name in dict.fromkeys(read) if name not in written]
