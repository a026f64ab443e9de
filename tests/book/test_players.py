"""What a player draws is the library's own run, in a built page and in a real JupyterLab."""

import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

import cohortlib as cl
from cohortbook import beam, hollows
from cohortbook.examples import valley
from cohortbook.publish import browser

# The designs that the circles stand for, worked out from the axes' own tick labels.
DRAWN = """(svg, name) => {
    const scale = (axis) => {
        const [a, b] = [...svg.querySelectorAll(`.cl-${axis}`)];
        const [at, value] = [t => +t.getAttribute(axis), t => +t.textContent.replace("−", "-")];
        return (pixel) => value(a) + (pixel - at(a)) * (value(b) - value(a)) / (at(b) - at(a));
    };
    return [...svg.querySelectorAll(`[data-name='${name}'] circle`)].map(
        (c) => [scale("x")(c.getAttribute("cx")), scale("y")(c.getAttribute("cy"))]);
}"""
WIDTHS = "lines => lines.map(line => +line.getAttribute('stroke-width'))"
# In JupyterLab a view comes from the kernel, and the old one may be redrawn while it is on its way.
VIEW = """root => root.querySelector("cl-view")?.getAttribute("parts")
    ?? root.querySelector(".cl-stage").innerHTML"""
LANDSCAPES = {"the beam": beam(), "the hollows": hollows()}
FORMS = {"by pairs": {"t": 3}, "literal": {"literal": True}}
STEP = 3


def history(problem, method, C, seed, per_candidate, **options):
    return cl.solve(
        problem, method, C=C, rng=seed, max_evaluations=C * per_candidate, **options
    ).history


def assert_drawn(explorer, expected, name="candidates", panel=0):
    drawn = explorer.locator(".cl-stage .cl-panel > svg").nth(panel).evaluate(DRAWN, name)
    np.testing.assert_allclose(drawn, expected, atol=0.06)


def go_to(explorer, layer=None, step=STEP):
    explorer.get_by_label("Position in the run").fill(str(step))
    while layer and not explorer.locator(f".cl-stage [data-name='{layer}']").count():
        explorer.get_by_label("Step forward").click()
    explorer.get_by_label("Position in the run").fill(str(step))


def check_ci(explorer, C, R, seed):
    run = history(beam(), "ci-sapf", C, seed, 61, R=R, t=3)
    go_to(explorer, "before")
    assert_drawn(explorer, run[STEP].x, "before")
    go_to(explorer, "candidates")
    assert_drawn(explorer, run[STEP + 1].x)
    shown = explorer.locator(".cl-stage [data-name='φ'] text").all_text_contents()
    np.testing.assert_allclose(np.array(shown, dtype=float), run[STEP].phi, rtol=1e-3)
    assert explorer.locator(".cl-stage [data-name=samples] circle").count() == 3 * C


def check_cbo(explorer, landscape, C, seed):
    go_to(explorer, "candidates")
    assert_drawn(explorer, history(LANDSCAPES[landscape], "cbo", C, seed, 26)[STEP + 1].x)


def check_hybrid(explorer, reading, C, seed):
    run = history(
        valley(), "ci-sapf-cbo", C, seed, 91 if reading == "literal" else 271, **FORMS[reading]
    )
    moves = [a for a in run if a.followed is not None]
    step = min(STEP, len(moves) - 1)  # the literal reading may end sooner
    go_to(explorer, "candidates", step)
    assert_drawn(explorer, moves[step].x)


def check_race(explorer, landscape, C, R, seed):
    go_to(explorer)
    methods = {"ci-sapf": {"R": R, "t": 3}, "cbo": {}, "ci-sapf-cbo": {}}
    for panel, (method, options) in enumerate(methods.items()):
        run = cl.solve(LANDSCAPES[landscape], method, C=C, rng=seed, max_evaluations=600, **options)
        assert_drawn(explorer, [a for a in run.history if a.nfev <= 80][-1].x, panel=panel)


def check_truss(name, t, iterations):
    def check(explorer, C, R, seed):
        truss = cl.benchmarks.truss(name)
        now = history(truss.problem(), "ci-sapf", C, seed, 1 + t * iterations, R=R, t=t)[STEP]
        areas = now.x[now.phi.argmin()]
        go_to(explorer)
        widths = np.array(explorer.locator("[data-name=members] line").evaluate_all(WIDTHS)) - 1
        own = areas[truss.group_of]
        np.testing.assert_allclose(widths, own * widths.max() / own.max(), atol=0.11)
        explorer.locator("svg[tabindex]").press("ArrowRight")
        numbers = re.findall(r"-?[\d.]+", explorer.locator(".cl-tip").first.inner_text())
        member, response = int(numbers[0]), truss.analyse(areas)
        expected = own[member], response.forces[0, member], 100 * response.utilisation[0, member]
        np.testing.assert_allclose(np.array(numbers[1:], float), expected, atol=0.5)

    return check


# Each chapter's players, by their place among its explorers.
PLAYERS = {
    "intro": {0: check_truss("truss-10-case1", 30, 100)},
    "ci": {0: check_ci},
    "cbo": {1: check_cbo},
    "hybrid": {0: check_hybrid, 1: check_race},
    "sizing": {2: check_truss("truss-25-case1", 10, 40)},
}


def settings(explorer):
    """What the controls show, in a page or in JupyterLab."""
    pairs = explorer.evaluate("""root => [...root.querySelectorAll(
        ".sliders label, .widget-slider, .widget-dropdown")].map(control => [
        control.querySelector("span, .widget-label").textContent,
        (control.querySelector("output, .widget-readout")
            ?? control.querySelector("select").selectedOptions[0]).textContent])""")
    shown = {
        name: {"C": int, "R": float}.get(name, str)(value.replace("\xa0", " "))
        for name, value in pairs
    }
    seed = explorer.get_by_role("button", name="Another seed").inner_text()
    return shown | {"seed": int(re.search(r"\d+", seed)[0])}


def moves(explorer):
    """A step of each slider and menu, by keyboard, and another seed."""
    sliders = explorer.locator(".sliders input, .noUi-handle").all()
    yield from (lambda s=slider: s.press("ArrowLeft") for slider in sliders)
    for menu in explorer.locator("select").all():
        for k in reversed(range(menu.locator("option").count())):
            if k != menu.evaluate("menu => menu.selectedIndex"):
                yield lambda m=menu, k=k: m.select_option(index=k)
    yield from (b.click for b in explorer.get_by_role("button", name="Another seed").all())


def exercise(explorer, check):
    """Play it if it is a player, and work every control. `check` compares it with the library."""
    play, scrubber = explorer.locator(".cl-play"), explorer.get_by_label("Position in the run")
    if play.is_visible():
        scrubber.fill("0")
        play.click()
        expect(scrubber).not_to_have_value("0")
        scrubber.press("End")
        expect(play).to_have_text("Play")
    stage = explorer.locator(".cl-stage")
    for move in moves(explorer):
        picture, view = stage.inner_html(), explorer.evaluate(VIEW)
        move()
        changed = f"([root, view]) => ({VIEW})(root) != view"
        explorer.page.wait_for_function(changed, arg=[explorer.element_handle(), view])
        assert stage.inner_html() != picture
        if check:
            check(explorer, **settings(explorer))


@pytest.mark.parametrize("chapter", PLAYERS)
def test_in_a_built_page(page, built, chapter):
    explorers = browser.open_built(page, built / f"{chapter}.html")
    for place, check in PLAYERS[chapter].items():
        exercise(explorers[place], check)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with browser.jupyterlab(folder) as address:
        yield folder, address


@pytest.mark.xdist_group("lab")
@pytest.mark.parametrize("chapter", PLAYERS)
def test_in_jupyterlab(page, root, lab, chapter):
    folder, address = lab
    shutil.copy(root / "book" / f"{chapter}.ipynb", folder)
    explorers = browser.open_live(page, address.format(f"{chapter}.ipynb"))
    assert len(explorers) > max(PLAYERS[chapter])
    for place, explorer in enumerate(explorers):
        if place in PLAYERS[chapter] or chapter != "sizing":
            exercise(explorer, PLAYERS[chapter].get(place))
    assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count()


def test_each_candidate_has_a_colour_of_its_own(page, built):
    fills = "discs => discs.map(disc => getComputedStyle(disc).fill)"
    for chapter in ("ci", "hybrid"):
        explorer = browser.open_built(page, built / f"{chapter}.html")[0]
        explorer.get_by_label("C", exact=True).press("End")
        colours = explorer.locator(".cl-stage [data-name=before] circle").evaluate_all(fills)
        assert len(set(colours)) == len(colours) >= 9


def test_on_a_phone_step_is_in_view_with_the_charts_that_it_changes(page, built):
    page.set_viewport_size({"width": 390, "height": 780})
    explorer = browser.open_built(page, built / "ci.html")[0]
    step, charts = explorer.get_by_label("Step forward"), explorer.locator(".cl-stage .cl-panel")
    # On a short screen the map leaves, and the button stays.
    for height, shown in ((780, charts.all()), (560, charts.all()[1:])):
        browser.resize(page, 390, height)
        charts.last.evaluate("last => last.scrollIntoView({block: 'end', behavior: 'instant'})")
        browser.settle(page)
        status = explorer.locator(".cl-status").bounding_box()
        assert shown[0].bounding_box()["y"] >= status["y"] + status["height"] - 1
        for part in (step, *shown):
            expect(part).to_be_in_viewport(ratio=0.99)
        bar = page.locator(".bd-header-article").bounding_box()
        assert step.bounding_box()["y"] >= bar["y"] + bar["height"]


def test_a_member_can_be_tapped_and_a_space_truss_turned(page, built):
    gallery = browser.open_built(page, built / "sizing.html")[0]
    gallery.scroll_into_view_if_needed()
    browser.settle(page)
    member = gallery.locator("[data-name=members] line").nth(0)
    box = member.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.touchscreen.tap(x, y)
    expect(gallery.locator(".cl-tip")).to_contain_text("Member 0: area 0.01 in²")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y)
    expect(gallery.get_by_label("turn")).to_have_value("85")
    assert member.bounding_box() != box
