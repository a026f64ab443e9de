"""The scripts that every page loads."""

from importlib import resources
from typing import Any


def _share_full_screen(app: Any, config: Any) -> None:
    """An explorer carries this script within it. stills.js needs it for the other figures."""
    library = resources.files("cohortlib.explore") / "scripts"
    config.html_static_path.append(str(library / "fullscreen.js"))
    config.html_static_path.append(str(resources.files("cohortbook") / "scripts"))


def _drop_thebe(app: Any, name: str, template: str, context: dict, doctree: Any) -> None:
    """The book does not use it, and Jupyter Book declares it twice, which a browser refuses."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in str(script).lower()]


def setup(app: Any) -> None:
    app.connect("config-inited", _share_full_screen)
    app.connect("html-page-context", _drop_thebe, priority=900)
