"""Anchors for the figures, and links to them.

The caption "Figure 4.3." gives the anchor `figure-4-3`, and the words "Figure 4.3" link to it. To
choose an explorer's settings too, write `[text](figure:4.3?R=0.3&at-step=5)`.
"""

import itertools
import re
from collections.abc import Sequence
from urllib.parse import urlsplit, urlunsplit

from docutils import nodes

from cohortbook.publish.contents import Page

_OPENING = '<figure class="cl-figure'
_MENTION = re.compile(r"\bFigures?\s\d+\.\d+(?:(?:,|\sand|\sto)\s\d+\.\d+(?!\d|%))*")


def _anchor(number: str) -> str:
    return "figure-" + number.replace(".", "-")


def add_anchors(doctree: nodes.document, page: Page) -> None:
    """A figure without a number is counted from the top of its page.

    A caption's link names the `page`, or it would inherit another figure's settings.
    """
    unnumbered = itertools.count(1)
    for output in doctree.findall(nodes.raw):
        if (markup := output.astext()).startswith(_OPENING):
            caption = re.search(r"<b>(Figure (\d+\.\d+)\.)</b>", markup)
            anchor = _anchor(caption[2] if caption else str(next(unnumbered)))
            if caption:
                link = f'<b><a href="{page.name}.html#{anchor}">{caption[1]}</a></b>'
                markup = markup.replace(caption[0], link)
            output[:] = [nodes.Text(markup.replace("<figure", f'<figure id="{anchor}"', 1))]


def add_links(doctree: nodes.document, page: Page, book: Sequence[Page]) -> None:
    chapters = {other.number: other.name for other in book}

    def address(number: str, query: str = "") -> str:
        chapter = int(number.split(".")[0])
        if chapter not in chapters:
            raise ValueError(
                f"book/{page.name} refers to a figure of chapter {chapter}, and there is none."
            )
        return urlunsplit(("", "", f"{chapters[chapter]}.html", query, _anchor(number)))

    for link in doctree.findall(nodes.reference):
        target = urlsplit(link.get("refuri", "").replace("&amp;", "&"))
        if target.scheme == "figure":
            link.attributes |= {"refuri": address(target.path, target.query), "internal": True}

    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, nodes.paragraph):
            continue
        pieces: list[nodes.Node] = []
        done = 0
        for mention in _MENTION.finditer(text):
            for number in re.compile(r"(?:Figures?\s)?(\d+\.\d+)").finditer(text, *mention.span()):
                link = nodes.reference("", number[0], refuri=address(number[1]), internal=True)
                pieces += [nodes.Text(text[done : number.start()]), link]
                done = number.end()
        if pieces:
            # By identity, since two pieces of text may be equal.
            place = next(k for k, child in enumerate(text.parent.children) if child is text)
            text.parent[place : place + 1] = [*pieces, nodes.Text(text[done:])]
