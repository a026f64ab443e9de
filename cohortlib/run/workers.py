"""Evaluating a batch of designs in several processes."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import joblib

from cohortlib import checks


@contextmanager
def pool(workers: int | Callable) -> Iterator[tuple[Callable, int | None]]:
    """A function like `map`, and into how many pieces to split a vectorised batch."""
    if callable(workers):
        yield workers, None
        return
    count = joblib.cpu_count() if workers == -1 else checks.whole("workers", workers, 1)
    with parallel(count, return_as="generator") as run:
        yield (lambda call, pieces: run(map(joblib.delayed(call), pieces))), count


def parallel(count: int, **options: Any) -> joblib.Parallel:
    """Workers that will not outlive this process, even if it is killed."""
    return joblib.Parallel(count, initializer=_end_with, initargs=(os.getpid(),), **options)


def _end_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
