"""The options that methods share. A method's annotations say how each of its own is checked."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from cohortlib import checks

LARGEST_COHORT = 100_000
LARGEST_BATCH = 10**8  # coordinates, each of 8 bytes in several arrays


@dataclass(frozen=True)
class Check:
    """`accepted(name, value)` gives the value to run with, or refuses it."""

    accepted: Callable[[str, Any], Any]


def _count(name: str, value: Any, minimum: int) -> int:
    count = checks.whole(name, value, minimum)
    if count > LARGEST_COHORT:
        raise ValueError(f"{name} may be at most {LARGEST_COHORT:,}.")
    return count


def _factor(name: str, value: Any) -> float:
    if not 0 < checks.finite(name, value) <= 1:
        raise ValueError(f"{name} must lie in (0, 1], not {value!r}.")
    return value


def _switch(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return value


CohortSize = Annotated[int, Check(partial(_count, minimum=2))]
Samples = Annotated[int | None, Check(partial(_count, minimum=1))]
Factor = Annotated[float, Check(_factor)]
Switch = Annotated[bool, Check(_switch)]


def require_room(arguments: dict[str, Any], variables: int, budget: int) -> None:
    """Refuse an attempt that would fill the memory, and could not even be finished."""
    C, t = arguments.get("C", 6), arguments.get("t", 1)
    if C * t * variables > LARGEST_BATCH and C * t > budget:
        raise ValueError(
            f"C = {C:,} and t = {t:,} make {C * t:,} designs an attempt, which is more than the "
            "budget, and too many to hold. Lower C or t."
        )
