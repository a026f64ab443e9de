"""The licences of everything that the pages' runtime holds, in one file beside it."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path


def write(path: Path, root: Path, bundled: Iterable[str], wheels: Iterable[Path]) -> None:
    """`bundled` are the paths, within `root`, of the files that went into the scripts."""
    parts = (
        f"{'=' * 80}\n{name}\n{'=' * 80}\n\n{text}" for name, text in _texts(root, bundled, wheels)
    )
    path.write_text("\n\n".join(parts), "utf-8")


def _texts(root: Path, bundled: Iterable[str], wheels: Iterable[Path]) -> Iterator[tuple[str, str]]:
    yield "cohortlib and cohortbook", (root / "LICENSE").read_text("utf-8")
    # Pyodide's package holds no licence, for itself or for what is compiled into it.
    for kept in sorted(Path(str(resources.files("cohortbook.live")), "licences").iterdir()):
        yield kept.stem, kept.read_text("utf-8")
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            for name in archive.namelist():
                if re.search(r"\.dist-info/licenses/.*[^/]$", name):
                    yield name, archive.read(name).decode()
    packages = re.findall(r"node_modules/((?:@[^/]+/)?[^/]+)/", "\n".join(bundled))
    for package in sorted(set(packages)):
        yield package, (root / "node_modules" / package / "LICENSE").read_text("utf-8")
