"""One histogram on a page: its bars, its bins, and its moments beside the sample's."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from momhist import formatting
from momhist.optima.heights import bar_heights
from momhist.reports.bin_text import BinText, float_edges, time_unit
from momhist.reports.terminal import ACCENT, INDENT, LEAST_ROOM, Field, TextReport
from momhist.shapes.histogram import Histogram

LONGEST_BAR = 40


def draw(page: TextReport, histogram: Histogram, heights: Mapping[str, Sequence[str]]) -> None:
    """Print the bars, then the origin and the width."""
    printed = BinText(histogram)
    sides = ("Above", "Up to") if printed.right_closed else ("From", "Below")
    shown, lengths = bar_heights(histogram)
    draw_bars(page, sides, printed.edges, histogram.counts, heights, lengths)
    if shown.startswith("density"):
        page.blank()
        page.say(f"The widths differ, so the bars show the {shown}.", "dim", INDENT)
    if histogram.width is None:
        return
    page.blank()
    page.table(
        [Field("", "<"), Field("", "<")], [("Origin", printed.origin), ("Width", printed.width)]
    )


def draw_bars(
    page: TextReport,
    sides: tuple[str, str],
    edges: Sequence[str],
    counts: Sequence[int],
    heights: Mapping[str, Sequence[str]],
    lengths: Sequence[float] | None = None,
) -> None:
    """Print a row for each bin: its edges, headed by `sides`, its count, its heights and a bar."""
    title = "Weight" if isinstance(counts[0], float) else "Count"
    fields = [*map(Field, sides), Field(title), *map(Field, heights)]
    columns = map(_aligned, [list(map(formatting.count, counts)), *heights.values()])
    rows = [[*ends, *more] for ends, *more in zip(pairwise(edges), *columns, strict=True)]
    if page.room(fields, rows) < LEAST_ROOM:  # Give each edge once.
        rows = [[row[0], *row[2:]] for row in rows] + [[rows[-1][1], *[""] * (len(fields) - 2)]]
        del fields[1]
    room = page.room(fields, rows)
    length = min(room if room >= LEAST_ROOM // 2 else page.width - len(INDENT), LONGEST_BAR)
    most = max(lengths or counts)
    bars = [page.bar(size / most, length) for size in (*(lengths or counts), 0)]
    page.table(
        [*fields, Field("", "<", style=ACCENT)],
        [[*row, bar] for row, bar in zip(rows, bars, strict=False)],
    )


def _aligned(numbers: Sequence[str]) -> list[str]:
    """Pad numbers on the right so that their decimal points line up."""
    tails = [len(number.lstrip("0123456789,")) for number in numbers]
    most = max(tails)
    return [number + " " * (most - tail) for number, tail in zip(numbers, tails, strict=True)]


def compare_moments(page: TextReport, histogram: Histogram) -> None:
    page.blank()
    page.table([Field("", "<"), Field("Histogram"), Field("Sample")], BinText(histogram).moments())


def add_notes(page: TextReport, histogram: Histogram, notes: Sequence[str]) -> None:
    """Print the notes, and the exact edges if floats cannot stand for them."""
    for note in notes:
        page.blank()
        page.say(note, "yellow", INDENT)
    if float_edges(histogram) is None:
        unit = time_unit(histogram)
        cause = f"Times in units of {unit}" if unit else "Floats"
        page.blank()
        page.say(f"{cause} cannot hold these edges. They are exactly:", "yellow", INDENT)
        for edge in histogram.exact_edges:
            page.say(str(edge), indent=INDENT)
