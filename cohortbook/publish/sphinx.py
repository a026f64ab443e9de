"""The book's Sphinx extension: a parallel build, with the additions in cohortbook.publish."""

import os
import re
from importlib import resources
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from nbclient import NotebookClient
from sphinx.search.en import SearchEnglish

from cohortbook.publish import (
    buttons,
    contents,
    figures,
    kernels,
    listings,
    notebooks,
    repository,
    runtime,
    solutions,
)
from cohortlib.explore import BUILDING


def _allow_parallel_reading(app: Any, *_: Any) -> None:
    """Several of Jupyter Book's extensions do not say whether they are safe. Here they are."""
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True


def _reuse_outputs(app: Any, name: str, source: list[str]) -> None:
    """In a partial build, a page that is not executed keeps its last outputs, unless stale."""
    last = Path(app.outdir).parent / "jupyter_execute" / f"{name}.ipynb"
    if f"{name}.ipynb" in app.config.nb_execution_excludepatterns and last.exists():
        executed, current = nbformat.read(last, 4), nbformat.reads(source[0], 4)
        if [cell.source for cell in executed.cells] == [cell.source for cell in current.cells]:
            source[0] = nbformat.writes(executed)


def _keep_punctuation_with_maths(app: Any, doctree: nodes.document, name: str) -> None:
    """A browser would otherwise break the line between a formula and its comma."""
    for formula in list(doctree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            whole = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [whole, nodes.Text(after[marks.end() :])]


def _find_repository(app: Any, config: Any) -> None:
    """The theme's own button is for GitHub. Any other address it would refuse."""
    options = config.html_theme_options
    found = app.repository = repository.find(Path(app.srcdir), options["repository_url"] or "")
    name = found and found.on_github
    options["repository_url"] = f"https://github.com/{name}" if name else ""
    options["use_repository_button"] = bool(name)


def _share_full_screen(app: Any, config: Any) -> None:
    """An explorer carries this script within it. stills.js needs it for the other figures."""
    config.html_static_path.append(str(resources.files("cohortlib.explore") / "fullscreen.js"))


def _add_runtime(app: Any) -> None:
    root, site = Path(app.srcdir), Path(app.outdir)
    if reason := runtime.why_not(root):
        print(f"Python is not included in the pages, because {reason}.", flush=True)
        runtime.remove(site)
    app.runtime = None if reason else runtime.install(root, site)


def _furnish(app: Any, doctree: nodes.document, name: str) -> None:
    book = contents.pages(Path(app.srcdir))
    page = next(page for page in book if f"book/{page.name}" == name)

    def chapter(number: int) -> str:
        for other in book:
            if other.number == number:
                return f"{other.name}.html"
        raise ValueError(f"{name} refers to a figure of chapter {number}, and there is none.")

    figures.add_anchors(doctree, f"{page.name}.html")
    figures.add_links(doctree, chapter)
    listings.add(doctree, page, book, app.runtime, app.repository)
    buttons.add_to_title(doctree, page, app.repository)
    if exercises := solutions.arrange(doctree):
        buttons.add_to_exercises(exercises[0].parent, page, app.repository)


def _drop_thebe(app: Any, name: str, template: str, context: dict, doctree: Any) -> None:
    """The book does not use it, and Jupyter Book declares it twice, which a browser refuses."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in str(script).lower()]


def _write_notebooks(app: Any, error: Exception | None) -> None:
    if not error:
        notebooks.write(Path(app.srcdir), Path(app.outdir), app.repository, app.config.html_baseurl)


class _EnglishWithNumbers(SearchEnglish):
    """Indexes 5,490.60 as the one word 5490.60, which is what search.js looks for."""

    def split(self, input: str) -> list[str]:
        numbers = re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", input)
        return super().split(input) + [number.replace(",", "") for number in numbers]


def setup(app: Any) -> None:
    os.environ[BUILDING] = "1"  # inherited by every notebook's kernel
    kernels.use_socket_files()
    # MyST-NB would end each piece of printing with a newline, wherever the kernel had flushed.
    # nbclient joins them exactly, but MyST-NB has no setting that asks it to.
    NotebookClient.coalesce_streams = True  # type: ignore[assignment]
    app.add_search_language(_EnglishWithNumbers)
    app.connect("config-inited", _find_repository)
    app.connect("config-inited", _share_full_screen)
    app.connect("builder-inited", _add_runtime)
    app.connect("env-before-read-docs", _allow_parallel_reading)
    app.connect("source-read", _reuse_outputs)
    app.connect("doctree-resolved", _keep_punctuation_with_maths)
    app.connect("doctree-resolved", _furnish)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _write_notebooks)
