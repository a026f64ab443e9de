"""Writing a file for the user, without the risk of losing one."""

import gzip
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_STORED_RUN = b'{"format":"cohortlib-'


def require_replaceable(path: Path) -> None:
    """A study or a checkpoint holds work that cannot be had again for nothing."""
    if not path.is_file():
        return
    with (
        (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file,
        suppress(gzip.BadGzipFile, EOFError),
    ):
        if file.read(len(_STORED_RUN)) == _STORED_RUN:
            raise ValueError(f"{path} is a study or a checkpoint. Give the output another name.")


@contextmanager
def replacing(path: str | os.PathLike) -> Iterator[Path]:
    """A draft to write, which takes the file's place only once it is whole."""
    path = Path(path).expanduser()
    require_replaceable(path)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device
            yield path
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent) as folder:
            draft = Path(folder, path.name)
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        if error.errno:
            error.filename = str(path)  # a failed write names no file, or only the draft
        raise
