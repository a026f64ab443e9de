"""How a build executes the notebooks."""

import os
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from cohortbook.publish import kernels
from cohortlib.explore import BUILDING


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


def _reuse_outputs(app: Any, name: str, source: list[str]) -> None:
    """In a partial build, a page that is not executed keeps its last outputs, unless stale."""
    last = Path(app.outdir).parent / "jupyter_execute" / f"{name}.ipynb"
    if f"{name}.ipynb" in app.config.nb_execution_excludepatterns and last.exists():
        executed, current = nbformat.read(last, 4), nbformat.reads(source[0], 4)
        if [cell.source for cell in executed.cells] == [cell.source for cell in current.cells]:
            source[0] = nbformat.writes(executed)


def setup(app: Any) -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    kernels.use_socket_files()
    # MyST-NB would end each piece of printing with a newline, wherever the kernel had flushed.
    # nbclient joins them exactly, but MyST-NB has no setting that asks it to.
    NotebookClient.coalesce_streams = True  # type: ignore[assignment]
    app.connect("env-before-read-docs", _allow_parallel_reading)
    app.connect("source-read", _reuse_outputs)
