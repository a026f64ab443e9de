"""The scripts that every page runs."""

from pathlib import Path
from typing import Any

from cohortlib.explore.modules import data_url

FOLDER = Path(__file__).parents[1] / "scripts"

# Deferred scripts run in order, and ours should not wait for MathJax to arrive, which has 500.
_BEFORE_MATHJAX = 400


def _drop_thebe(app: Any, name: str, template: str, context: dict, doctree: Any) -> None:
    """The book does not use it, and Jupyter Book declares it twice, which a browser refuses."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in str(script).lower()]


def setup(app: Any) -> None:
    start = f'import "{data_url(FOLDER / "book.js")}";'
    app.add_js_file(None, body=start, type="module", priority=_BEFORE_MATHJAX)
    app.connect("html-page-context", _drop_thebe, priority=900)
