"""What is copied or read off the page gives the page's counts elsewhere."""

import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import momhist
from momhist.explorer import explore
from tests.momhist.explorer.reading import as_counts, press_each_button, shown
from tests.momhist.explorer.samples import DAYS, DURATIONS, MOMENTS, PRICES
from tests.momhist.plots.expected import WEBER

CLIPBOARD = ["clipboard-read", "clipboard-write"]
# Each sample, its closed side, and how an R user would make it from text.
SAMPLES = {
    "numbers": (WEBER, "right", "as.numeric(text)"),
    "prices": (PRICES, "left", "as.numeric(text)"),
    "dates": (DAYS, "left", "as.Date(text)"),
    "dates from pandas": (DAYS.astype("M8[ns]"), "right", "as.Date(text)"),
    "times": (MOMENTS, "left", 'as.POSIXct(sub("T", " ", text), tz = "UTC")'),
    "durations": (DURATIONS, "left", 'as.difftime(parse_ms(text) / 1000, units = "secs")'),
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


def counts_in_python(code, data):
    """Run the code with nothing defined, and then the call that its comment advises."""
    variables = {}
    exec(code, variables)
    call = code.split("Count your data with ")[1]
    found = eval(call, {"numpy": np, "pandas": pd, "x": data, "edges": variables["edges"]})
    return tuple(found[0] if isinstance(found, tuple) else found.value_counts())


@pytest.fixture
def copies(visit):
    """Return the counts and the code in one language, for each button and for a row."""

    def copies(name, language):
        if name not in _COPIES:
            data, closed, _ = SAMPLES[name]
            html = explore(momhist.analyze(data, 5, closed=closed)).html
            targets = "#jumps button[aria-disabled=false], #rows [aria-selected=true] + [id]"
            page = visit(html, permissions=CLIPBOARD)
            _COPIES[name] = page.locator(targets).evaluate_all(COPY_EACH)
        assert len(_COPIES[name]) >= 10
        return [(as_counts(copy["counts"]), copy[language]) for copy in _COPIES[name]]

    return copies


@pytest.mark.parametrize("name", SAMPLES)
def test_each_buttons_python_runs_as_pasted_and_gives_its_counts(copies, name):
    for counts, code in copies(name, "Python"):
        assert counts_in_python(code, SAMPLES[name][0]) == counts


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed.")
@pytest.mark.parametrize("name", SAMPLES)
def test_each_buttons_r_runs_as_pasted_and_gives_its_counts(copies, name, tmp_path):
    data, _, reader = SAMPLES[name]
    found, texts = copies(name, "R"), ", ".join(f'"{value}"' for value in data)
    script = [
        'options(warn = 2); pdf(NULL); Sys.setenv(TZ = "America/New_York")',
        'parse_ms <- function(text) as.numeric(sub(" milliseconds", "", text))',
        f"text <- c({texts}); values <- {reader}",
        *(f'{code}cat(draw_hist(values)$counts, "\\n")' for _, code in found),
    ]
    (tmp_path / "pasted.R").write_text("\n".join(script))
    printed = subprocess.check_output(["Rscript", "--vanilla", tmp_path / "pasted.R"], text=True)
    assert list(map(as_counts, printed.splitlines())) == [counts for counts, _ in found]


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
