"""Where a cell's prose and tables go: to Jupyter as markup, or to a built page as data."""

from typing import Any

from cohortbook.live.screen import PageScreen
from cohortlib.explore import screen


def display(markup: dict[str, str], data: dict[str, Any] | None, **options: Any) -> None:
    """Show `markup`, which is keyed by its media type. Code that a reader runs sends `data`."""
    if isinstance(place := screen.current(), PageScreen):
        if data:
            place.send(data)
        return
    from IPython import display as jupyter

    jupyter.display(markup, raw=True, **options)
