"""A study's or a checkpoint's file, while one run is adding to it."""

import contextlib
import os
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

import filelock

from cohortlib.json_types import Record, jsonable
from cohortlib.storage import jsonl
from cohortlib.storage.upgrade import FORMER_DEFAULTS, UNRECORDED


class Journal:
    """Opening a file begins it or, if it was made with the same settings, resumes it.

    `settings_given(stored)` returns the run's settings, which may depend on those that the file
    holds. `stored` is empty for a new file.

    A lock keeps other processes out. Otherwise the file goes to whichever run writes first, so
    that a run abandoned in a notebook does not block its successor.
    """

    def __init__(
        self, path: str | Path, kind: str, settings_given: Callable[[Record], Record]
    ) -> None:
        self.path = Path(path)
        if self.path.suffix == ".gz":
            raise ValueError(
                f"Cannot write a {kind} to {path}: use a name that does not end in .gz."
            )
        self.close = weakref.finalize(self, _release, _acquire(self.path), os.getpid())
        self.records: list[Record] = []
        try:
            if jsonl.is_begun(self.path, kind):
                stored, self.records, intact = jsonl.read(self.path, kind)
                _require_same_settings(self.path, stored, settings_given(stored))
                jsonl.mend_last_line(self.path, intact)
            else:
                jsonl.begin(self.path, kind, settings_given({}))
        except BaseException:
            self.close()
            raise
        self._size = self.path.stat().st_size

    def append(self, record: Record) -> None:
        if self.path.stat().st_size != self._size:
            raise ValueError(f"Another run has written to {self.path}. Open it again to resume.")
        self._size = jsonl.append(self.path, record)


def _require_same_settings(path: Path, stored: Record, wanted: Record) -> None:
    if difference := _difference(stored, jsonable(wanted), "settings"):
        raise ValueError(
            f"{path} was made with other settings ({difference}). "
            "It was left as it is. Use the same settings, or another file."
        )


def _difference(stored: Any, wanted: Any, where: str) -> str:
    """Where two settings first differ, if they do."""
    if stored is UNRECORDED or stored == wanted:
        return ""
    if isinstance(stored, list) and isinstance(wanted, list) and len(stored) == len(wanted):
        stored, wanted = dict(enumerate(stored)), dict(enumerate(wanted))
    if isinstance(stored, dict) and isinstance(wanted, dict):
        keys = (key for key in wanted | stored if key != FORMER_DEFAULTS)
        found = (_difference(stored.get(key), wanted.get(key), f"{where}.{key}") for key in keys)
        return next(filter(None, found), "")
    return f"{where} is {stored!r:.60} there and {wanted!r:.60} here"


def _acquire(path: Path) -> filelock.BaseFileLock:
    # Beside the file, as the only place that all runs agree on, whatever their surroundings.
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    name = real.with_name(f".{real.name}.lock")
    lock = filelock.FileLock(name, 0, thread_local=False, is_singleton=True)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise ValueError(f"{path} is in use by another run. Wait, or use another file.") from None
    return lock


def _release(lock: filelock.BaseFileLock, owner: int) -> None:
    if os.getpid() != owner:
        return  # a forked worker inherits this duty, but not the lock
    if lock.lock_counter == 1:
        # Only on Windows does filelock remove its file, which would litter the user's folder.
        with contextlib.suppress(OSError):
            os.unlink(lock.lock_file)
    lock.release()
