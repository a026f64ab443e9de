"""However a table loses its names and headings, no radius that is used exceeds the least."""

import random
import warnings

import numpy as np
import pytest


def of_rectangles(*parts):
    """The area, and the radii by axis, of rectangles given as (x, y, width, height, ±1)."""
    x, y, width, height, sign = np.array(parts, dtype=float).T
    areas = sign * width * height
    x, y = (
        c + size / 2 - np.average(c + size / 2, weights=areas)
        for c, size in [(x, width), (y, height)]
    )
    xx, yy, xy = (
        areas @ m / areas.sum() for m in (y**2 + height**2 / 12, x**2 + width**2 / 12, x * y)
    )
    v, u = np.linalg.eigvalsh([[xx, xy], [xy, yy]])
    return areas.sum(), dict(zip("xyuv", np.sqrt([xx, yy, u, v]), strict=True))


def section(family, rng):
    """The sizes in its name, its area and its radii."""
    h = rng.randrange(40, 300, 10)
    b, t = rng.choice([h, h, h // 2, 7 * h // 10]), round(h / rng.uniform(9, 16))
    if family == "L":
        return f"{h}x{b}x{t}", *of_rectangles((0, 0, t, h, 1), (t, 0, b - t, t, 1))
    if family == "Z":
        b = h // 2
        flanges = (t, 0, b - t, t, 1), (t - b, h - t, b - t, t, 1)
        return f"{h}x{b}x{t}", *of_rectangles((0, 0, t, h, 1), *flanges)
    if family == "FL":
        return f"{h}x{t}", *of_rectangles((0, 0, t, h, 1))
    if family == "RHS":
        return f"{h}x{b}x{t}", *of_rectangles((0, 0, b, h, 1), (t, t, b - 2 * t, h - 2 * t, -1))
    if family == "IPE":
        gaps = [(x, t, 0.35 * h - t / 3, h - 2 * t, -1) for x in (0, 0.35 * h + t / 3)]
        return f"{h}", *of_rectangles((0, 0, 0.7 * h, h, 1), *gaps)
    radius = np.hypot(h, h - 2 * t) / 4
    return f"{h}x{t}", np.pi * t * (h - t), dict.fromkeys("xyuv", radius)


FAMILIES = ["L", "Z", "FL", "RHS", "IPE", "CHS"]
NAMES = ["{family} {sizes}", "{family}{depth}", "{sizes}", "S{k}", "Item {k}", "", "ISA {depth}"]
TITLES = ["", "Acme Pipe & Steel Ltd\n", "Beams, channels and tubes\n"]
HEADINGS = ["r{axis} (mm)", "i{axis} (mm)", "i{axis}", "i (mm)", "r (mm)", "q{k}", "i{axis} (cm)"]


def table(family, rng, name, title, headings):
    """Its text, and each area's least radius."""
    rows, least = [], {}
    for k in range(rng.randint(1, 6)):
        sizes, area, radii = section(family, rng)
        label = name.format(family=family, sizes=sizes, depth=sizes.split("x")[0], k=k + 1)
        rows.append(",".join([label, f"{area:.4g}", *(f"{radii[axis]:.3g}" for axis in headings)]))
        least[float(f"{area:.4g}")] = max(radii["v"], least.get(float(f"{area:.4g}"), 0))
    return title + "\n".join([",".join(["Name", "A (mm2)", *headings.values()]), *rows]), least


@pytest.mark.parametrize("family", FAMILIES)
def test_no_radius_is_too_large(read, family):
    rng, used = random.Random(family), 0
    for _ in range(250):
        axes = rng.sample("xyuv", rng.randint(1, 4))
        headings = {a: rng.choice(HEADINGS).format(axis=a, k=k) for k, a in enumerate(axes)}
        name = rng.choice(NAMES)
        if family == "FL" and "{sizes}" not in name:  # ten times its radius could be a tube's
            headings = {axis: heading.replace("cm", "mm") for axis, heading in headings.items()}
        content, least = table(family, rng, name, rng.choice(TITLES), headings)
        with warnings.catch_warnings(action="ignore"):
            found = read(content)
        if found.radii is not None:
            used += 1
            assert (found.radii < [1.04 * least[area] for area in found.areas]).all(), content
    assert used > 25


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", FAMILIES)
def test_a_whole_table_needs_no_option(read, family):
    rng = random.Random(family)
    axes = {"L": "xyuv", "Z": "xyuv", "CHS": "x"}.get(family, "xy")
    for _ in range(30):
        name = rng.choice(["{family} {sizes}", "{family}{sizes}", *["{sizes}"] * (family != "IPE")])
        content, least = table(family, rng, name, "", {axis: f"i{axis} (mm)" for axis in axes})
        found = read(content)
        assert found.radii == pytest.approx([least[area] for area in found.areas], 0.01), content
