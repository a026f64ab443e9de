"""The book's Sphinx extension: offline maths, and precomputed grids behind the sliders."""

import importlib
import os
from typing import Any

from cohortlib.explore import BUILDING


def setup(app: Any) -> dict[str, bool]:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    # Loaded from here because they do not declare that they are safe in a parallel build.
    for extension in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):
        importlib.import_module(extension).setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
