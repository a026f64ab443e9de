"""Resolved a design as a paper or a program prints it: all of it, or else none.

| module | job |
|---|---|
| `tokens` | from characters to numbers, labels, names and units |
| `commas` | decimal commas and thousands |
| `items` | which name or value a unit or a label belongs to |
| `layout`, `order` | which value belongs to which variable |
| `reports` | the output of `solve` |
"""

from collections.abc import Collection

from cohortlib.checking.entries import Written
from cohortlib.checking.pasted import commas, items, layout
from cohortlib.checking.pasted.tokens import Scanner
from cohortlib.checking.spelling import decimal
from cohortlib.problem import Space


def read(text: str, space: Space, labels: Collection[str]) -> tuple[list[Written], list[str]]:
    """Each variable's value as printed, and any warnings. `labels` has the names of all entries."""
    tokens, warnings = commas.interpreted(Scanner(space, labels).tokens(text), len(space))
    values, more = layout.arranged(items.joined(tokens, set(labels)), space, labels)
    return list(map(_written, values)), warnings + more


def _written(item: items.Item) -> Written:
    if item.token.kind == "label":
        return Written(label=item.text)
    bare = "" if item.unit or item.label else item.text
    return Written(decimal(item.text), item.label, bare)
