"""A student's steps put together, with ours wherever one is not yet right."""

import io
import json
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from cohortbook.labs import judging
from cohortbook.labs.steps import STEPS, LabStep, linked, steps_of
from cohortbook.labs.trying import inputs_of
from cohortbook.live.screen import PageScreen
from cohortlib.explore import screen

#: What the pages' button saves. labs.js has the same name.
SAVED_NOTEBOOK = "my-labs.ipynb"


def _in_our_form(step: LabStep, function: Callable) -> Callable:
    """A right answer may return a list, or floats for whole numbers. The later steps were checked
    with the solution's arrays, so they must get the same from this one.
    """
    rng = [np.random.default_rng(0)] if "rng" in step.parameters else []
    model = step.solution(*inputs_of(step)[0], *rng)

    def like(value: Any, ours: Any) -> Any:
        if isinstance(ours, tuple):
            return tuple(map(like, value, ours))
        if np.asarray(ours).dtype.kind == "i":
            return np.rint(value).astype(int)
        return np.asarray(value, dtype=float)[()]

    return lambda *arguments, **keywords: like(function(*arguments, **keywords), model)


class Work:
    """Each step of some labs, as an attribute. `credit` says whose they are.

    `given` holds the student's steps that have passed their checks.
    """

    def __init__(self, labs: Sequence[str], given: Mapping[str, Callable]) -> None:
        steps = [step for lab in labs for step in steps_of(lab)]
        self.own = [step.name for step in steps if step.name in given]
        self.ours = [step.name for step in steps if step.name not in self.own]
        self._given = [given[name] for name in self.own]
        self._chosen = {
            step.name: _in_our_form(step, given[step.name])
            if step.name in self.own
            else step.solution
            for step in steps
        }

    def __getattr__(self, name: str) -> Callable:
        if name.startswith("_") or name not in self._chosen:
            raise AttributeError(f"These labs have no step called {name!r}.")

        def call(*arguments: Any, **keywords: Any) -> Any:
            with linked(self._chosen, *self._given):
                return self._chosen[name](*arguments, **keywords)

        return call

    @property
    def credit(self) -> str:
        if not self.ours:
            return f"All {len(self.own)} steps are your own code."
        if not self.own:
            return "None of your steps has passed its check yet, so ours stand in for all."
        return f"Your code: {', '.join(self.own)}. Ours stands in for: {', '.join(self.ours)}."


def step_in(code: str) -> str | None:
    """The step whose cell this is. labs.js has the same rule."""
    checked = re.search(r"^labs\.check\((\w+)\)", code, re.MULTILINE)
    return checked[1] if checked and checked[1] in STEPS else None


def saved_code(lab: str) -> dict[str, list[str]]:
    """The versions of each step's cell: in a page's storage, or else in this folder's notebooks."""
    if isinstance(place := screen.current(), PageScreen):
        return {name: [code] for name, code in place.work.items()}
    found: dict[str, list[str]] = {}
    files = f"{lab}-exercises.ipynb", f"{lab}.ipynb", SAVED_NOTEBOOK  # the sheet, or its chapter
    for path in filter(Path.exists, map(Path, files)):
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "code" and (name := step_in(code := "".join(cell["source"]))):
                found.setdefault(name, []).append(code)
    return found


def saved_functions(lab: str) -> dict[str, Callable]:
    """Run the lab's saved cells in order, and keep the first version of each step that is right."""
    versions = saved_code(lab)
    passed = {}
    names: dict[str, Any] = {"np": np, "labs": SimpleNamespace(check=lambda _: None)}
    for step in steps_of(lab):
        for code in versions.get(step.name, ()):
            with redirect_stdout(io.StringIO()):
                with suppress(Exception):  # its own chapter shows the error. Here, ours stands in.
                    exec(code, names)
                if callable(names.get(step.name)) and judging.verdict(step, names[step.name]):
                    passed[step] = dict(names)
                    break
        names.setdefault(step.name, step.solution)

    def still_right(step: LabStep, then: dict[str, Any]) -> bool:
        """A later cell may have redefined a name that this step uses."""
        if all(names.get(name) is value for name, value in then.items()):
            return True
        return bool(judging.verdict(step, then[step.name]))

    return {step.name: then[step.name] for step, then in passed.items() if still_right(step, then)}
