"""Diagrams of single steps: rounding, the roulette and collisions."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import cohortlib as cl
from cohortbook.draw.panel import panel
from cohortlib.methods.cbo import collide
from cohortlib.plots.style import BLUE, COLOURS, INK, ORANGE, label
from cohortlib.variables import Array, Space


def round_off(variable: cl.Choice) -> Figure:
    """The staircase from a search coordinate to a catalogue entry."""
    alt = "A staircase from the search coordinate to the catalogue value, with equal treads."
    ylabel = label(variable.name, variable.unit)
    figure, ax = panel(alt, "Every entry gets an equal step", xlabel="coordinate s", ylabel=ylabel)
    space = Space([variable])
    coordinates = np.linspace(space.lower, space.upper, 1000)
    ax.plot(coordinates, space.decode(coordinates), color=BLUE)
    ax.plot(variable.values, "o", color=INK, markersize=4)
    ax.set(xticks=range(len(variable.values)), yticks=variable.values)
    return figure


def roulette(p: Array, spins: Array) -> Figure:
    """The wheel, read clockwise from the top, with a pointer for each spin."""
    alt = "A wheel with a slice for each candidate, as large as its chance of being followed."
    figure, ax = panel(alt, "The roulette, and three spins", left=0.16, bottom=0.05)
    names = [f"candidate {c}\np = {share:.2f}" for c, share in enumerate(p)]
    ax.pie(p, colors=COLOURS, startangle=90, counterclock=False, wedgeprops={"alpha": 0.45})
    for name, middle in zip(names, 2 * np.pi * (p.cumsum() - p / 2), strict=True):
        ax.text(
            0.63 * np.sin(middle), 0.63 * np.cos(middle), name, ha="center", va="center", size=8
        )
    for spin in spins:
        x, y = np.sin(2 * np.pi * spin), np.cos(2 * np.pi * spin)
        pointer = {"arrowstyle": "-|>", "color": INK}
        ax.annotate(f"{spin:g}", (x, y), (1.35 * x, 1.3 * y), arrowprops=pointer, ha="center")
    ax.set(xlim=(-1.45, 1.45), ylim=(-1.35, 1.35))
    return figure


def collisions(points: Array, mass: Array, epsilon: float) -> Figure:
    """Bodies, best first, with the approach of each moving one and where each may land."""
    alt = "Moving bodies strike stationary ones. Boxes around the latter show where each may land."
    figure, ax = panel(alt, f"Collisions with ε = {epsilon:g}", xlabel="$x_1$", ylabel="$x_2$")
    sites, velocities = collide(points, mass, epsilon)
    for body, (point, site, reach) in enumerate(zip(points, sites, abs(velocities), strict=True)):
        moving = body >= len(points) // 2
        colour = ORANGE if moving else BLUE
        ax.add_patch(Rectangle(site - reach, *(2 * reach), color=colour, alpha=0.25))
        ax.plot(*point, "s" if moving else "o", color=colour, markersize=22 * mass[body] ** 0.5)
        ax.annotate(str(body), point, (-4, 11), textcoords="offset points")
        if moving:
            arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 6, "shrinkB": 9}
            ax.annotate("", site, point, arrowprops=arrow)
    span = points.min() - 3.5, points.max() + 1
    ax.set(xlim=span, ylim=span)
    return figure
