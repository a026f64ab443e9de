"""A comma between digits may part two values, mark the decimals, or group the thousands."""

import re

from cohortlib.checking.pasted.tokens import Token
from cohortlib.checking.spelling import decimal

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")


def interpreted(tokens: list[Token], count: int) -> tuple[list[Token], list[str]]:
    """The tokens of a design of `count` values with decimal commas joined, and any warning."""
    runs = _runs(tokens)
    written = [_written(run) for run in runs if len(run) > 1]
    values = [token for token in tokens if token.is_value]
    has_points = any("." in token.text for token in values if token.kind == "number")
    as_decimals = [not has_points and bool(decimal(run.replace(",", "."))) for run in written]
    as_thousands = [bool(_THOUSANDS.fullmatch(run)) for run in written]
    within_numbers = [a or b for a, b in zip(as_decimals, as_thousands, strict=True)]
    # One comma that can only be a separator shows what they all are.
    if not written or not all(within_numbers):
        return tokens, []
    if len(values) == count and all(token.before == "," for token in values[1:]):
        return tokens, []
    joined = [run[0]._replace(text=_written(run, ".")) for run in runs]
    if all(as_decimals) and not all(as_thousands) and sum(t.is_value for t in joined) == count:
        return joined, ["The commas were read as decimal marks."]
    advice = (
        f"The comma in {written[0]!r:.40} may part two values, or lie within one. Write decimals "
        "with a point, thousands with no mark, and a space between values."
    )
    if len(values) != count:
        counts = f"The problem has {count} variables, but the design has {len(values)} values."
        raise ValueError(f"{counts} {advice}")
    raise ValueError(advice)


def _runs(tokens: list[Token]) -> list[list[Token]]:
    """The tokens in groups, where numbers with only a comma between them share a group."""
    runs: list[list[Token]] = []
    for token in tokens:
        if runs and token.before == "," and token.kind == runs[-1][-1].kind == "number":
            runs[-1].append(token)
        else:
            runs.append([token])
    return runs


def _written(run: list[Token], mark: str = ",") -> str:
    return mark.join(token.text for token in run)
