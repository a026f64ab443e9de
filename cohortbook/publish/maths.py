"""Line breaks around formulas."""

import re

from docutils import nodes


def keep_with_punctuation(doctree: nodes.document) -> None:
    """A browser would otherwise break the line between a formula and its comma."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            whole = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [whole, nodes.Text(after[marks.end() :])]
