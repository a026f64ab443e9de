"""Matching the names in a pasted design with the problem's variables."""

import re
from collections import Counter
from collections.abc import Sequence

from cohortlib import checks
from cohortlib.checking.pasted.tokens import name_key
from cohortlib.checking.spelling import normalised

NUMBERED = re.compile(r"(?P<stem>\D+)(?P<number>\d{1,6})(?P<range> ?[-~].*)?")


def of_names(names: list[str], ours: Sequence[str]) -> tuple[list[int], list[str]]:
    """Each of our variables' position among the given names, and a warning if that is a guess."""
    for key in (normalised, name_key):
        positions = {key(name): position for position, name in enumerate(names)}
        wanted = list(map(key, ours))
        if len(positions) == len(names) and positions.keys() == set(wanted):
            return [positions[name] for name in wanted], []
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise ValueError(f"The design has the name {name!r:.40} twice.")
    order = _by_number(names) or _as_given(names, ours)
    first, last = names[order[0]], names[order[-1]]
    return order, [f"{first} to {last} were taken, in order, for {ours[0]} to {ours[-1]}."]


def _by_number(names: list[str]) -> list[int]:
    """Papers count from 1 where a truss counts from 0, and often set a table in two columns."""
    numbered = [match for name in names if (match := NUMBERED.fullmatch(name_key(name)))]
    numbers = [int(match["number"]) for match in numbered]
    if len(set(numbers)) < len(names) or len({match["stem"] for match in numbered}) > 1:
        return []
    # A group of members may be named by its first, or by their range. Otherwise a gap is an error.
    has_gaps = max(numbers) - min(numbers) >= len(numbers)
    if has_gaps and numbers != sorted(numbers) and not any(match["range"] for match in numbered):
        raise ValueError(
            f"The names are out of order, and skip some numbers between {min(numbers)} and "
            f"{max(numbers)}: {checks.first_few(names, 20):.300}."
        )
    return sorted(range(len(names)), key=numbers.__getitem__)


def _as_given(names: list[str], ours: Sequence[str]) -> list[int]:
    """Our names in our order may leave one place for another name. Any more would be a guess."""
    others = [n for n, own in zip(names, ours, strict=True) if name_key(n) != name_key(own)]
    if len(others) > 1:
        other = next((name for name in names if name not in ours), others[0])
        advice = "Use our names, or give the values alone, in our order."
        raise ValueError(f"{checks.unknown('variable', other[:60], ours)} {advice}")
    return list(range(len(names)))
