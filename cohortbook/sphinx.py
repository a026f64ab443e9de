"""The book's Sphinx extension: precomputed slider grids, a parallel build, and tidier pages."""

import ast
import os
import re
from typing import Any

from docutils import nodes

from cohortlib.explore import BUILDING


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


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
                if lines[statement.lineno - 1].startswith("answer("):
                    del lines[statement.lineno - 1 : statement.end_lineno]
            listing.rawsource = "\n".join(lines)  # Sphinx highlights only if the two agree
            listing[:] = [nodes.Text(listing.rawsource)]


def setup(app: Any) -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    app.connect("env-before-read-docs", _allow_parallel_reading)
    app.connect("doctree-resolved", _keep_punctuation_with_maths)
    app.connect("doctree-resolved", _print_answers_once)
