"""Build the book in the current folder. nbval runs the notebooks, and the pages show its outputs.

The pages are those of `jupyter-book build . -W --keep-going --all`, which executes one chapter at
a time; this uses several cores. To look at a few pages quickly, name them:
`python -m cohortbook.publish.build ci sapf` executes only those. Every other page keeps the
outputs of its last build if its cells are unchanged, and otherwise has none.
"""

import argparse
import os
import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from cohortbook.publish import contents, execution, runtime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help="the pages to execute; all of them by default")
    parser.add_argument("--reuse", action="store_true", help="execute only the pages named, if any")
    parser.add_argument("--jobs", type=int, help="how many pages to execute at a time")
    options = parser.parse_args()
    root = Path.cwd()
    book = contents.pages(root)
    if unknown := set(options.pages) - {page.name for page in book}:
        parser.error(f"_toc.yml has no page called {', '.join(sorted(unknown))}.")

    jobs = options.jobs or min(os.cpu_count() or 1, 4)
    notebooks = [page.source for page in book if page.is_notebook]
    if options.reuse or options.pages:
        notebooks = [path for path in notebooks if path.stem in options.pages]
    if notebooks and not execution.execute(root, notebooks, min(jobs, len(notebooks))):
        print("The build failed, because a notebook did.")
        return 1

    settings = {
        "external_toc_path": str(root / "_toc.yml"),
        "latex_individualpages": False,
        "nb_execution_mode": "off",
    }
    pages = root / "_build" / "html"
    (pages / "book.pdf").unlink(missing_ok=True)  # it would be of the last build
    outcome = build_sphinx(
        root,
        pages,
        path_config=root / "_config.yml",
        noconfig=True,
        confoverrides=settings,
        builder="html",
        freshenv=True,
        force_all=True,
        warningiserror=True,
        keep_going=True,
        quiet=True,
        jobs=jobs,
    )
    if outcome:
        print("The build failed." + ("" if isinstance(outcome, int) else f" {outcome}"))
        return 1
    print(f"The book is built. Open {(pages / 'index.html').as_uri()}")
    if (pages / runtime.FOLDER).exists():
        print("To run its code in the pages, open it with `make serve`.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
