"""The workbench's menus.

A cell's metadata gives its `role` there. A cell that also names a `start` is an entry in the menu
of the listing with that role. All such cells but that listing itself are tagged `remove-cell`.
"""

from typing import Any

from nbformat import NotebookNode

import cohortlib as cl
from cohortbook.page import marked

_BUTTONS = {"score": "Score", "check": "Check"}


def _benchmarks() -> dict[str, str]:
    def code(name: str) -> str:
        loader = "truss" if cl.benchmarks.info(name).family == "truss" else "get"
        return f'problem = cl.benchmarks.{loader}("{name}")\nbudget = 3000'

    return {marked(name): code(name) for name in cl.benchmarks.names()}


def extras(cell: NotebookNode, notebook: NotebookNode) -> dict[str, Any]:
    """What the page knows of this cell, beyond what it knows of any listing."""
    role = cell.metadata["workbench"]["role"]
    found: dict[str, Any] = {"role": role, "title": f"the {role}"}
    if role in _BUTTONS:
        found["button"] = _BUTTONS[role]
    marks = ((other.metadata.get("workbench", {}), other.source) for other in notebook.cells)
    starts = {
        mark["start"]: code for mark, code in marks if "start" in mark and mark["role"] == role
    }
    if starts:
        found["starts"] = starts | (_benchmarks() if role == "problem" else {})
    return found


def for_page(notebook: NotebookNode) -> dict[str, Any] | None:
    if not any("workbench" in cell.metadata for cell in notebook.cells):
        return None
    return {"problems": {name: marked(name) for name in cl.benchmarks.names()}}
