"""Evaluating a batch of designs in several processes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import joblib

from cohortlib import checks


@contextmanager
def pool(workers: int | Callable) -> Iterator[tuple[Callable, int | None]]:
    """A function like `map`, and into how many pieces to split a vectorised batch."""
    if callable(workers):
        yield workers, None
        return
    count = joblib.cpu_count() if workers == -1 else checks.whole("workers", workers, 1)
    with joblib.Parallel(count, return_as="generator") as parallel:
        yield (lambda call, pieces: parallel(map(joblib.delayed(call), pieces))), count
