"""The built book as one PDF: `python -m cohortbook.publish.pdf`. It needs Chromium.

Each built page is opened and made ready for paper by scripts/paper.js. The results are joined into
one document, so that its links and page numbers run through the whole book.
"""

import html
import io
import itertools
import sys
from collections.abc import Sequence
from pathlib import Path

import pypdf
import yaml
from playwright.sync_api import Browser, JSHandle
from playwright.sync_api import Page as Tab

from cohortbook.publish import browser, buttons, contents, scripts
from cohortbook.publish.contents import Page
from cohortlib.explore.modules import bundle
from cohortlib.version import VERSION

_HERE = Path(__file__).parent

_TITLE_PAGE = """
<section class="title-page"><h1>{title}</h1><p>{author}</p><p>Version {version}</p>
<p class="note">This is the printed form of an executable book. Where the text speaks of a slider
or a player, the figure shows one view, under the settings that give it. The notebooks and web
pages have the rest, and the code that draws the figures. Hints and solutions are at the back.</p>
</section>"""


def _import_script(tab: Tab) -> JSHandle:
    return tab.evaluate_handle(bundle(scripts.FOLDER / "paper.js"))


def _entry(heading: str, anchor: str) -> str:
    return f'<a href="#{anchor}"><span>{html.escape(heading)}</span><i data-page></i></a>'


def _contents(book: Sequence[Page]) -> str:
    lines = []
    for part, members in itertools.groupby(book, lambda page: page.part):
        if part:
            lines.append(f"<h2>{html.escape(part)}</h2>")
        lines += [_entry(page.heading if part else "Welcome", page.name) for page in members]
    lines.append(_entry("Hints and solutions", "solutions"))
    return f'<section class="paper-contents"><h1>Contents</h1>{"".join(lines)}</section>'


def _chapter(name: str, heading: str, content: str) -> str:
    """It starts a new page, and has its heading at the foot of each."""
    words = heading.replace('"', r"\"")
    return (
        f'<style>@page {name} {{ @bottom-left {{ content: "{words}" }} }}</style>'
        f'<div class="paper-chapter" id="{name}" style="page: {name}">{content}</div>'
    )


def _joined(chromium: Browser, root: Path, site: Path) -> str:
    book = contents.pages(root)
    tab = browser.offline_page(chromium, reduced_motion="reduce")
    tab.route("**/mathjax/**", lambda route: route.abort())  # formulas are set once, at the end
    head = []
    chapters = ""
    solutions = "<h1>Hints and solutions</h1>"
    for page in book:
        browser.open_built(tab, site / "book" / f"{page.name}.html")
        made = _import_script(tab).evaluate("(paper, name) => paper.forPaper(name)", page.name)
        head += made["head"]
        chapters += _chapter(page.name, page.heading, made["article"])
        if made["solutions"]:
            solutions += f"<h2>{html.escape(page.heading)}</h2>{made['solutions']}"
    config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    title, author = html.escape(config["title"]), html.escape(config["author"])
    return (
        f'<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        f"<title>{title}</title>{''.join(dict.fromkeys(head))}"
        f"<style>{(_HERE / 'paper.css').read_text('utf-8')}</style>"
        '<body><main class="bd-content"><article class="bd-article">'
        + _TITLE_PAGE.format(title=title, author=author, version=VERSION)
        + _contents(book)
        + chapters
        + _chapter("solutions", "Hints and solutions", solutions)
    )


def _page_numbers(pdf: bytes) -> dict[str, int]:
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    return {
        name.removeprefix("/"): 1 + (reader.get_destination_page_number(place) or 0)
        for name, place in reader.named_destinations.items()
    }


def _printed(chromium: Browser, document: Path) -> bytes:
    tab = browser.offline_page(chromium)
    tab.set_default_timeout(600_000)
    tab.emulate_media(media="print")
    tab.goto(document.as_uri())
    paper = _import_script(tab)
    paper.evaluate("paper => paper.typeset()")
    # CSS cannot say on which page a link ends, so a first printing finds out.
    numbers = _page_numbers(tab.pdf(prefer_css_page_size=True))
    paper.evaluate("(paper, numbers) => paper.numberPages(numbers)", numbers)
    pdf = tab.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)
    if _page_numbers(pdf) != numbers:
        raise RuntimeError("Writing in the page numbers has moved the pages.")
    return pdf


def write(root: Path) -> Path:
    site = root / "_build" / "html"
    document = root / "_build" / "paper.html"
    with browser.chromium() as chromium:
        document.write_text(_joined(chromium, root, site), "utf-8")
        (site / "book.pdf").write_bytes(_printed(chromium, document))
    for page in (site / "book").glob("*.html"):
        link = '<a href="../book.pdf">The book as a PDF</a>'
        page.write_text(page.read_text("utf-8").replace(buttons.PDF_PLACE, link), "utf-8")
    return site / "book.pdf"


if __name__ == "__main__":
    if not Path("_build/html/index.html").exists():
        sys.exit("The book is not built. Run `make book` first.")
    if not browser.chromium_path():
        sys.exit("The PDF needs Chromium. Install it, or set CHROMIUM to its path.")
    print(f"The PDF is written. Open {write(Path.cwd()).as_uri()}")
