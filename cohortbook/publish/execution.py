"""How a build executes the notebooks: once, under nbval, whose outputs the pages then show.

This is both a plugin for pytest, which saves those outputs, and a part of the Sphinx extension,
which reads them. A plain `jupyter-book build .` has no nbval, so there Sphinx does the executing.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbclient import NotebookClient

from cohortbook.publish import kernels
from cohortlib.explore import BUILDING

#: MyST-NB writes the executed notebooks here too.
EXECUTED = Path("_build", "jupyter_execute")


def execute(root: Path, notebooks: Sequence[Path], jobs: int) -> bool:
    """Run the notebooks, `jobs` at a time, and save their outputs. Says whether all passed."""
    command = [
        *(sys.executable, "-m", "pytest", "-p", __name__, "-q", "--durations=10"),
        *("--nbval-lax", "--nbval-current-env", "--nbval-cell-timeout=300", f"--rootdir={root}"),
    ]
    if jobs > 1:
        # In reading order, which leaves the quick reference pages to fill in at the end.
        command += [f"-n{jobs}", "--dist=loadscope", "--no-loadscope-reorder"]
    status = subprocess.call([*command, *map(str, notebooks)], cwd=root)
    return status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)


def _prepare_kernels() -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    os.environ["TQDM_DISABLE"] = "1"  # or a slow machine would put a progress bar in the page
    kernels.use_socket_files()


def pytest_configure() -> None:
    _prepare_kernels()


def pytest_runtest_teardown(item: Any, nextitem: Any) -> None:
    """To nbval, each cell is a test, whose parent is the notebook."""
    item.cell.outputs = nbformat.from_dict(item.test_outputs or [])
    if nextitem is None or nextitem.parent is not item.parent:
        root = item.config.rootpath
        saved = root / EXECUTED / item.path.relative_to(root)
        saved.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(item.parent.nb, saved)


def _insert_outputs(app: Any, name: str, source: list[str]) -> None:
    """A notebook that Sphinx does not execute gets its saved outputs, unless they are stale."""
    saved = Path(app.srcdir) / EXECUTED / f"{name}.ipynb"
    if app.config.nb_execution_mode != "off" or not saved.exists():
        return
    executed, current = nbformat.read(saved, 4), nbformat.reads(source[0], 4)
    if [cell.source for cell in executed.cells] != [cell.source for cell in current.cells]:
        return
    for cell, done in zip(current.cells, executed.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs = done.outputs
    current.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}  # a kernel's
    source[0] = nbformat.writes(current)


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


def setup(app: Any) -> None:
    _prepare_kernels()
    # MyST-NB would end each piece of printing with a newline, wherever the kernel had flushed.
    # nbclient joins them exactly, but MyST-NB has no setting that asks it to.
    NotebookClient.coalesce_streams = True  # type: ignore[assignment]
    app.connect("env-before-read-docs", _allow_parallel_reading)
    app.connect("source-read", _insert_outputs)
