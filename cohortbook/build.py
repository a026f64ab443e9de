"""Build the book in the current folder, as `jupyter-book build . -W --keep-going --all` does.

That command executes one chapter at a time; this one uses several cores.
"""

import os
import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx


def main() -> int:
    root = Path.cwd()
    pages = root / "_build" / "html"
    outcome = build_sphinx(
        root,
        pages,
        path_config=root / "_config.yml",
        noconfig=True,
        confoverrides={"external_toc_path": str(root / "_toc.yml"), "latex_individualpages": False},
        builder="html",
        freshenv=True,
        force_all=True,
        warningiserror=True,
        keep_going=True,
        quiet=True,
        jobs=min(os.cpu_count() or 1, 4),
    )
    if outcome:
        print("The build failed." + ("" if isinstance(outcome, int) else f" {outcome}"))
        return 1
    print(f"The book is built. Open {(pages / 'index.html').as_uri()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
