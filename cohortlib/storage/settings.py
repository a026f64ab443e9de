"""What a stored run records of its method, so that it goes on with no other."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cohortlib.methods.hybrid import default_reading
from cohortlib.methods.penalty import (
    DEFAULT_SAPF,
    SAPF,
    Penalty,
    SelfAdaptivePenalty,
    StaticPenalty,
)

#: How a checkpoint records plain SAPF.
_PLAIN = repr(SAPF), repr(SelfAdaptivePenalty(0))


def penalty_values(penalty: Penalty | None) -> list[float] | None:
    """What a user's penalty charges for a few designs. Its name says nothing of its settings."""
    if penalty is None or isinstance(penalty, StaticPenalty | SelfAdaptivePenalty):
        return None
    try:
        charged = penalty(np.array([-3.0, 0.5, 7, 2000]), np.array([0.25, 40, 1e-3, 2]))
        return [float(f"{value:.9g}") for value in np.ravel(charged)]
    except Exception:  # a penalty may insist on the designs of its own problem
        return None


def with_reading(
    method: object, options: Mapping[str, Any], stored: Mapping[str, Any] | None = None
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


def checkpoint_options(
    method: object, arguments: Mapping[str, Any], stored: Mapping[str, Any] | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """As `with_reading`. A run that was made with plain SAPF keeps it in place of the default."""
    running, recorded = with_reading(method, arguments, stored)
    penalty, then = arguments.get("penalty"), (stored or {}).get("penalty")
    if then in _PLAIN and (penalty is DEFAULT_SAPF or penalty == SAPF):
        return running | {"penalty": SAPF}, recorded | {"penalty": then}
    return running, recorded


def study_options(
    method: object, options: Mapping[str, Any], stored: Mapping[str, Any] | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """As `with_reading`. A study names its offset too, and one that names none had plain SAPF."""
    running, recorded = with_reading(method, options, stored)
    if method not in ("ci-sapf", "ci-sapf-cbo"):
        return running, recorded
    given = _penalty_options(options)
    if stored is not None and not _penalty_options(stored) and given in ({}, {"offset": 0}):
        return running | {"offset": 0}, recorded | {"offset": None}
    default = {} if given else {"offset": DEFAULT_SAPF.offset}
    return running | default, recorded | default


def _penalty_options(options: Mapping[str, Any]) -> dict[str, Any]:
    names = "penalty", "theta", "offset"
    return {name: options[name] for name in names if options.get(name) is not None}
