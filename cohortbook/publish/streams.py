"""Joins what a cell printed, which the kernel sends in pieces that may end anywhere."""

from myst_nb.core import render, utils
from nbformat import NotebookNode


def merged(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """One output for each stream. `outputs` stay as they are, since the build saves them."""
    joined: list[NotebookNode] = []
    streams: dict[str, NotebookNode] = {}
    for output in outputs:
        if output.output_type != "stream":
            joined.append(output)
        elif output.name in streams:
            streams[output.name].text += output.text
        else:
            streams[output.name] = NotebookNode(output)
            joined.append(streams[output.name])
    return utils.coalesce_streams(joined)


def join_exactly() -> None:
    """MyST-NB ends each piece with one newline, so a page would depend on the kernel's timing."""
    render.coalesce_streams = merged
