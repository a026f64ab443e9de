"""The book's Sphinx extension: precomputed slider grids, a parallel build, and tidier pages."""

import ast
import os
import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes

from cohortlib.explore import BUILDING


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


def _reuse_outputs(app: Any, name: str, source: list[str]) -> None:
    """In a partial build, a page that is not executed keeps its last outputs, unless stale."""
    last = Path(app.outdir).parent / "jupyter_execute" / f"{name}.ipynb"
    if f"{name}.ipynb" in app.config.nb_execution_excludepatterns and last.exists():
        executed, current = nbformat.read(last, 4), nbformat.reads(source[0], 4)
        if [cell.source for cell in executed.cells] == [cell.source for cell in current.cells]:
            source[0] = nbformat.writes(executed)


def _keep_punctuation_with_maths(app: Any, doctree: nodes.document, name: str) -> None:
    """A browser would otherwise break the line between a formula and its comma."""
    for formula in list(doctree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            whole = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [whole, nodes.Text(after[marks.end() :])]


def _print_answers_once(app: Any, doctree: nodes.document, name: str) -> None:
    """An answer stands beneath its solution, so drop the call that writes it from the listing."""
    for listing in doctree.findall(nodes.literal_block):
        code = listing.astext()
        if "cell_input" in listing.parent["classes"] and "\nanswer(" in code:
            lines = code.splitlines()
            for statement in reversed(ast.parse(code).body):
                if lines[statement.lineno - 1].startswith(("answer(", "ask", "hint(")):
                    del lines[statement.lineno - 1 : statement.end_lineno]
            listing.rawsource = "\n".join(lines)  # Sphinx highlights only if the two agree
            listing[:] = [nodes.Text(listing.rawsource)]


def setup(app: Any) -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    app.connect("env-before-read-docs", _allow_parallel_reading)
    app.connect("source-read", _reuse_outputs)
    app.connect("doctree-resolved", _keep_punctuation_with_maths)
    app.connect("doctree-resolved", _print_answers_once)
