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
FLUSHING = r"""
for piece in ["on", "e", "\n", "two\n\n", "three\n"]:
    print(piece, end="", flush=True)
"""
SOUND = EXPLORER.format(pole=9), FLUSHING
BIN = Path(sys.executable).parent
MAKE_BOOK = "make", "book", "--assume-old=.venv/book-ready", f"BIN={BIN}"


def write_book(root, folder, *cells):
    for name in ("Makefile", "_config.yml"):
        shutil.copy(root / name, folder)
    shutil.copytree(
        root / "book", folder / "book", ignore=shutil.ignore_patterns("*.ipynb", "*.md")
    )
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/intro\n")
    page = nbformat.read(root / "book" / "intro.ipynb", 4)
    page.cells = [nbformat.v4.new_markdown_cell("# A page"), *map(nbformat.v4.new_code_cell, cells)]
    nbformat.write(page, folder / "book" / "intro.ipynb")


def build(folder, command, repository=""):
    if command[0] == "make" and not shutil.which("make"):
        pytest.skip("make is not installed.")
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"GITHUB_REPOSITORY": repository},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def front_page(folder):
    return (folder / "_build/html/book/intro.html").read_text("utf-8")


def assert_sound(done, folder):
    assert not done.returncode, done.stdout
    assert "TCP" not in done.stdout  # a kernel on a port warns of it
    assert 'class="cl-figure explorer' in front_page(folder)
    assert "highlight-ipython3" in front_page(folder)
    assert ">one\ntwo\n\nthree\n<" in front_page(folder)  # wherever the kernel flushed
    # A partial build shows these again, so they must not hold anything twice.
    saved = nbformat.read(folder / "_build/jupyter_execute/book/intro.ipynb", 4).cells[2].outputs
    assert "".join(piece.text for piece in saved) == "one\ntwo\n\nthree\n"


def test_make_book_executes_a_page_once_and_a_partial_build_keeps_its_outputs(root, tmp_path):
    write_book(root, tmp_path, *SOUND, "with open('../runs', 'a') as runs: runs.write('x')")
    done = build(tmp_path, MAKE_BOOK)
    assert_sound(done, tmp_path)
    assert "3 passed" in done.stdout and "_build/html/index.html" in done.stdout
    assert "Python is not included" in done.stdout  # this book pins no runtime
    assert "build the book where npm is installed" in front_page(tmp_path)
    assert not re.search("Colab|Binder|>Repository<", front_page(tmp_path))

    partial = sys.executable, "-m", "cohortbook.publish.build", "--reuse"
    assert_sound(build(tmp_path, partial), tmp_path)
    assert (tmp_path / "runs").read_text() == "x"


@pytest.mark.parametrize(
    ("cell", "error"),
    [
        ("assert 1 + 1 == 3", "AssertionError"),
        (EXPLORER.format(pole=3), "ZeroDivisionError"),  # only once the slider has moved
    ],
    ids=["failing assert", "error behind a slider"],
)
def test_make_book_fails_with_a_page(root, tmp_path, cell, error):
    write_book(root, tmp_path, cell)
    done = build(tmp_path, MAKE_BOOK)
    assert done.returncode and error in done.stdout, done.stdout


def test_jupyter_book_alone_executes_a_page_and_links_to_its_repository(root, tmp_path):
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "--quiet"], check=True)
    subprocess.run([*git, "commit", "--quiet", "--allow-empty", "--message=Start"], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    write_book(root, tmp_path, *SOUND)
    command = BIN / "jupyter-book", "build", ".", "-W", "--keep-going", "--all"
    assert_sound(build(tmp_path, command, "some/book"), tmp_path)
    links = re.findall(r'href="(http[^"]*some/book[^"]*)">([\w ]+)<', front_page(tmp_path))
    assert [words for _, words in links] == ["Run in Colab", "Run in Binder", "Repository"]
    download = nbformat.read(tmp_path / "_build/html/_sources/book/intro.ipynb", 4)
    assert f"git+{links[-1][0]}@{commit}" in download.cells[1].source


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
