"""The methods by name, and the checking of their options."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from cohortlib import checks
from cohortlib.methods.hybrid import READINGS
from cohortlib.methods.penalty import SAPF, Penalty, SelfAdaptivePenalty, StaticPenalty

Method = str | Callable[..., Any]

# Each method's generator and default penalty. A generator is named, to load only when it is used.
METHODS: dict[str, tuple[str, Penalty | None]] = {
    "ci-refine": ("cohortlib.refine:ci_refine", None),
    "ci-spf": ("cohortlib.methods.ci:cohort_intelligence", StaticPenalty()),
    "ci-sapf": ("cohortlib.methods.ci:cohort_intelligence", SelfAdaptivePenalty()),
    "cbo": ("cohortlib.methods.cbo:colliding_bodies", StaticPenalty()),
    "ci-sapf-cbo": ("cohortlib.methods.hybrid:hybrid", SelfAdaptivePenalty()),
}
DEFAULT_METHOD = "ci-refine"
PAPER_METHODS = ("ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo")
LARGEST_COHORT = 100_000
LARGEST_BATCH = 10**8  # coordinates, each of 8 bytes in several arrays


def configure(
    method: Method, options: dict[str, Any], beside: Sequence[str] = ()
) -> tuple[Callable[..., Any], dict[str, Any]]:
    """The method's function and its checked arguments.

    `beside` names the caller's own arguments, which a mistyped option may have meant.
    """
    if callable(method):
        return method, _own_arguments(method, options, beside)
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(checks.unknown("method", method, METHODS))
    generator, default_penalty = pkgutil.resolve_name(METHODS[method][0]), METHODS[method][1]
    parameters = inspect.signature(generator).parameters
    require_options(method, options, [*list(parameters)[1:], "theta", "offset"], beside)

    arguments = {name: value for name, value in options.items() if value is not None}
    arguments["penalty"] = chosen_penalty(arguments) or default_penalty
    for name, minimum in (("C", 2), ("t", 1)):
        if name in arguments:
            arguments[name] = checks.whole(name, arguments[name], minimum)
            if arguments[name] > LARGEST_COHORT:
                raise ValueError(f"{name} may be at most {LARGEST_COHORT:,}.")
    if "R" in arguments and not 0 < checks.finite("R", arguments["R"]) <= 1:
        raise ValueError(f"R must lie in (0, 1], not {arguments['R']!r}.")
    if "without" in arguments:
        from cohortlib.refine import INGREDIENTS

        parts = arguments["without"]
        arguments["without"] = sorted([parts] if isinstance(parts, str) else parts)
        checks.require_known("ingredient", arguments["without"], INGREDIENTS)
    for name, value in arguments.items():
        if isinstance(parameters[name].default, bool) and value not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}.")
    if arguments.get("reading") not in (None, *READINGS):
        raise ValueError(checks.unknown("reading", arguments["reading"], READINGS))
    return generator, arguments


def _own_arguments(
    function: Callable[..., Any], options: dict[str, Any], beside: Sequence[str]
) -> dict[str, Any]:
    """A reader's options mean what the reader likes, so only their names are checked."""
    name, signature, arguments = name_of(function), inspect.signature(function), dict(options)
    own = list(signature.parameters.values())[1:]
    known = [parameter.name for parameter in own]
    if "penalty" in known and not {"theta", "offset"} & set(known):  # as in a copy of one of ours
        needed = signature.parameters["penalty"].default is inspect.Parameter.empty
        if (penalty := chosen_penalty(arguments)) or needed:
            arguments["penalty"] = penalty or SAPF
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in own):
        require_options(name, arguments, known, beside)
    try:
        signature.bind("search", **arguments)
    except TypeError as error:
        raise TypeError(f"Cannot call {name}(search, ...) with these options: {error}.") from None
    return arguments


def name_of(method: Method) -> str:
    if isinstance(method, partial):
        return name_of(method.func)
    return method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)


def require_options(
    method: str, given: Iterable[str], known: list[str], beside: Sequence[str]
) -> None:
    if strays := [name for name in given if name not in known]:
        raise ValueError(checks.unknown(f"{method} option", strays[0], [*known, *beside]))


def require_room(arguments: dict[str, Any], variables: int, budget: int) -> None:
    """Refuse an attempt that would fill the memory, and could not even be finished."""
    C, t = arguments.get("C", 6), arguments.get("t", 1)
    if C * t * variables > LARGEST_BATCH and C * t > budget:
        raise ValueError(
            f"C = {C:,} and t = {t:,} make {C * t:,} designs an attempt, which is more than the "
            "budget, and too many to hold. Lower C or t."
        )


def chosen_penalty(arguments: dict[str, Any]) -> Penalty | None:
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
