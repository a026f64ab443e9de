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


def make_book(root, tmp_path, cell, repository=""):
    if not shutil.which("make"):
        pytest.skip("make is not installed.")
    for name in ("Makefile", "_config.yml"):
        shutil.copy(root / name, tmp_path)
    shutil.copytree(
        root / "book", tmp_path / "book", ignore=shutil.ignore_patterns("*.ipynb", "*.md")
    )
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/intro\n")
    page = nbformat.read(root / "book" / "intro.ipynb", 4)
    page.cells = [nbformat.v4.new_markdown_cell("# A page"), nbformat.v4.new_code_cell(cell)]
    nbformat.write(page, tmp_path / "book" / "intro.ipynb")

    return subprocess.run(
        ["make", "book", "--assume-old=.venv/book-ready", f"BIN={Path(sys.executable).parent}"],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_XDIST_AUTO_NUM_WORKERS": "0", "GITHUB_REPOSITORY": repository},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def front_page(folder):
    return (folder / "_build/html/book/intro.html").read_text("utf-8")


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
    done = make_book(root, tmp_path, cell)
    assert bool(done.returncode) == bool(error), done.stdout
    assert (error or "_build/html/index.html") in done.stdout
    assert "TCP" not in done.stdout or error  # a kernel on a port warns of it
    if not error:
        assert "Python is not included" in done.stdout  # this book pins no runtime
        assert "build the book where npm is installed" in front_page(tmp_path)
        assert not re.search("Colab|Binder|>Repository<", front_page(tmp_path))


def test_a_build_that_knows_its_repository_links_to_it(root, tmp_path):
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "--quiet"], check=True)
    subprocess.run([*git, "commit", "--quiet", "--allow-empty", "--message=Start"], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    done = make_book(root, tmp_path, "1 + 1", "some/book")
    assert not done.returncode, done.stdout
    links = re.findall(r'href="(http[^"]*some/book[^"]*)">([\w ]+)<', front_page(tmp_path))
    assert [words for _, words in links] == ["Run in Colab", "Run in Binder", "Repository"]
    download = nbformat.read(tmp_path / "_build/html/_sources/book/intro.ipynb", 4)
    assert f"git+{links[-1][0]}@{commit}" in download.cells[1].source


def test_a_page_shows_what_was_printed_wherever_the_kernel_flushed(root, tmp_path):
    cell = r"""
for piece in ["on", "e", "\n", "two\n\n", "three\n"]:
    print(piece, end="", flush=True)
"""
    done = make_book(root, tmp_path, cell)
    assert not done.returncode, done.stdout
    assert ">one\ntwo\n\nthree\n<" in front_page(tmp_path)
    # A partial build shows these again, so they must not hold anything twice.
    saved = nbformat.read(tmp_path / "_build/jupyter_execute/book/intro.ipynb", 4).cells[1].outputs
    assert "".join(piece.text for piece in saved) == "one\ntwo\n\nthree\n"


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
