"""The histogram and the words round it: true, legible and in view."""

import re
from itertools import pairwise

import numpy as np
import pytest

import momhist
from momhist.explorer import explore
from tests.momhist.explorer.reading import is_in_view, press_each_button, shown
from tests.momhist.explorer.samples import DAYS, MOMENTS, PRICES
from tests.momhist.plots.expected import BEST
from tests.momhist.strategies import EXAMPLES

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
PHONE_ON_ITS_SIDE = PHONE | {"viewport": {"width": 844, "height": 390}}


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def test_auto_on_faithful_says_that_the_limit_binds_and_how_to_lift_it(visit):
    data = momhist.read(EXAMPLES / "faithful.csv", "eruptions")
    page = visit(explore(momhist.analyze(data), rules=["auto"], limit=50).html)
    assert page.locator("#limit").is_hidden()
    press(page, "auto")
    wanted = momhist.optimize(data, "auto").bins
    assert len(shown(page)) <= 13 < wanted
    assert "stops at 13 bins" in page.inner_text("#limit")
    assert page.locator("#limit code").all_inner_texts() == [
        f"--max-bins {wanted}",
        f"analyze(data, max_bins={wanted})",
    ]


def test_following_the_advice_gives_the_rules_own_bins_and_no_note(visit):
    page = visit(explore(momhist.analyze(PRICES, 2), rules=["auto"]).html)
    press(page, "auto")
    advised = int(re.search(r"--max-bins (\d+)", page.inner_text("#limit"))[1])
    page = visit(explore(momhist.analyze(PRICES, advised), rules=["auto"]).html)
    press(page, "auto")
    assert shown(page) == momhist.optimize(PRICES, "auto").counts
    assert page.locator("#limit").is_hidden()


def test_an_exact_rule_has_the_note_only_if_it_takes_all_the_bins(page):
    press(page, "ml")
    assert "stops at 6 bins, and more might suit ml" in page.inner_text("#limit")
    press(page, "ucv")
    assert page.locator("#limit").is_hidden()


def test_the_page_says_whose_bins_it_shows_and_claims_only_what_they_can_match(page):
    for label in press_each_button(page):
        assert page.inner_text("#meaning").startswith("These counts can match")
        is_rule = label != "best shape"
        assert page.inner_text("#whose") == (f"{label}’s bins" if is_rule else "these bins")
        assert ("The table has other bins" in page.inner_text("#caption")) == is_rule
    press(page, "ml")
    page.click("#rows [aria-selected=true]")
    assert page.inner_text("#whose") == "these bins"


@pytest.mark.parametrize("screen", [PHONE, PHONE_ON_ITS_SIDE])
def test_on_a_phone_the_histogram_is_in_view_after_each_tap(visit, weber_page, screen):
    page, before = visit(weber_page.html, **screen), BEST
    assert page.evaluate("document.documentElement.scrollWidth") == screen["viewport"]["width"]
    for target in ("#map", "#jumps button:text-is('ml')", "#rows tr[id] >> nth=9"):
        page.locator(target).evaluate("target => target.scrollIntoView({ block: 'end' })")
        page.locator(target).tap()
        assert shown(page) != before
        assert is_in_view(page.locator("#histogram")), target
        before = shown(page)


def text_boxes(page, selector):
    """Return the left and right of each text itself, which may overflow its element."""
    return page.locator(selector).evaluate_all(
        """(elements) => elements.map((element) => {
            const range = document.createRange();
            range.selectNodeContents(element);
            const { left, right } = range.getBoundingClientRect();
            return [left, right];
        })"""
    )


@pytest.mark.parametrize("data", [PRICES, DAYS, MOMENTS], ids=["prices", "dates", "times"])
def test_moments_and_ticks_stand_apart(visit, data):
    page = visit(explore(momhist.analyze(data, 5), rules=[]).html)
    for width in (360, 900):
        page.set_viewport_size({"width": width, "height": 700})
        page.get_by_role("button", name="best shape").click()  # It draws at the new size.
        ticks = text_boxes(page, "#histogram .tick")
        assert len(ticks) >= 3
        rows = [text_boxes(page, f"#moments tbody tr:nth-child({row}) > *") for row in (1, 2, 3)]
        for boxes in (ticks, *rows):
            assert all(after[0] - before[1] >= 4 for before, after in pairwise(boxes))


def test_the_moments_of_prices_have_separators_or_an_exponent(visit):
    page = visit(explore(momhist.analyze(PRICES, 3), rules=[]).html)
    mean, variance, _ = page.locator("#moments td.data").all_inner_texts()
    assert mean == f"{round(np.mean(PRICES), -2):,.0f}"
    assert variance == f"{np.var(PRICES, ddof=1):.4e}".replace("+", "")


@pytest.mark.parametrize(
    ("dates", "labels"),
    [
        (["1960", "1990", "2020"], ["1960", "1990", "2020"]),
        (["2023-10", "2024-01", "2024-04"], ["Oct", "2024", "Apr"]),
        (["2024-02-26", "2024-02-29", "2024-03-03"], ["Feb 26", "Feb 29", "Mar 3"]),
        (["1969-12-31T18", "1970-01-01T00", "1970-01-01T06"], ["18:00", "Jan 1", "06:00"]),
    ],
)
def test_dates_are_ticked_where_the_calendar_has_them(visit, dates, labels):
    first, _, last = dates = np.array(dates, "M8[m]")
    data = first + (last - first) * np.array([0, 2, 3, 5, 7, 8, 10]) // 10
    html = explore(momhist.analyze(data, 6, min_bins=6), rules=[]).html
    page = visit(html, timezone_id="Asia/Kolkata", viewport={"width": 1360, "height": 900})
    ticks = dict(
        page.locator("#histogram .tick").evaluate_all(
            "ticks => ticks.map((tick) => [tick.textContent, +tick.getAttribute('x')])"
        )
    )
    rug = page.locator("#histogram path[stroke-width]").evaluate(
        "rug => [rug.getBBox().x, rug.getBBox().x + rug.getBBox().width]"
    )
    expected = rug[0] + (rug[1] - rug[0]) * ((dates - first) / (last - first))
    assert [ticks.get(label) for label in labels] == pytest.approx(expected, abs=0.1), ticks
