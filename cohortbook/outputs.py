"""Where a cell's prose and tables go: to Jupyter as markup, or to a built page as plain data."""

from typing import Any

from cohortbook.live.screen import PageScreen
from cohortlib.explore import screen


def display(markup: dict[str, str], plain: dict[str, Any] | None, **options: Any) -> None:
    """Show `markup`, which is keyed by its media type. Code that a reader runs sends `plain`."""
    if isinstance(place := screen.current(), PageScreen):
        if plain:
            place.send(plain)
        return
    from IPython import display as jupyter

    jupyter.display(markup, raw=True, **options)
