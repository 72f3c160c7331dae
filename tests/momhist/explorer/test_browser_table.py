import numpy as np
import pytest

import momhist
from momhist.explorer import explore
from tests.momhist.explorer.reading import (
    as_counts,
    as_duration,
    is_in_view,
    listed,
    rows_in_table,
    saved_rows,
    shown,
    ticks,
)
from tests.momhist.explorer.samples import DAYS
from tests.momhist.plots.expected import BEST, CLASS, HOSTILE_NAME, RANK, SHAPES, WEBER, counts_at


def test_a_name_that_is_markup_shows_as_text(page):
    assert page.inner_text("#name") == HOSTILE_NAME
    assert page.title().startswith(HOSTILE_NAME)
    assert page.locator("#name *").count() == 0
    assert page.inner_text("h1") == "12 values have 123 histograms of at most 6 bins"


def test_the_saved_table_is_the_reference_table(page):
    rows = saved_rows(page)
    assert [counts_at(row["origin"], row["width"]) for row in rows] == SHAPES
    assert [row["class"] for row in rows] == [CLASS[counts] for counts in SHAPES]
    assert [int(row["rank"]) if row["rank"] else None for row in rows] == list(
        map(RANK.get, SHAPES)
    )


def test_filters_by_class_band_and_bins_combine(page):
    for letter in "ABCD":
        page.uncheck(f"#classes [value={letter}]")
    assert page.text_content("#row-count") == "19 of 123"
    page.select_option("#band", label="10%: within ±13")
    papers = [(6, 6), (1, 5, 1, 5), (1, 5, 5, 1), (3, 3, 3, 3), (1, 4, 2, 4, 1), BEST]
    assert rows_in_table(page) == listed(page) == papers
    page.select_option("#bins", "4")
    assert rows_in_table(page) == papers[1:4]
    page.select_option("#bins", "3")
    assert page.inner_text("#rows").strip() == "No shape passes the filters."


def test_columns_sort_both_ways_with_the_rankless_shape_last(page):
    page.click("th.skewness button")
    rising = [*sorted(SHAPES[1:], key=RANK.get), (12,)]
    assert listed(page) == rising
    assert rows_in_table(page)[:8] == rising[:8]
    page.click("th.skewness button")
    assert page.get_attribute("th.skewness", "aria-sort") == "descending"
    assert listed(page) == [*sorted(SHAPES[1:], key=lambda counts: -RANK[counts]), (12,)]
    page.click("th.rank button")
    assert [abs(RANK[counts]) for counts in rows_in_table(page)[:4]] == [1, 1, 2, 2]


def test_keys_and_clicks_in_the_table_move_the_histogram_and_the_map(page):
    page.click("#zoom-shape")
    assert max(ticks(page, "y"))[0] < 2
    page.focus("#shapes")
    for key, place in [("End", 122), ("ArrowUp", 121), ("Home", 0), ("ArrowDown", 1)]:
        page.keyboard.press(key)
        assert shown(page) == SHAPES[place]
        row, frame = (page.locator(s).bounding_box() for s in ("[aria-selected=true]", "#scroller"))
        assert frame["y"] + 29 <= row["y"] <= frame["y"] + frame["height"] - 29
    assert max(ticks(page, "y"))[0] > 4
    page.click("#rows td:has-text('(3, 9)')")
    page.mouse.move(0, 0)
    assert shown(page) == (3, 9)


def test_jumps_lead_to_the_papers_optima(page):
    for label, counts in [("ucv", (12,)), ("ml", (3, 0, 3, 1, 2, 3)), ("best shape", BEST)]:
        page.get_by_role("button", name=label, exact=True).click()
        assert shown(page) == counts
        assert page.inner_text("#jumps [aria-pressed=true]") == label
    assert page.locator("#moments td.own").all_inner_texts() == [
        "3.2033",
        "3.3675",
        "−0.05517, rank −6",
    ]


def selected_row_is_in_view(page):
    row = page.locator("#rows [aria-selected=true]")
    page.locator("#scroller").scroll_into_view_if_needed()
    return is_in_view(row) and as_counts(row.locator(".counts").text_content()) == shown(page)


def test_the_selected_row_stays_in_view_through_sorting_filtering_and_scrolling(page):
    for column in ("skewness", "width", "width", "class", "counts"):
        page.click(f"th.{column} button")
        assert selected_row_is_in_view(page), column
    page.uncheck("#classes [value=A]")
    assert selected_row_is_in_view(page)
    page.locator("#scroller").evaluate("view => view.scrollTo(0, view.scrollHeight)")
    page.locator(f"#shape-{max(i for i, s in enumerate(SHAPES) if CLASS[s] != 'A')}").wait_for()
    assert selected_row_is_in_view(page)
    assert shown(page) == BEST


def test_a_selection_that_filters_hide_says_which_and_can_be_listed_again(page):
    assert page.locator("#unlisted").is_hidden()
    page.uncheck("#classes [value=E]")
    assert page.inner_text("#reason").endswith("hide the selected shape, by its class.")
    page.select_option("#band", label="5%: within ±7")
    page.select_option("#bins", "4")
    page.get_by_role("button", name="ucv").click()  # One bin, of class B and with no rank.
    assert page.inner_text("#reason").endswith("by its number of bins and its rank.")
    page.get_by_role("button", name="Clear the filters").click()
    assert page.text_content("#row-count") == "123 of 123"
    assert page.locator("#unlisted").is_hidden()
    assert selected_row_is_in_view(page)


def test_a_page_without_the_best_shape_says_why(visit):
    page = visit(explore(momhist.analyze(WEBER, 6, keep="C"), rules=[]).html)
    assert "shows 14 of the 123 shapes: the analysis kept only class C" in page.inner_text(".note")
    page.get_by_role("button", name="best shape").click(force=True)
    assert "class E, which was not kept" in page.inner_text("#refusal")
    assert CLASS[shown(page)] == "C"


def test_it_runs_inline_as_a_notebook_shows_it(visit, weber_page):
    frame = visit(f'<meta charset="utf-8">{weber_page._repr_html_()}', framed=True)
    frame.get_by_role("button", name="ucv").click()
    assert shown(frame) == (12,)
    assert frame.locator("#name").inner_text() == HOSTILE_NAME
    frame.get_by_role("button", name="Python").click()
    assert frame.locator("#snippet").input_value().startswith("import numpy\nedges = [")


@pytest.mark.parametrize("screen", [(1366, 650), (1024, 600), (1440, 800), (1920, 950)], ids=str)
def test_on_a_laptop_the_histogram_is_in_view_while_keys_move_in_the_table(
    visit, weber_page, screen
):
    page = visit(weber_page.html, viewport={"width": screen[0], "height": screen[1]})
    page.locator("#shapes th button").first.focus()
    page.keyboard.press("Shift+Tab")
    for key in ["ArrowDown", "PageDown", "End", "Home"]:
        page.keyboard.press(key)
        assert is_in_view(page.locator("#histogram")), key
        assert selected_row_is_in_view(page), key


def test_saved_dates_are_the_dates_shown_and_give_the_counts(visit):
    page = visit(explore(momhist.analyze(DAYS, 4), rules=[]).html)
    rows = saved_rows(page)
    assert page.inner_text("[aria-selected=true] .origin") in [row["origin"] for row in rows]
    for row in rows:
        bins = (DAYS - np.datetime64(row["origin"])) // as_duration(row["width"])
        assert tuple(np.bincount(bins)) == as_counts(row["counts"])


@pytest.mark.parametrize(("first", "last"), [(1066, 1969), (30, 1500), (5000, 9990)])
def test_dates_centuries_apart_have_an_axis_of_years(visit, first, last):
    dates = np.array(
        [f"{year:04}-10-14" for year in (first, first + 149, last - 54, last)], "M8[D]"
    )
    page = visit(explore(momhist.analyze(dates, 3), rules=[]).html)
    years = [int(text) for text in page.locator("#histogram .tick").all_text_contents()]
    assert len([year for year in years if first <= year <= last and year % 50 == 0]) >= 2
