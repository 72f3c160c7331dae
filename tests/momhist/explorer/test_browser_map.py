import pytest

import momhist
from momhist.explorer import explore
from momhist.plots.palette import FILLS
from tests.momhist.explorer.reading import as_counts, color_at, pixel_of, shown, ticks
from tests.momhist.plots.expected import BEST, CLASS, RANK, WEBER, counts_at

# Well inside their cells, in both views.
POINTS = [(-1.5, 4.5), (0.0, 2.1), (-0.7, 3.4), (-3.0, 5.0)]


@pytest.mark.parametrize("view", ["spread", "plane"])
def test_a_click_inside_a_cell_shows_that_shape_everywhere(page, view):
    page.select_option("#view", view)
    for point in POINTS:
        counts = counts_at(*point)
        page.mouse.click(*pixel_of(page, *point))
        page.mouse.move(0, 0)
        assert shown(page) == counts
        assert page.text_content("#letter") == CLASS[counts]
        rank = page.locator("#moments td.own").last.text_content().split("rank")[1]
        assert int(rank.replace("−", "-")) == RANK[counts]
        bars = page.locator("#histogram rect").evaluate_all("a => a.map(r => r.getBBox().height)")
        assert [12 * bar / sum(bars) for bar in bars] == pytest.approx(counts, abs=1e-3)
        assert as_counts(page.text_content("[aria-selected=true] .counts")) == counts


def test_hovering_previews_a_shape_and_dragging_keeps_it(page):
    first, second = (pixel_of(page, *point) for point in POINTS[:2])
    page.mouse.move(*first)
    assert shown(page) == counts_at(*POINTS[0])
    assert page.locator("#histogram .pointed").count() == 1
    page.mouse.move(0, 0)
    assert shown(page) == BEST
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*second, steps=4)
    page.mouse.up()
    page.mouse.move(0, 0)
    assert shown(page) == counts_at(*POINTS[1])


def test_cells_take_the_chosen_colours_and_fade_when_filtered_out(page):
    pixel = pixel_of(page, -0.1, 1.0)
    assert counts_at(-0.1, 1.0) == BEST
    assert color_at(page, *pixel) == FILLS["E"]
    page.select_option("#color", "rank")
    assert "grey has no rank" in page.inner_text("#legend")
    page.select_option("#color", "modes")
    assert page.inner_text("#legend").split() == ["1", "3", "modes"]
    by_modes = color_at(page, *pixel)
    page.uncheck("#classes [value=E]")
    assert FILLS["E"] != by_modes < "#e0" < color_at(page, *pixel)


def test_zoom_and_pan_reach_a_cell_too_small_to_click(page):
    tiny, whole = (-1.65, 2.045), ticks(page, "x")
    page.mouse.move(*pixel_of(page, *tiny))
    page.mouse.wheel(0, -800)
    page.locator("#x-ticks span", has_text="−0.98").wait_for()
    x, y = pixel_of(page, *tiny)
    page.click("#pan")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y + 50, steps=2)  # The cell is by the left border.
    page.mouse.up()
    assert pixel_of(page, *tiny) == pytest.approx((x + 40, y + 50), abs=1)
    assert shown(page) == BEST
    page.click("#pan")
    page.mouse.click(*pixel_of(page, *tiny))
    assert shown(page) == counts_at(*tiny) == (1, 4, 4, 3)
    page.click("#zoom-home")
    assert [value for value, _ in ticks(page, "x")] == [value for value, _ in whole]


def test_keys_step_to_the_next_cell_and_zoom(page):
    page.focus("#map")
    page.keyboard.press("ArrowUp")
    # Wider bins first move the fifth edge past 5.37.
    assert shown(page) == (1, 2, 3, 1, 3, 2)
    page.keyboard.press("ArrowDown")
    assert shown(page) == BEST
    whole = ticks(page, "y")
    page.keyboard.press("z")
    # The cell's widths are 0.896 to 1.25. Twice that room, up from the map's foot, ends at 1.95.
    assert all(0.87 < width < 1.96 for width, _ in ticks(page, "y"))
    close = pixel_of(page, -0.3, 1.05)
    page.keyboard.press("Shift+ArrowUp")
    assert pixel_of(page, -0.3, 1.05)[1] > close[1] + 20
    page.keyboard.press("0")
    assert ticks(page, "y") == whole


def test_a_phone_fits_the_page_and_can_tap_and_pinch(visit, weber_page):
    screen = {"width": 360, "height": 900}
    page = visit(weber_page.html, viewport=screen, has_touch=True, is_mobile=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#rows tr[id]", has_text="(1, 2, 3, 1, 3, 2)").tap()  # Class D has the most words.
    assert page.locator("#verdict").evaluate(
        "line => line.scrollWidth <= line.clientWidth && line.scrollHeight <= line.clientHeight"
    )
    page.evaluate("scrollTo(0, 0)")
    x, y = pixel_of(page, *POINTS[1])
    page.touchscreen.tap(x, y)
    assert shown(page) == counts_at(*POINTS[1])

    def gap():
        return pixel_of(page, 0, 2)[1] - pixel_of(page, 0, 2.2)[1]

    before, fingers = gap(), page.context.new_cdp_session(page)
    for kind, reach in (("touchStart", 30), ("touchMove", 60)):
        points = [{"x": x - 60, "y": y + side * reach, "id": side + 1} for side in (-1, 1)]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert gap() == pytest.approx(2 * before, rel=0.05)
    assert shown(page) == counts_at(*POINTS[1])


def test_a_map_of_thousands_of_cells_is_painted_whole(visit):
    data = [*WEBER, *(round(0.4 + (0.731 * i * i) % 5, 3) for i in range(45))]
    analysis = momhist.analyze(data, 7)
    assert analysis.total > 2500
    page = visit(explore(analysis, rules=[]).html)
    for point in ((-1.5, 8.5), (-5.2, 6.5)):
        letter = analysis.shape(counts_at(*point, data)).consistency
        assert color_at(page, *pixel_of(page, *point)) == FILLS[letter]
    # The cells fill all but the foot of the map, with no seams.
    least_opacity = page.locator("#map").evaluate(
        """(map) => map.getContext("2d").getImageData(1, 1, map.width - 2, 0.8 * map.height).data
            .reduce((least, value, i) => (i % 4 === 3 ? Math.min(least, value) : least), 255)"""
    )
    assert least_opacity == 255
    assert page.locator("#rows tr").count() < 30
