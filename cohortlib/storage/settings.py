"""What a stored run records of its method, so that it goes on with no other."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cohortlib.methods.hybrid import default_reading
from cohortlib.methods.penalty import Penalty, SelfAdaptivePenalty, StaticPenalty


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
