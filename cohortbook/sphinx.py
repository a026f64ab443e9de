"""The book's Sphinx extension: precomputed grids behind the sliders, and a parallel build."""

import os
from typing import Any

from cohortlib.explore import BUILDING


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


def setup(app: Any) -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    app.connect("env-before-read-docs", _allow_parallel_reading)
