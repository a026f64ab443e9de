"""A blank Matplotlib sheet, and a pen for sketching on it."""

from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from cohortlib.colours import INK, SKY


class Pen:
    """Draws on a sheet 10 wide. Fills are tints, so that they suit either theme."""

    def __init__(self, title: str, alt: str, top: float = 6.1, height: float = 370) -> None:
        self.figure = Figure((3.6, height / 96), layout="constrained")
        self.figure.set_label(alt)
        self.ax = self.figure.add_subplot(
            xlim=(0, 10), ylim=(-0.1, top), aspect="equal", title=title
        )
        self.ax.set_axis_off()

    def fill(self, patch: Any, tint: str = SKY) -> None:
        """Add a shape that hides what is behind it."""
        patch.set(facecolor="white", edgecolor="none")
        self.ax.add_patch(patch)
        face = (tint, 0.45) if tint != "white" else "none"
        outline = patch.get_path().transformed(patch.get_patch_transform())
        self.ax.add_patch(matplotlib.patches.PathPatch(outline, fc=face, ec=INK, lw=0.8))

    def box(self, x: float, y: float, width: float, height: float, tint: str = SKY) -> None:
        self.fill(Rectangle((x, y), width, height), tint)

    def disc(self, x: float, y: float, radius: float, tint: str = SKY) -> None:
        self.fill(Circle((x, y), radius), tint)

    def shape(self, corners: Any, tint: str = SKY) -> None:
        self.fill(Polygon(corners), tint)

    def wall(self, x: float, y: float, height: float) -> None:
        self.ax.add_patch(Rectangle((x - 0.4, y), 0.4, height, facecolor=(INK, 0.6), lw=0))

    def line(self, *points: tuple[float, float], **style: Any) -> None:
        self.ax.plot(*zip(*points, strict=True), color=INK, lw=0.8)[0].set(**style)

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        self.ax.text(x, y, words, ha="center", va="center", in_layout=False).set(**style)

    def arrow(self, x0: float, y0: float, x1: float, y1: float, **style: Any) -> None:
        line = {"arrowstyle": "-|>", "lw": 1, "color": INK, "shrinkA": 0, "shrinkB": 0} | style
        self.ax.annotate("", (x1, y1), (x0, y0), arrowprops=line).set_in_layout(False)

    def size(self, name: str, x0: float, y0: float, x1: float, y1: float) -> None:
        """A dimension line, named above or beside its middle."""
        self.arrow(x0, y0, x1, y1, arrowstyle="<->", lw=0.7, mutation_scale=7)
        if x0 == x1:
            self.text(x0 + 0.15, (y0 + y1) / 2, name, ha="left")
        else:
            self.text((x0 + x1) / 2, (y0 + y1) / 2 + 0.3, name)

    def point(
        self, name: str, x: float, y: float, dx: float, dy: float, load: bool = False
    ) -> None:
        """A name with a line to (x, y), or a load with an arrow."""
        line = {"arrowstyle": "-|>" if load else "-", "lw": 1.4 if load else 0.6, "color": INK}
        note = self.ax.annotate(
            name, (x, y), (x + dx, y + dy), arrowprops=line, ha="center", va="center"
        )
        note.set_in_layout(False)
