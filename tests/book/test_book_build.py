"""`make book` notices a broken chapter. Each case is a book of one page."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

EXPLORER = """
from cohortlib.explore import Slider, explore
explore(lambda C: [str(1 / (C - {pole}))], C=Slider([2, 3], 2))
"""


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed.")
@pytest.mark.parametrize(
    ("cell", "error"),
    [
        (EXPLORER.format(pole=9), None),
        ("assert 1 + 1 == 3", "AssertionError"),
        (EXPLORER.format(pole=3), "ZeroDivisionError"),  # only once the slider has moved
    ],
    ids=["sound", "failing assert", "error behind a slider"],
)
def test_make_book(root, tmp_path, cell, error):
    for name in ("Makefile", "_config.yml"):
        shutil.copy(root / name, tmp_path)
    shutil.copytree(
        root / "book", tmp_path / "book", ignore=shutil.ignore_patterns("*.ipynb", "*.md")
    )
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/intro\n")
    page = nbformat.read(root / "book" / "intro.ipynb", 4)
    page.cells = [nbformat.v4.new_markdown_cell("# A page"), nbformat.v4.new_code_cell(cell)]
    nbformat.write(page, tmp_path / "book" / "intro.ipynb")

    done = subprocess.run(
        ["make", "book", "--assume-old=.venv/book-ready", f"BIN={Path(sys.executable).parent}"],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_XDIST_AUTO_NUM_WORKERS": "0"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert bool(done.returncode) == bool(error), done.stdout
    assert (error or "_build/html/index.html") in done.stdout


def chapters(root):
    contents = (root / "_toc.yml").read_text().split("caption: Reference")[0]
    return re.findall(r"file: book/([\w-]+)", contents)


def test_notebooks_are_stored_without_outputs_and_chapters_are_complete(root):
    for path in (root / "book").glob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        assert not any(cell.get("outputs") for cell in cells), path.name
        if path.stem in chapters(root)[:-1]:  # all but the conclusion
            solutions = [cell for cell in cells if "hide-cell" in cell.metadata.get("tags", [])]
            assert len(solutions) >= 3 and all("assert" in c.source for c in solutions), path.name
            assert any("C=Slider(" in c.source and "R=Slider(" in c.source for c in cells), (
                path.name
            )


def test_figures_and_chapters_are_referred_to_by_their_real_numbers(root):
    texts = {
        p.stem: p.read_text("utf-8") for p in (root / "book").glob("*.*") if p.suffix != ".bib"
    }
    captioned = set()
    for number, name in enumerate(chapters(root), start=1):
        found = re.findall(r'(?:\\"|^\s*" {4,})Figure (\d+\.\d+)\.[ \\]', texts[name], re.MULTILINE)
        assert found == [f"{number}.{k + 1}" for k in range(len(found))], name
        captioned |= set(found)
    for name, text in texts.items():
        assert set(re.findall(r"Figure (\d+\.\d+)", text)) <= captioned, name
        for number, target in re.findall(r"\[(?:[Cc]hapter )?(\d+)\]\(([\w-]+)\.ipynb", text):
            assert chapters(root)[int(number) - 1] == target, name
