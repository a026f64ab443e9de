"""The PDF that `make site` writes is the whole book, and its numbers and links are right."""

import re
import unicodedata

import pypdf
import pypdfium2
import pytest

from cohortbook.publish import contents

pytestmark = pytest.mark.xdist_group("pdf")


@pytest.fixture(scope="module")
def pdf(pdf_path):
    return pypdf.PdfReader(pdf_path)


@pytest.fixture(scope="module")
def texts(pdf_path):
    """Each page's text, without the spaces, which a PDF does not keep."""
    pages = pypdfium2.PdfDocument(pdf_path)  # pypdf takes ten times as long
    return [squeezed(page.get_textpage().get_text_bounded()) for page in pages]


def squeezed(text):
    text = text.replace("\x02", "-")  # PDFium's mark for a hyphen that may end a line
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text)).replace("’", "'")


def test_the_contents_give_the_page_on_which_each_chapter_starts(root, pdf, texts):
    for chapter in contents.pages(root)[1:]:
        number = 1 + pdf.get_destination_page_number(pdf.named_destinations[f"/{chapter.name}"])
        heading = squeezed(chapter.heading)
        assert f"{heading}{number}" in texts[1]
        assert texts[number - 1].count(heading) >= 2  # as its title, and at its foot
        assert str(number) in texts[number - 1]


def test_every_figure_and_solution_is_there_and_no_control(root, texts):
    whole = "".join(texts)
    sources = "".join(page.source.read_text("utf-8") for page in contents.pages(root))
    for number in set(re.findall(r"Figure (\d+\.\d+)", sources)):
        assert f"Figure{number}." in whole
    pointers = re.findall(r"Solutiononpage(\d{3})", whole)
    assert len(pointers) == sources.count('"# Solution')
    assert all("Hintsandsolutions" in texts[int(number) - 1] for number in pointers)
    assert "C=5;R=0.8;seed=0" in whole
    assert not re.findall(r"Showthesolution|Showtheimports|Anotherseed\(|Step›|\\frac", whole)
    assert min(map(len, texts)) > 60  # more than a page's foot


def test_links_stay_within_the_book_or_go_to_the_web(pdf, built):
    links = [note.get_object() for page in pdf.pages for note in page.get("/Annots", [])]
    places = pdf.named_destinations
    assert len(links) > 500
    for link in links:
        assert link["/Dest"] in places if "/Dest" in link else link["/A"]["/URI"].startswith("http")
    # Chromium drops a link without a target, so look for those in what it printed.
    printed = (built.parents[1] / "paper.html").read_text("utf-8")
    wanted = set(re.findall(r'<a [^>]*?href="#([^"]+)"', printed))
    assert wanted <= set(re.findall(r' id="([^"]+)"', printed))
    assert 'href="../book.pdf"' in (built / "ci.html").read_text("utf-8")
