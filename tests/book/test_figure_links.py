"""A link leads to a figure, and carries an explorer's settings and step."""

import re

from playwright.sync_api import expect

from cohortbook.publish.browser import open_built, settle, wait_for_explorers


def follow(page, link):
    page.goto(link)
    wait_for_explorers(page)


def link_to_view(explorer):
    explorer.get_by_role("button", name="Link to this view").click()
    expect(explorer.page).to_have_url(re.compile(r"\?.+#figure-"))
    return explorer.page.url


def test_a_link_brings_back_the_view_from_which_it_was_made(page, built):
    explorer = open_built(page, built / "ci.html")[0]
    explorer.get_by_label("R", exact=True).press("Home")
    explorer.get_by_role("button", name="Another seed").click()
    explorer.get_by_label("Position in the run").fill("5")
    explorer.get_by_label("Step forward").click()
    link, picture = link_to_view(explorer), explorer.locator(".cl-stage .figures").first
    before = picture.inner_html()
    assert "R=0.3&seed=1&at-step=5" in link and link.endswith("#figure-4-3")

    assert open_built(page, built / "ci.html") and picture.inner_html() != before
    follow(page, link)
    expect(explorer).to_be_in_viewport(ratio=1)
    assert picture.inner_html() == before and not page.locator(".stale-link").count()


def test_a_link_to_a_setting_that_is_gone_says_so(page, built):
    page.goto(f"{(built / 'ci.html').as_uri()}?R=0.123&C=8&at-step=9999#figure-4-3")
    expect(page.locator("#figure-4-3 .stale-link")).to_contain_text("R = 0.123 and at-step = 9999,")


def test_a_link_works_in_the_tab_that_made_it(page, built):
    explorer = open_built(page, built / "ci.html")[0]
    slider = explorer.get_by_label("R", exact=True)
    slider.press("Home")
    link = link_to_view(explorer)
    for _ in range(2):
        slider.press("End")
        page.goto(link)
        expect(slider).to_have_value("0")


def test_a_link_s_settings_stay_with_its_figure(page, built):
    address = (built / "ci.html").as_uri()
    follow(page, f"{address}?R=0.3#figure-4-3")
    slider = page.locator("#figure-4-3").get_by_label("R", exact=True)
    slider.press("ArrowRight")
    other = page.get_by_role("link", name="Figure 4.4.", exact=True)
    assert other.evaluate("link => link.href") == f"{address}#figure-4-4"
    other.click()
    expect(page).to_have_url(f"{address}#figure-4-4")
    page.go_back()
    settle(page)
    assert slider.input_value() == "1"  # neither move loaded the page, or followed the link again


def test_a_link_may_have_parameters_that_are_not_ours(page, built):
    page.goto(f"{(built / 'ci.html').as_uri()}?utm_source=mail&R=0.3#figure-4-3")
    expect(page.locator("#figure-4-3").get_by_label("R", exact=True)).to_have_value("0")
    assert not page.locator(".stale-link").count()
