"""A copy of a method and its options for each trial, so that no trial inherits another's state.

A worker process is sent such a copy anyway. `copy.deepcopy` is not enough to match it, as that
shares functions, with all that they keep in closures, defaults, attributes and globals.
"""

import copy
from collections import deque
from collections.abc import Iterator
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_CONTAINERS = (list, dict, set, deque, np.ndarray)


def fresh(value: Any) -> Any:
    """A deep copy that copies functions too. What cannot be copied, such as a file, is shared."""
    return _Copier().copied(value)


class _Copier:
    def __init__(self) -> None:
        self._copies: dict[int, Any] = {}  # by the id of the original, as deepcopy keeps them

    def copied(self, value: Any) -> Any:
        if id(value) in self._copies:
            return self._copies[id(value)]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, MethodType):
            return MethodType(self.copied(value.__func__), self.copied(value.__self__))
        if isinstance(value, partial):
            arguments, keywords = self.copied(value.args), self.copied(value.keywords)
            return partial(self.copied(value.func), *arguments, **keywords)
        if type(value) is tuple:
            return tuple(map(self.copied, value))
        if type(value) is list:
            entries = self._copies[id(value)] = []  # entered first, as it may hold itself
            entries += map(self.copied, value)
            return entries
        if type(value) is dict:
            table = self._copies[id(value)] = {}
            table.update((key, self.copied(entry)) for key, entry in value.items())
            return table
        return self._object(value)

    def _object(self, value: Any) -> Any:
        if type(value) is object or isinstance(value, ModuleType | str | int | float):
            return value  # a bare object is a sentinel, which is nothing but its identity
        known = dict(self._copies)
        try:
            twin = copy.deepcopy(value, self._copies)
        except Exception:  # it holds a lock or the like, but its other attributes can be copied
            self._copies = known
            twin = self._by_attribute(value)
        if twin is not value and callable(twin) and hasattr(twin, "__dict__"):
            # A list that was made in the body of the class would be shared by all its instances.
            for owner in type(value).__mro__:
                for name, entry in vars(owner).items():
                    if isinstance(entry, _CONTAINERS) and not name.startswith("__"):
                        vars(twin).setdefault(name, self.copied(entry))
        return twin

    def _by_attribute(self, value: Any) -> Any:
        if not (callable(value) and hasattr(value, "__dict__")):
            return value
        try:
            twin = self._copies[id(value)] = copy.copy(value)
        except Exception:
            return value
        vars(twin).update(self.copied(vars(value)))
        return twin

    def _function(self, function: FunctionType) -> FunctionType:
        # Functions that share a module, or a closure's variable, share the copy of it too.
        module, cells = function.__globals__, function.__closure__ or ()
        names = self._copies.setdefault(id(module), dict(module))
        new_cells = [cell for cell in cells if id(cell) not in self._copies]
        closure = tuple(self._copies.setdefault(id(cell), CellType()) for cell in cells)
        twin = FunctionType(function.__code__, names, function.__name__, None, closure)
        self._copies[id(function)] = twin

        for cell in new_cells:
            try:
                contents = cell.cell_contents
            except ValueError:  # its variable was never assigned
                continue
            self._copies[id(cell)].cell_contents = self.copied(contents)
        for name in module.keys() & set(_names_in(function.__code__)):
            value = module[name]
            if not isinstance(value, FunctionType) or value.__globals__ is module:
                names[name] = self.copied(value)  # but a library's function is left as it is
        for field in ("__defaults__", "__kwdefaults__", "__dict__"):
            setattr(twin, field, self.copied(getattr(function, field)))
        twin.__qualname__, twin.__annotations__ = function.__qualname__, function.__annotations__
        return twin


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
