"""Sketches for the two limits of machining that come from geometry and from beam theory."""

import numpy as np
from matplotlib.figure import Figure

from cohortbook.draw.pen import Pen
from cohortlib.colours import GREY, INK, ORANGE


def ridges() -> Figure:
    pen = Pen("The ridges that a round nose leaves", "Two grooves, with a ridge between them.")
    radius = 3.0
    feed = 4.4
    level = 4.6  # of the nose's centre
    across = np.linspace(-feed / 2, feed / 2, 40)
    groove = level - np.sqrt(radius**2 - across**2)
    left = 5 - feed / 2
    right = 5 + feed / 2
    crest = groove[0]
    floor = level - radius
    surface = np.column_stack([np.r_[left + across, right + across], np.r_[groove, groove]])
    pen.shape([*surface, (5 + feed, 0.4), (5 - feed, 0.4)])
    turn = np.linspace(-2.75, -0.39, 40)
    nose = np.column_stack([right + radius * np.cos(turn), level + radius * np.sin(turn)])
    pen.line(*nose, color=ORANGE, lw=2.5)
    pen.line((left, level), (left, crest), (5, crest), (left, level))
    pen.line((left, floor), (5.4, floor), ls=":")
    for centre in (left, right):
        pen.disc(centre, level, 0.08, INK)
    pen.size("feed s", left, 5.1, right, 5.1)
    pen.size("h", 5, floor, 5, crest)
    pen.text(4.1, 3.85, "r")
    pen.text(2.05, 3.6, "r − h")
    pen.text(3.6, 2.85, "s/2")
    pen.text(right, 2.7, "tool's nose")
    pen.text(5, 0.9, "bar")
    return pen.figure


def arbor() -> Figure:
    pen = Pen("The arbor as a beam", "A shaft on two bearings, and its bending moment.")
    pen.box(0.6, 3.7, 8.8, 0.5, GREY)
    pen.box(4.3, 3.2, 1.4, 1.5, ORANGE)
    for x in (1, 9):
        pen.shape([(x, 3.7), (x - 0.3, 3.1), (x + 0.3, 3.1)], GREY)
        pen.point("F/2", x, 3.1, 0, -1, load=True)
    pen.point("F", 5, 4.7, 0, 1.1, load=True)
    pen.point("cutter", 5.5, 4.5, 1.5, 0.7)
    pen.size("span ℓ", 1, 1.7, 9, 1.7)
    pen.shape([(1, 0), (5, 1.3), (9, 0)])
    pen.text(5, 0.4, "moment, up to Fℓ/4")
    return pen.figure
