"""Explorers, as far as they can be tested without a browser."""

import base64
import gzip
import html
import json
import re

import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cohortlib.explore import Axis, Chart, Slider, Timeline, live, markup, modules, page


def blank():
    return Chart("A <title>", Axis("x", 0, 10), Axis("y", 1, 100, log=True))


def matplotlib_view(n):
    figure = Figure((2, 2))
    figure.add_subplot().plot([0, n])
    return figure, f"n is {n}"


def widgets(view, **sliders):
    shown = live.explorer(view, (), sliders)["application/vnd.jupyter.widget-view+json"]
    controls, stage, _ = _instances[shown["model_id"]].children
    return *controls.children, stage


def test_positions_are_packed_as_shares_of_their_axes():
    (layer,) = blank().add("dots", [0, 5, np.nan], [[1, 10, 100]]).packed()["marks"]
    assert layer["columns"]["x"] == [0, 1000, None] and layer["columns"]["y"] == [[0, 1000, 2000]]


def test_single_values_can_be_sent_as_json():
    (layer,) = json.loads(json.dumps(blank().add("dots", 5, 10).packed()))["marks"]
    assert layer["columns"] == {"x": 1000, "y": 1000, "size": 4, "shade": 0}


def test_a_view_of_matplotlib_figures_still_works_live_and_in_a_page():
    slider, stage = widgets(matplotlib_view, n=Slider([1, 2], 1, 1))
    before = stage.value
    slider.value = 2
    assert "<img" in html.unescape(stage.value) and "n is 2" in stage.value and "n is 1" in before
    built = page.explorer(matplotlib_view, (), {"n": Slider([1, 2], 1)})
    data = json.loads(gzip.decompress(base64.b64decode(re.search(r'Element, "(.*?)"', built)[1])))
    images = [data["pool"][view[0]]["html"] for view in data["views"]]
    assert len(set(images)) == 2 and all(image.startswith("<img") for image in images)


def test_a_bundle_holds_each_module_once_and_before_those_that_import_it(tmp_path):
    shared = 'import { count } from "./the-count.js";\n'
    (tmp_path / "the-count.js").write_text("export const count = [];")
    (tmp_path / "add.js").write_text(shared + "export function add() {}")
    (tmp_path / "main.js").write_text('import { add } from "./add.js";\n' + shared)
    script = modules.bundle(tmp_path / "main.js")
    assert re.findall("const count|function add|{ add } =", script) == [
        "const count",
        "function add",
        "{ add } =",
    ]


def test_the_bundled_scripts_use_only_the_forms_that_are_understood(root):
    book = root / "cohortbook" / "scripts"
    for entry in [*modules.SCRIPTS.glob("*.js"), *book.glob("*.js")]:
        assert not re.search(r"^(import|export)\b|</script", modules.bundle(entry), re.M), entry


def test_an_error_behind_a_live_slider_replaces_the_picture():
    slider, stage = widgets(lambda n: [blank().add("dots", 1 / n, 1)], n=Slider([0, 1], 1, 1))
    with pytest.raises(ZeroDivisionError):
        slider.value = 0
    assert "ZeroDivisionError" in stage.value and "chart" not in stage.value


def test_a_still_shows_the_first_frame_in_the_theme_s_colours():
    chart = blank().add("text", 5, 10, text=[["early"], ["late"]], phases=[1], colour="green")
    still = markup.row([chart, Timeline(["a", "b"], ["c", "d"], first=(1, 1))])
    assert ">late<" in still and "early" not in still and "var(--cl-green)" in still
    assert "A &lt;title&gt;" in still and "b d" in still


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: blank().add("dot", 1, 1), "Did you mean 'dots'"),
        (lambda: blank().add("dots", 1, 1, colour="blu"), "Did you mean 'blue'"),
        (lambda: blank().add("arrows", 1, 1), "need x2 and y2"),
        (lambda: blank().add("dots", [1, 2], [1, 2, 3]), "differ in shape"),
        (lambda: Axis("y", 0, 1, log=True), "cannot run from 0 to 1"),
        (lambda: Timeline([]), "at least one step"),
    ],
)
def test_a_bad_chart_is_refused_with_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_named_tick_beyond_its_axis_is_left_out():
    axis = Axis("wall", 1.4, 3.6, ticks={1: "thin", 2: "medium", 3: "thick"})
    assert axis.named_ticks() == {2: "medium", 3: "thick"}


def test_round_ticks_are_those_that_matplotlib_would_choose():
    rng = np.random.default_rng(0)
    for _ in range(500):
        low, high = np.sort(rng.normal(size=2)) * 10.0 ** rng.integers(-5, 7)
        theirs = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
        slack = 1e-4 * (high - low)
        inside = theirs[(theirs > low - slack) & (theirs < high + slack)]
        np.testing.assert_allclose(list(Axis("x", low, high).named_ticks()), inside, atol=slack)
