"""The book's pages in reading order. `python -m cohortbook.publish.contents` lists them for Lab."""

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import nbformat
import yaml


@dataclass(frozen=True)
class Page:
    source: Path
    part: str = ""
    number: int | None = None

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def is_notebook(self) -> bool:
        return self.source.suffix == ".ipynb"

    @property
    def sheet(self) -> str:
        """The path of its exercise sheet, whose name must differ from the chapter's."""
        return f"exercises/{self.name}-exercises.ipynb"

    @property
    def title(self) -> str:
        text = self.source.read_text("utf-8")
        if self.is_notebook:
            text = nbformat.reads(text, 4).cells[0].source
        return next(iter(re.findall(r"^# (.+)", text, re.MULTILINE)), self.name)

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title


def pages(root: Path) -> list[Page]:
    """Every page of _toc.yml, the front page first."""

    def source(file: str) -> Path:
        notebook = root / f"{file}.ipynb"
        return notebook if notebook.exists() else root / f"{file}.md"

    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    numbers = itertools.count(1)
    return [Page(source(toc["root"]))] + [
        Page(source(entry["file"]), part["caption"], next(numbers) if "numbered" in part else None)
        for part in toc.get("parts", [])
        for entry in part["chapters"]
    ]


def notebook(cells: list[nbformat.NotebookNode]) -> nbformat.NotebookNode:
    """A new notebook that opens without asking which kernel to use."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _entry(page: Page, has_sheet: bool) -> str:
    entry = f"- [{page.heading if page.part else 'The front page'}](book/{page.source.name})"
    return f"{entry} · [exercise sheet]({page.sheet})" if has_sheet else entry


def write(root: Path, folder: Path, sheets: Collection[str] = ()) -> None:
    """Write contents.ipynb into a folder that holds book/, and exercises/ for the `sheets`."""
    book = pages(root)
    lines = [
        f"# {book[0].title}",
        "Open a chapter, and choose *Run All Cells* from the *Run* menu. Then move the sliders.",
    ]
    for part, members in itertools.groupby(book, lambda page: page.part):
        entries = [_entry(page, page.name in sheets) for page in members if page.is_notebook]
        if not entries:
            continue
        if part:
            lines.append(f"## {part}")
        lines.append("\n".join(entries))
    listing = nbformat.v4.new_markdown_cell("\n\n".join(lines))
    nbformat.write(notebook([listing]), folder / "contents.ipynb")


if __name__ == "__main__":
    write(Path.cwd(), Path.cwd())
