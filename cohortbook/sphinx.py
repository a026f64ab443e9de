"""The book's Sphinx extension: offline maths, and precomputed grids behind the sliders."""

import os
from typing import Any

from cohortlib.explore import BUILDING


def setup(app: Any) -> dict[str, bool]:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    # These are safe in a parallel build, but do not say so.
    for extension in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):
        app.setup_extension(extension)
        app.extensions[extension].parallel_read_safe = True
    return {"parallel_read_safe": True, "parallel_write_safe": True}
