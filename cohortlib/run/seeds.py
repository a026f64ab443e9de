"""A run's random generator, and the seed from which it can be made again."""

import numbers
import secrets
from collections.abc import Mapping
from typing import Any

import numpy as np

from cohortlib.json_types import Record, jsonable

Seed = int | np.random.Generator | np.random.SeedSequence | Mapping[str, Any] | None


def generator(rng: Seed) -> tuple[np.random.Generator, int | Record]:
    """The seed is a whole number, drawn if need be, or else the generator's state."""
    if rng is None:
        rng = secrets.randbits(32)
    try:
        made = _restored(rng) if isinstance(rng, Mapping) else np.random.default_rng(rng)
    except (TypeError, ValueError, KeyError, AttributeError) as error:
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None, not {rng!r}."
        ) from error
    return made, int(rng) if isinstance(rng, numbers.Integral) else state_of(made)


def state_of(rng: np.random.Generator) -> Record:
    return jsonable(rng.bit_generator.state)


def _restored(state: Mapping[str, Any]) -> np.random.Generator:
    kinds = {kind.__name__: kind for kind in np.random.BitGenerator.__subclasses__()}
    bits: Any = kinds[state["bit_generator"]]()
    bits.state = dict(state)
    return np.random.Generator(bits)
