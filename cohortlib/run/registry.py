"""The methods by name, and the checking of their options."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, get_args

from cohortlib import checks
from cohortlib.methods.hybrid import default_reading
from cohortlib.methods.options import Check
from cohortlib.methods.penalty import (
    DEFAULT_SAPF,
    SAPF,
    Penalty,
    SelfAdaptivePenalty,
    StaticPenalty,
)

Method = str | Callable[..., Any]

# Each method's generator and default penalty. A generator is named, to load only when it is used.
METHODS: dict[str, tuple[str, Penalty | None]] = {
    "ci-refine": ("cohortlib.refine:ci_refine", None),
    "ci-spf": ("cohortlib.methods.ci:cohort_intelligence", StaticPenalty()),
    "ci-sapf": ("cohortlib.methods.ci:cohort_intelligence", DEFAULT_SAPF),
    "cbo": ("cohortlib.methods.cbo:colliding_bodies", StaticPenalty()),
    "ci-sapf-cbo": ("cohortlib.methods.hybrid:hybrid", DEFAULT_SAPF),
}
DEFAULT_METHOD = "ci-refine"
PAPER_METHODS = ("ci-spf", "ci-sapf", "cbo", "ci-sapf-cbo")


def configure(
    method: Method, options: dict[str, Any], beside: Sequence[str] = ()
) -> tuple[Callable[..., Any], dict[str, Any]]:
    """The method's function and its checked arguments.

    `beside` names the caller's own arguments, which a mistyped option may have meant.
    """
    if callable(method):
        return method, _checked(method, _own_arguments(method, options, beside))
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(checks.unknown("method", method, METHODS))
    generator, default_penalty = pkgutil.resolve_name(METHODS[method][0]), METHODS[method][1]
    parameters = inspect.signature(generator).parameters
    require_options(method, options, [*list(parameters)[1:], "theta", "offset"], beside)

    arguments = {name: value for name, value in options.items() if value is not None}
    arguments["penalty"] = chosen_penalty(arguments) or default_penalty
    return generator, _checked(generator, arguments)


def _checked(function: Callable[..., Any], arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments, after the checks in the function's annotations."""
    for name, parameter in inspect.signature(function).parameters.items():
        value = arguments.get(name, parameter.default)  # which `partial` may have set
        for check in get_args(parameter.annotation):
            if isinstance(check, Check) and value is not None and value is not parameter.empty:
                value = check.accepted(name, value)
                if name in arguments:
                    arguments[name] = value
    return arguments


def _own_arguments(
    function: Callable[..., Any], options: dict[str, Any], beside: Sequence[str]
) -> dict[str, Any]:
    """A user's options mean what the user likes, so only their names are checked here."""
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


def unwrapped(method: Method) -> Method:
    return unwrapped(method.func) if isinstance(method, partial) else method


def name_of(method: Method) -> str:
    method = unwrapped(method)
    return method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)


def require_options(
    method: str, given: Iterable[str], known: list[str], beside: Sequence[str]
) -> None:
    if strays := [name for name in given if name not in known]:
        raise ValueError(checks.unknown(f"{method} option", strays[0], [*known, *beside]))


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


def as_options(method: Method, arguments: dict[str, Any]) -> dict[str, Any]:
    """The options from which `configure` makes these arguments, whatever the defaults become."""
    options = dict(arguments)
    if method == "ci-sapf-cbo":
        options.setdefault("reading", default_reading(options.get("literal", False)))
    penalty = options.pop("penalty")
    if type(penalty) in (StaticPenalty, SelfAdaptivePenalty):
        return options | vars(penalty)  # which is `theta` or `offset`
    return options if penalty is None else options | {"penalty": penalty}
