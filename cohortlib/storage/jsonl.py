"""The file format of studies and checkpoints: JSON Lines that only ever grow.

The first line holds the kind of file, its format version and the settings it was made with.
Each later line is one record, written the moment it exists.
"""

import contextlib
import gzip
import json
import math
import os
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

FORMAT_VERSION = 1
Record = dict[str, Any]
# Settings that only some releases write. Where one side lacks one, there is nothing to compare.
_OPTIONAL = ("penalty_values", "model", "data")


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON. NaN and infinity become None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if value is None or isinstance(value, str | int):
        return value
    # A function's repr holds its address, which differs from one run to the next.
    if hasattr(value, "__qualname__"):
        return value.__qualname__
    return type(value).__qualname__ if " at 0x" in repr(value) else repr(value)


def read(path: str | Path, kind: str) -> tuple[Record, list[Record]]:
    """The settings and records in a file, which may be gzipped. A torn last line is skipped."""
    path = Path(path)
    content = path.read_bytes()
    settings, records, _ = _parse(
        path, gzip.decompress(content) if _zipped(path) else content, kind
    )
    return settings, records


def _zipped(path: Path) -> bool:
    return path.suffix == ".gz"


def _parse(path: Path, content: bytes, kind: str) -> tuple[Record, list[Record], int]:
    """Settings, records, and the number of bytes that are whole."""
    first, *lines = content.splitlines(keepends=True) or [b""]
    header = _record(first)
    if not header or header.get("format") != f"cohortlib-{kind}" or "settings" not in header:
        raise ValueError(f"{path} is not a cohortlib {kind}. It was left as it is.")
    if header.get("format_version") != FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {header.get('format_version')}, and this cohortlib reads "
            f"version {FORMAT_VERSION}. Upgrade cohortlib to open it."
        )
    records = []
    for number, line in enumerate(lines, start=2):
        if (record := _record(line)) is not None:
            records.append(record)
        elif number == len(lines) + 1:
            return header["settings"], records, len(content) - len(line)
        elif line.strip():
            raise ValueError(f"Line {number} of {path} is damaged. The file was left as it is.")
    return header["settings"], records, len(content)


def _record(line: bytes) -> Record | None:
    try:
        record = json.loads(line)
    except ValueError:
        return None
    return record if isinstance(record, dict) else None


def _begun(path: Path, kind: str) -> bool:
    """Whether the file holds anything but the torn start of its own header."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        first, start = file.readline(), f'{{"format":"cohortlib-{kind}"'.encode()
    torn = not first.endswith(b"\n") and _record(first) is None
    return not (torn and first[: len(start)] == start[: len(first)])


def stored_settings(path: str | Path | None, kind: str) -> Record | None:
    """The settings in a file, or None if there is no such file yet."""
    return read(path, kind)[0] if path and _begun(Path(path), kind) else None


def resume(path: str | Path, kind: str, settings: Record) -> list[Record]:
    """Make `path` ready for `append`, and return the records it already holds.

    A file with other settings is refused and left untouched.
    """
    path, settings = Path(path), plain(settings)
    if _zipped(path):
        raise ValueError(f"Cannot write a {kind} to {path}: use a name that does not end in .gz.")
    if not _begun(path, kind):
        path.write_bytes(b"")
        header = {"format": f"cohortlib-{kind}", "format_version": FORMAT_VERSION}
        append(path, header | {"settings": settings})
        return []
    content = path.read_bytes()
    stored, records, whole = _parse(path, content, kind)
    if difference := _difference(stored, settings, "settings"):
        raise ValueError(
            f"{path} was made with other settings ({difference}). "
            "It was left as it is. Use the same settings, or another file."
        )
    with path.open("r+b") as file:
        file.truncate(whole)
        if not content[:whole].endswith(b"\n"):
            file.seek(whole)
            file.write(b"\n")
    return records


def _difference(stored: Any, wanted: Any, where: str) -> str:
    """Where two settings first differ, if they do."""
    if isinstance(stored, list) and isinstance(wanted, list) and len(stored) == len(wanted):
        stored, wanted = dict(enumerate(stored)), dict(enumerate(wanted))
    if isinstance(stored, dict) and isinstance(wanted, dict):
        keys = (k for k in wanted | stored if k not in _OPTIONAL or (k in stored and k in wanted))
        found = (_difference(stored.get(k), wanted.get(k), f"{where}.{k}") for k in keys)
        return next(filter(None, found), "")
    return "" if stored == wanted else f"{where} is {stored!r:.60} there and {wanted!r:.60} here"


def append(path: str | Path, record: Record) -> int:
    """Add a whole line or, if that fails, nothing. Return the file's new size."""
    line = (json.dumps(plain(record), separators=(",", ":")) + "\n").encode()
    size = os.path.getsize(path) if os.path.exists(path) else 0
    try:
        with open(path, "ab") as file:
            file.write(line)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.truncate(path, size)
        if isinstance(error, OSError) and error.errno:
            error.filename = str(path)  # a failed write names no file
        raise
    return size + len(line)


def _release(lock: Any, owner: int) -> None:
    if os.getpid() != owner:
        return  # a forked worker inherits this duty, but not the lock
    if lock.lock_counter == 1:
        with contextlib.suppress(OSError):  # Windows refuses, and removes it on release
            os.unlink(lock.lock_file)
    lock.release()


class Journal:
    """A file that one run, and no other, is adding to.

    A lock keeps other processes out. Otherwise the file goes to whichever run
    writes first, so that a run abandoned in a notebook does not block its successor.
    """

    def __init__(self, path: str | Path, kind: str, settings: Record) -> None:
        import filelock  # here, as most runs store nothing

        self.path = Path(path)
        # Beside the file, as the only place that all runs agree on, whatever their surroundings.
        real = self.path.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        name = real.with_name(f".{real.name}.lock")
        lock = filelock.FileLock(name, 0, thread_local=False, is_singleton=True)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise ValueError(
                f"{path} is in use by another run. Wait, or use another file."
            ) from None
        self.close = weakref.finalize(self, _release, lock, os.getpid())
        try:
            self.records = resume(path, kind, settings)
        except BaseException:
            self.close()
            raise
        self._size = self.path.stat().st_size

    def append(self, record: Record) -> None:
        if self.path.stat().st_size != self._size:
            raise ValueError(f"Another run has written to {self.path}. Open it again to resume.")
        self._size = append(self.path, record)
