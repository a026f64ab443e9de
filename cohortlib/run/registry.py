"""The methods by name, and the checking of their options."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cohortlib import checks
from cohortlib.methods.cbo import colliding_bodies
from cohortlib.methods.ci import cohort_intelligence
from cohortlib.methods.hybrid import READINGS, default_reading, hybrid
from cohortlib.methods.penalty import Penalty, SelfAdaptivePenalty, StaticPenalty
from cohortlib.methods.search import Proposals
from cohortlib.refine import INGREDIENTS, ci_refine

METHODS: dict[str, tuple[Callable[..., Proposals], Penalty | None]] = {
    "ci-refine": (ci_refine, None),
    "ci-spf": (cohort_intelligence, StaticPenalty()),
    "ci-sapf": (cohort_intelligence, SelfAdaptivePenalty()),
    "cbo": (colliding_bodies, StaticPenalty()),
    "ci-sapf-cbo": (hybrid, SelfAdaptivePenalty()),
}
DEFAULT_METHOD = "ci-refine"
PAPER_METHODS = ("ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo")
LARGEST_COHORT = 100_000


def configure(
    method: str, options: dict[str, Any], beside: Sequence[str] = ()
) -> tuple[Callable[..., Proposals], dict[str, Any]]:
    """The method's generator and its checked arguments.

    `beside` names the caller's own arguments, which a mistyped option may have meant.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(checks.unknown("method", method, METHODS))
    generator, default_penalty = METHODS[method]
    parameters = inspect.signature(generator).parameters
    known = [*list(parameters)[1:], "theta", "offset"]
    for name in options.keys() - set(known):
        raise ValueError(checks.unknown(f"{method} option", name, [*known, *beside]))

    arguments = {name: value for name, value in options.items() if value is not None}
    arguments["penalty"] = _chosen_penalty(arguments) or default_penalty
    for name, minimum in (("C", 2), ("t", 1)):
        if name in arguments:
            arguments[name] = checks.whole(name, arguments[name], minimum)
            if arguments[name] > LARGEST_COHORT:
                raise ValueError(f"{name} may be at most {LARGEST_COHORT:,}.")
    if "R" in arguments and not 0 < checks.finite("R", arguments["R"]) <= 1:
        raise ValueError(f"R must lie in (0, 1], not {arguments['R']!r}.")
    if "without" in arguments:
        parts = arguments["without"]
        arguments["without"] = sorted([parts] if isinstance(parts, str) else parts)
        for part in set(arguments["without"]) - set(INGREDIENTS):
            raise ValueError(checks.unknown("ingredient", part, INGREDIENTS))
    for name, value in arguments.items():
        if isinstance(parameters[name].default, bool) and value not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}.")
    if arguments.get("reading") not in (None, *READINGS):
        raise ValueError(checks.unknown("reading", arguments["reading"], READINGS))
    return generator, arguments


def with_reading(
    method: str, options: Mapping[str, Any], stored: Mapping[str, Any] | None = None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options to run with and those to store, given those that a file already holds.

    A file names the hybrid's reading, so that a new default cannot change a stored run. One
    that names none dates from when there was only the reading by halves, and keeps to that.
    """
    given = dict(options)
    if method != "ci-sapf-cbo":
        return given, given
    if stored is not None and "reading" not in stored and given.get("reading") in (None, "halves"):
        given.pop("reading", None)
        return given | {"reading": "halves"}, given
    given["reading"] = given.get("reading") or default_reading(given.get("literal", False))
    return given, given


def _chosen_penalty(arguments: dict[str, Any]) -> Penalty | None:
    """Take `penalty`, or one of its short forms `theta` and `offset`, out of `arguments`."""
    given = [name for name in ("penalty", "theta", "offset") if name in arguments]
    if len(given) > 1:
        raise ValueError(f"{' and '.join(given)} each choose the penalty: give only one.")
    if "theta" in arguments:
        return StaticPenalty(arguments.pop("theta"))
    if "offset" in arguments:
        return SelfAdaptivePenalty(arguments.pop("offset"))
    penalty = arguments.get("penalty")
    if given and (isinstance(penalty, type) or not callable(penalty)):
        raise TypeError(
            "penalty must be a function of (f, violation), such as StaticPenalty(1e6), "
            f"not {penalty!r}."
        )
    return penalty
