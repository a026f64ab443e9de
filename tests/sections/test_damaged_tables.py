"""However a table is damaged, no area or radius is too large in silence."""

import random
import re
import warnings

import numpy as np
import pytest

import cohortlib as cl

SEEDS = 400
STRANGE = ["", "q", "Spalte 7", "i0", "I2", "iη", "惯性", "Min.", "x", "k"]


def plates(kind, h, b, t):
    """A section's rectangles: the lower left corner, the width and the height."""
    web = (0, 0, t, h)
    return {
        "L": [web, (t, 0, b - t, t)],
        "Z": [web, (t, 0, b - t, t), (t - b, h - t, b - t, t)],
        "C": [web, (t, 0, b - t, t), (t, h - t, b - t, t)],
        "I": [(-t / 2, t, t, h - 2 * t), (-b / 2, 0, b, t), (-b / 2, h - t, b, t)],
        "RHS": [web, (b - t, 0, t, h), (t, 0, b - 2 * t, t), (t, h - t, b - 2 * t, t)],
    }[kind]


def properties(*shape):
    """The area, and the second moments about two square axes and the two principal ones."""
    x, y, width, height = np.array(plates(*shape), dtype=float).T
    areas = width * height
    middles = np.array([y + height / 2, x + width / 2])
    own = np.diag([areas @ height**2, areas @ width**2]) / 12
    tensor = own + areas.sum() * np.cov(middles, aweights=areas, bias=True)
    return areas.sum(), [*np.diag(tensor), *np.linalg.eigvalsh(tensor)[::-1]]


def valid_table(rng):
    """Its rows, and the true least radius of each section by its area, in cm."""
    kind = rng.choice(["L", "L", "Z", "C", "I", "RHS"])
    aspect = rng.choice([1, 0.67, 0.5] if kind == "L" else [0.5, 0.4])
    axes = rng.choice(["xy", "yz"]) + ("uv" if kind in "LZ" else "")
    letters, stated = rng.choice(["I", "i", "Ii"]), rng.random() < 0.7
    prefix = "" if kind == "L" and rng.random() < 0.3 else kind
    length, scale = rng.choice([("cm", 1), ("mm", 10)]) if stated else ("cm", 1)
    units = {"h": "mm", "t": "mm", "Mass": "kg/m", "Area": "cm2"}
    units |= {a + axis: f"{length}4" if a == "I" else length for a in letters for axis in axes}
    rows, truth = [["Name", *(f"{k} ({unit})" if stated else k for k, unit in units.items())]], {}
    for h in rng.sample(range(40, 260, 20), rng.randint(3, 8)):
        b, t = round(aspect * h), round(h / rng.uniform(10, 18))
        area, moments = properties(kind, h / 10, b / 10, t / 10)
        radii = np.sqrt(np.array(moments) / area)
        by_letter = {"I": np.array(moments) * scale**4, "i": radii * scale}
        numbers = [
            h,
            t,
            0.785 * area,
            area,
            *(n for a in letters for n in by_letter[a][: len(axes)]),
        ]
        rows.append([f"{prefix}{h}x{b}x{t}", *(f"{number:.4g}" for number in numbers)])
        written = float(rows[-1][4])
        truth[written] = max(radii[-1], truth.get(written, 0))
    return rows, truth


def damage(rows, rng):
    """The names are spared: with neither names nor a third axis, an angle could be a channel."""
    row, k = rng.choice(rows[1:]), rng.randrange(1, min(map(len, rows)))
    match rng.choice(["rename", "rename", "drop", "blank", "shift", "strip", "strip", "one axis"]):
        case "strip":
            for j in rng.choice([[k], range(len(rows[0]))]):
                rows[0][j] = re.sub(r"^([Ii])[xyzuv]\b", r"\1", rows[0][j])
        case "one axis":
            axis = rng.choice("xyzu")
            others = [k for k, cell in enumerate(rows[0]) if re.match(f"[Ii](?!{axis})", cell)]
            for each in rows:
                each[:] = [cell for k, cell in enumerate(each) if k not in others]
            rows[0][:] = [re.sub(f"^([Ii]){axis}", r"\1", cell) for cell in rows[0]]
        case "rename":
            k = rng.choice([0, k, k, len(rows[0]) - 1])
            unit = "".join(rows[0][k].partition(" (")[1:]) if rng.random() < 0.7 else ""
            rows[0][k] = rng.choice(STRANGE) + unit
        case "drop":
            for each in rows:
                del each[k]
        case "blank":
            row[rng.choice([k, -1])] = rng.choice(["", "-"])
        case "shift":
            for each in rng.choice([[row], rows[:1], rows[1:]]):
                each[k : k + 1] = rng.choice([[], [each[k], each[k]]])


def stacked_tables(rng, damaged):
    """One to three unlike blocks on one sheet, and the true radii of them all."""
    sheet, truth = [], {}
    for _ in range(rng.choice([1, 1, 2, 3])):
        rows, radii = valid_table(rng)
        if damaged and (not sheet or rng.random() < 0.5):
            for _ in range(rng.randint(1, 3)):
                damage(rows, rng)
        sheet += rows + [[]] * rng.randint(0, 1)
        truth |= {area: max(radius, truth.get(area, 0)) for area, radius in radii.items()}
    return sheet, truth


def read(rows, path):
    path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return cl.truss.read_sections(path, area_unit="cm2")


def test_valid_tables_are_read_rightly_and_in_silence(tmp_path):
    for seed in range(100):
        rows, truth = stacked_tables(random.Random(seed), damaged=False)
        table = read(rows, tmp_path / "table.csv")
        assert not table.warnings and table.areas.tolist() == sorted(truth), seed
        assert table.radii == pytest.approx([truth[area] for area in table.areas], rel=0.002)


def test_a_damaged_table_is_safe_or_says_so(tmp_path):
    silent = 0
    for seed in range(SEEDS):
        rows, truth = stacked_tables(random.Random(seed), damaged=True)
        try:
            table = read(rows, tmp_path / "table.csv")
        except ValueError as error:
            assert re.search(r"[Rr]ows? \d|--area-column|Only some of its headings", str(error)), (
                seed
            )
            continue
        if not table.warnings:
            silent += 1
            assert set(table.areas) <= set(truth), (seed, rows)
            least = np.array([truth[area] for area in table.areas])
            assert table.radii is None or (table.radii < 1.01 * least).all(), (seed, rows)
    assert silent > SEEDS / 5  # warning of everything would be no answer
