"""The links of a notebook that leaves the book, and so has no other page beside it."""

import re
from pathlib import Path

from nbformat import NotebookNode

_LINK = re.compile(r"\[([^][]+)\]\((?:([\w-]+)\.(?:md|ipynb)|(?=#))(?:#([^)\s]+))?\)")


def _letters(anchor: str) -> str:
    return re.sub(r"[\W_]", "", anchor.lower())


def _built_anchor(page: Path, anchor: str) -> str:
    """Markdown and Sphinx punctuate an anchor differently: what-549060-is, what-5490-60-is."""
    ids = re.findall(r' id="([^"]+)"', page.read_text("utf-8")) if page.exists() else []
    alike = (other for other in ids if _letters(other) == _letters(anchor))
    return anchor if anchor in ids else next(alike, anchor)


def point_at_site(notebook: NotebookNode, name: str, site: Path, address: str) -> None:
    """Point the links of page `name` at the site. Without its `address`, keep only their words."""

    def replacement(link: re.Match[str]) -> str:
        if not address:
            return link[1]
        page = f"book/{link[2] or name}.html"
        anchor = f"#{_built_anchor(site / page, link[3])}" if link[3] else ""
        return f"[{link[1]}]({address.rstrip('/')}/{page}{anchor})"

    for cell in notebook.cells:  # code has links too, in the text of `say` and `answer`
        cell.source = _LINK.sub(replacement, cell.source)
