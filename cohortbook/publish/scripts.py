"""The scripts that every page runs."""

from pathlib import Path
from typing import Any

from cohortlib.explore.modules import bundle

FOLDER = Path(__file__).parents[1] / "scripts"

# Deferred scripts run in order, and ours should not wait for MathJax to arrive, which has 500.
_BEFORE_MATHJAX = 400


def _write_bundle(app: Any) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    (static / "book.js").write_text(bundle(FOLDER / "book.js"), "utf-8")


def _drop_thebe(app: Any, name: str, template: str, context: dict, doctree: Any) -> None:
    """The book does not use it, and Jupyter Book declares it twice, which a browser refuses."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in str(script).lower()]


def setup(app: Any) -> None:
    app.add_js_file("book.js", loading_method="defer", priority=_BEFORE_MATHJAX)
    app.connect("builder-inited", _write_bundle)
    app.connect("html-page-context", _drop_thebe, priority=900)
