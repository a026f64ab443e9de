"""The progress bar of `solve`."""

import importlib.util
import math
import sys
import time
from typing import Any

from cohortlib.run.loop import Loop

QUIET_SECONDS = 3


class ProgressBar:
    """Shown from the start if `wanted`. If that is None, once a run that is watched grows long."""

    def __init__(self, loop: Loop, wanted: bool | None) -> None:
        self._loop = loop
        self._wanted = wanted
        self._bar: Any = None
        self._due = time.monotonic() + QUIET_SECONDS if wanted is None else math.inf
        if wanted:
            self._open()

    def update(self) -> None:
        if time.monotonic() >= self._due:
            self._due = math.inf
            if _is_watched() and importlib.util.find_spec("tqdm"):  # a page has none
                self._open()
        if self._bar is not None:
            ledger = self._loop.ledger
            best = f"best {ledger.best.fun:.7g}" if ledger.best.improvements else "none feasible"
            self._bar.set_postfix_str(best, refresh=False)
            self._bar.update(ledger.nfev - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self.update()  # a checkpoint may have held every design
            self._bar.close()

    def _open(self) -> None:
        from tqdm import tqdm

        loop = self._loop
        self._bar = tqdm(
            desc=loop.name,
            total=None if loop.search.may_stop else loop.ledger.budget,
            initial=loop.ledger.nfev,
            unit=" designs",
            leave=bool(self._wanted),
            miniters=1,
        )


def _is_watched() -> bool:
    """Whether we are in a notebook or a terminal, and not writing to a log."""
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
