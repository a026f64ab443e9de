"""Matplotlib figures as HTML."""

import base64
import html
import io
import re
import uuid
import weakref

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from cohortlib.colours import PALETTE, PIXELS_PER_INCH

NARROW, WIDE = 350, 720  # pixels: a phone or half a page, and a whole page
TALL = 520  # a taller picture has many rows, and keeps its height on a phone

#: Matplotlib's settings for a figure that is to stand beside one drawn by the browser.
LOOK = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
}

_IMAGES: "weakref.WeakKeyDictionary[Figure, str]" = weakref.WeakKeyDictionary()
_THEMED = {code.lower(): name for name, code in PALETTE.items()} | {"#000000": "ink"}


def bitmap(figure: Figure) -> str:
    """The figure as an image, with its label as alt text. Each is rendered only once."""
    if figure not in _IMAGES:
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
        image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
        png = io.BytesIO()
        image = image.quantize(256, Image.Quantize.FASTOCTREE)  # a third of the bytes
        image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
        image.save(png, "png", compress_level=4)
        width, height = (round(PIXELS_PER_INCH * inches) for inches in figure.get_size_inches())
        _IMAGES[figure] = (
            f'<img alt="{html.escape(str(figure.get_label()))}" width="{width}" height="{height}" '
            f'src="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}">'
        )
    return _IMAGES[figure]


def vector(figure: Figure, kind: str = "") -> str:
    """The figure as SVG whose colours follow the page's theme."""
    text = io.StringIO()
    # With its own salt, no two pictures on a page share the id of a marker or a clip path.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": uuid.uuid4().hex}):
        figure.savefig(text, format="svg", transparent=True, bbox_inches=None)
    svg = text.getvalue()
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    svg = svg[svg.index("</metadata>") + len("</metadata>") :]
    svg = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"|font-family: [^;"]*;?', "", svg, flags=re.S)
    svg = re.sub(r"\s*\n\s*", " ", re.sub(r'(?<=\d\.\d\d)\d+(?=[ )"])(?![^<>]*<)', "", svg))
    for code, name in _THEMED.items():
        svg = svg.replace(f": {code}", f": var(--cl-{name})")
    alt = html.escape(str(figure.get_label()))
    return f'<svg class="cl-picture {kind}" role="img" aria-label="{alt}" {box}>{svg}'


def fitted(figure: Figure, height: float, wide: bool) -> str:
    """The figure laid out for a narrow panel and, if `wide`, again for a whole page.

    Scaling one picture would make its text huge on a desktop or tiny on a phone.
    """
    original = figure.get_size_inches()
    markup = ""
    ax = figure.axes[0] if len(figure.axes) == 1 else None
    for kind, across in [("cl-narrow", NARROW), ("cl-wide", WIDE)] if wide else [("", NARROW)]:
        down = height if height > TALL else min(height, 0.9 * across)
        if ax and not ax.axison and ax.get_aspect() != "auto":  # a drawing keeps its shape
            title = 25 if ax.get_title() else 0
            down = min(height, across * float(ax.get_aspect()) * ax.get_data_ratio() + title)
        figure.set_size_inches(across / 96, down / 96)
        markup += vector(figure, kind)
    figure.set_size_inches(*original)
    return markup
