"""Reads a page as a person would: by its text, and its map by its tick labels."""

import csv
import re
from fractions import Fraction
from pathlib import Path

import numpy as np

from tests.momhist.plots.expected import WEBER

LOW, SPAN = min(WEBER), max(WEBER) - min(WEBER)


def as_counts(text):
    return tuple(int(word) for word in text.strip("()[]").replace(",", " ").split())


def as_duration(text):
    """Read `2d 3:04:05.5` or `5.5s`."""
    days, hours, minutes, seconds = re.fullmatch(
        r"(?:(\d+)d ?)?(?:(\d+):(\d+):)?([\d.]+)?s?", text
    ).groups("0")
    total = ((int(days) * 24 + int(hours)) * 60 + int(minutes)) * 60 + Fraction(seconds)
    return np.timedelta64(int(total * 10**6), "us")


def shown(page):
    return as_counts(page.locator("#counts").text_content())


def press_each_button(page):
    """Press each button that leads to a histogram, and yield its label."""
    buttons = page.locator("#jumps button[aria-disabled=false]").all()
    assert len(buttons) >= 5
    for button in buttons:
        button.dispatch_event("click")  # Far quicker than moving the mouse there.
        yield button.text_content()


def is_in_view(element):
    """Whether its top and its foot are on the screen, with nothing over them."""
    return element.evaluate(
        """(element) => {
            const { left, width, top, bottom } = element.getBoundingClientRect();
            return [top + 2, bottom - 2].every((y) =>
                element.contains(document.elementFromPoint(left + width / 2, y)));
        }"""
    )


def saved_rows(page):
    with page.expect_download() as download:
        page.click("#save")
    return list(csv.DictReader(Path(download.value.path()).read_text().splitlines()))


def listed(page):
    return [as_counts(row["counts"]) for row in saved_rows(page)]


def rows_in_table(page):
    return list(map(as_counts, page.locator("#rows td.counts").all_text_contents()))


def ticks(page, axis):
    """Return (value, pixel) for each label of an axis, once the map is drawn."""
    page.locator("#map[aria-busy=false]").wait_for()
    return page.locator(f"#{axis}-ticks span").evaluate_all(
        """(labels, axis) => labels.map((label) => {
            const box = label.getBoundingClientRect();
            const middle = axis === "x" ? box.x + box.width / 2 : box.y + box.height / 2;
            return [Number(label.textContent.replace("−", "-")), middle];
        })""",
        axis,
    )


def pixel_of(page, origin, width):
    """Return where bins of the paper's sample are on the screen."""
    across, up = ticks(page, "x"), ticks(page, "y")
    if page.input_value("#view") == "plane":
        return _along(across, origin), _along(up, width)
    reciprocal = [(1 / value, pixel) for value, pixel in up]
    return _along(across, (origin - LOW) / width), _along(reciprocal, 1 / width)


def color_at(page, x, y):
    page.locator("#map[aria-busy=false]").wait_for()
    red, green, blue, _ = page.locator("#map").evaluate(
        """(map, [x, y]) => {
            const box = map.getBoundingClientRect();
            return [...map.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data];
        }""",
        [x, y],
    )
    return f"#{red:02x}{green:02x}{blue:02x}"


def _along(marks, value):
    (first, start), *_, (last, end) = marks
    return start + (end - start) * (value - first) / (last - first)
