"""A method's steps as boxes and arrows."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from cohortbook.draw.pen import Pen
from cohortlib.colours import GREY, ORANGE, SKY


def flowchart(
    title: str, boxes: Sequence[str], ours: Sequence[int], loop: tuple[int, int]
) -> Figure:
    """Boxes from top to bottom. Those in `ours` stand out, and `loop` leads from one back up."""
    pitch = 2.0
    top = 2.0 * len(boxes) - 0.4
    pen = Pen(title, f"{title}: {' Then: '.join(boxes)}", top, height=560)
    middle = top - 0.8 - pitch * np.arange(len(boxes))
    for k, (words, y) in enumerate(zip(boxes, middle, strict=True)):
        tint = ORANGE if k in ours else GREY if k in (0, len(boxes) - 1) else SKY
        pen.box(0.1, y - 0.7, 8.7, 1.4, tint)
        pen.text(4.45, y, words)
        if k:
            pen.arrow(4.45, y + pitch - 0.7, 4.45, y + 0.7)
    asked, again = middle[list(loop)]
    pen.line((8.8, asked), (9.7, asked), (9.7, again), lw=1)
    pen.arrow(9.7, again, 8.8, again)
    pen.text(9.25, asked + 0.3, "no")
    pen.text(5.1, asked - 1, "yes")
    return pen.figure
