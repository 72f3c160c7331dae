"""What is copied or read off the page gives the page's counts elsewhere."""

import pickle
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import momhist
from momhist.explorer import explore
from tests.momhist.cli.running import environment, run
from tests.momhist.explorer.reading import as_counts, press_each_button, shown
from tests.momhist.explorer.samples import DAYS, DURATIONS, MOMENTS, PRICES
from tests.momhist.plots.expected import WEBER

CLIPBOARD = ["clipboard-read", "clipboard-write"]
IN_JULY = MOMENTS + np.timedelta64(130, "D")  # When London's clocks are not on UTC.
CLOCKS = np.arange(30) ** 3 * np.timedelta64(3, "s")
WEIGHTS = [(7 * n) % 11 * 10**6 for n in range(30)]


class Case(NamedTuple):
    data: object
    closed: str
    in_r: list[str]  # Ways in which an R user would make it from text.
    weights: list[int] | None = None
    text: list[str] | None = None  # As a file has it, if the page is to be made by the command.


LOCAL_TIMES = 'as.POSIXct(sub("T", " ", text))'
TOKYO = pd.Series(IN_JULY).dt.tz_localize("UTC").dt.tz_convert("+09:00")
IN_TOKYO = 'as.POSIXct(substr(text, 1, 23), tz = "Etc/GMT-9")'
SAMPLES = {
    "numbers": Case(WEBER, "right", ["as.numeric(text)"]),
    "prices": Case(PRICES, "left", ["as.numeric(text)"]),
    "weighted": Case(PRICES, "left", ["as.numeric(text)"], WEIGHTS),
    "weighted dates": Case(DAYS, "right", ["as.Date(text)"], WEIGHTS),
    "dates": Case(DAYS, "left", ["as.Date(text)", "text", "as.POSIXct(text)"]),
    "dates from pandas": Case(DAYS.astype("M8[ns]"), "right", ["as.Date(text)"]),
    "times": Case(IN_JULY, "left", [LOCAL_TIMES, "text", LOCAL_TIMES[:-1] + ', tz = "UTC")']),
    "zoned times": Case(
        TOKYO,
        "left",
        ["text", 'as.POSIXct(sub("T", " ", substr(text, 1, 23)), tz = "Etc/GMT-9")'],
        text=[time.isoformat(timespec="milliseconds") for time in TOKYO],
    ),
    "zoned times from pandas": Case(TOKYO, "left", ["text", IN_TOKYO]),
    "durations": Case(DURATIONS, "left", ['as.difftime(parse_ms(text) / 1000, units = "secs")']),
    "times of day": Case(
        CLOCKS,
        "left",
        ["text", 'as.POSIXct(paste("2023-07-01", text))'],
        text=[str(np.datetime64(0, "s") + time)[11:] for time in CLOCKS],
    ),
}


# One call for all the buttons, since a trip to the browser for each would take seconds.
COPY_EACH = """async (targets) => {
    const [status, copies] = [document.getElementById("status"), []];
    for (const target of targets) {
        target.click();
        const copy = { counts: document.getElementById("counts").textContent };
        for (const button of document.querySelectorAll("#copying button")) {
            const copied = new Promise((done) =>
                new MutationObserver(done).observe(status, { childList: true }));
            button.click();
            await copied;
            copy[button.textContent] = await navigator.clipboard.readText();
        }
        copies.push(copy);
    }
    return copies;
}"""
_COPIES = {}


def html_of(case, folder):
    if case.text is None:
        analysis = momhist.analyze(case.data, 5, closed=case.closed, weights=case.weights)
        return explore(analysis).html
    (folder / "times.csv").write_text("\n".join(["time", *case.text]))
    return run("explore", folder / "times.csv", "--max-bins", 5).out


@pytest.fixture
def copies(visit, tmp_path):
    """Return the counts and the code in one language, for each button and for a row."""

    def copies(name, language):
        if name not in _COPIES:
            targets = "#jumps button[aria-disabled=false], #rows [aria-selected=true] + [id]"
            page = visit(html_of(SAMPLES[name], tmp_path), permissions=CLIPBOARD)
            _COPIES[name] = page.locator(targets).evaluate_all(COPY_EACH)
        assert len(_COPIES[name]) >= 8
        return [(as_counts(copy["counts"]), copy[language]) for copy in _COPIES[name]]

    return copies


@pytest.mark.parametrize("name", SAMPLES)
def test_each_buttons_python_runs_as_pasted_and_gives_its_counts(copies, name):
    case, found = SAMPLES[name], copies(name, "Python")
    weights = "" if case.weights is None else f", {case.weights}"
    script = [
        "import pickle, sys\nx = pickle.load(sys.stdin.buffer)",
        *(f"{code}print(*count(x{weights}).astype(int))" for _, code in found),
    ]
    printed = subprocess.check_output(
        [sys.executable, "-W", "error", "-c", "\n".join(script)],
        input=pickle.dumps(case.data),
        env=environment(TZ="Europe/London"),
    )
    assert list(map(as_counts, printed.decode().splitlines())) == [counts for counts, _ in found]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed.")
@pytest.mark.parametrize("zone", ["Europe/London", "America/New_York"])
@pytest.mark.parametrize("name", SAMPLES)
def test_each_buttons_r_runs_as_pasted_and_gives_its_counts(copies, name, zone, tmp_path):
    case, found = SAMPLES[name], copies(name, "R")
    texts = ", ".join(f'"{value}"' for value in case.text or case.data)
    weights = "" if case.weights is None else f", weights = c({str(case.weights)[1:-1]})"
    script = [
        "options(warn = 2, scipen = 99); pdf(NULL)",
        'parse_ms <- function(text) as.numeric(sub(" milliseconds", "", text))',
        f"text <- c({texts})",
        *(
            f'{code}cat(draw_hist({values}{weights})$counts, "\\n")'
            for values in case.in_r
            for _, code in found
        ),
    ]
    (tmp_path / "pasted.R").write_text("\n".join(script))
    command = ["Rscript", "--vanilla", tmp_path / "pasted.R"]
    printed = subprocess.check_output(command, text=True, env=environment(TZ=zone))
    expected = [counts for counts, _ in found] * len(case.in_r)
    assert list(map(as_counts, printed.splitlines())) == expected


def test_times_that_had_an_offset_are_said_to_be_in_utc(visit, tmp_path):
    page = visit(html_of(SAMPLES["zoned times"], tmp_path))
    assert "Times are shown in UTC." in page.inner_text("header")
    assert "origin (UTC) 2023-07-" in page.inner_text("#ring")
    assert "UTC" not in visit(html_of(SAMPLES["times"], tmp_path)).inner_text("body")


def test_a_key_copies_the_shape_that_the_mouse_shows(visit, weber_page):
    page, variables = visit(weber_page.html, permissions=CLIPBOARD), {}
    selected = shown(page)
    page.get_by_role("button", name="Python").focus()
    page.locator("#rows [aria-selected=true] + [id]").hover()
    hovered = shown(page)
    page.keyboard.press("Enter")
    page.locator("#status", has_text="Copied as Python").wait_for()
    exec(page.evaluate("navigator.clipboard.readText()"), variables)
    assert tuple(np.histogram(WEBER, variables["edges"])[0]) == shown(page) == hovered != selected


def test_copied_edges_are_the_optimums_own(visit, weber_page):
    page, variables = visit(weber_page.html, permissions=CLIPBOARD), {}
    page.get_by_role("button", name="ml", exact=True).click()
    page.get_by_role("button", name="Python").click()
    page.locator("#status", has_text="Copied as Python").wait_for()
    exec(page.evaluate("navigator.clipboard.readText()"), variables)
    counts, edges = np.histogram(WEBER, variables["edges"])
    assert tuple(counts) == (3, 0, 3, 1, 2, 3)
    full = counts[counts > 0]
    assert -full @ np.log(full / (12 * np.diff(edges)[0])) == pytest.approx(16.919819, abs=0.02)


def test_the_origin_and_width_as_read_off_the_page_give_its_counts(visit):
    page = visit(explore(momhist.analyze(PRICES, 5)).html)

    def counts_for(origin, width):
        numbers = [(Fraction(str(x)) - Fraction(origin)) // Fraction(width) for x in PRICES]
        return tuple(np.bincount(numbers))

    for label in press_each_button(page):
        bins = re.search(r"origin (\S+), width (\S+)\.$", page.inner_text("#ring")).groups()
        assert counts_for(*bins) == shown(page), label
        row = page.locator("[aria-selected=true] :is(.origin, .width)").all_inner_texts()
        assert counts_for(*row) == shown(page), label
