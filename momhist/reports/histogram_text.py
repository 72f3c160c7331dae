"""One histogram on a page: its bars, its bins, and its moments beside the sample's."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from momhist import formatting
from momhist.optima.heights import bars_of, drawn_edges, is_for_moments
from momhist.reports.bin_text import BinText, float_edges, time_unit
from momhist.reports.terminal import ACCENT, INDENT, LEAST_ROOM, Field, TextReport
from momhist.shapes.histogram import Histogram

LONGEST_BAR = 40


def draw(page: TextReport, histogram: Histogram, heights: Mapping[str, Sequence[str]]) -> None:
    """Print the bars, then the origin and the width."""
    printed = BinText(histogram)
    if is_for_moments(histogram):
        sides = ("Above", "Up to") if printed.right_closed else ("From", "Below")
        # The edges are the result here. If they lie on whole values, "5 to 6" needs its name, "5".
        is_on_values = drawn_edges(histogram) != list(histogram.exact_edges)
        names = {"Values": histogram.labels} if is_on_values else {}
        draw_bars(page, sides, printed.edges, histogram.counts, heights, names)
    else:
        draw_classes(page, histogram, heights)
    if histogram.width is not None:
        page.blank()
        rows = [("Origin", printed.origin), ("Width", printed.width)]
        page.table([Field("", "<"), Field("", "<")], rows)


def draw_classes(
    page: TextReport, histogram: Histogram, heights: Mapping[str, Sequence[str]]
) -> None:
    """Print a row for each class: its label, its count, its heights and a bar."""
    bars, counts = bars_of(histogram), histogram.counts
    fields = [Field("Values"), Field(_title(counts)), *map(Field, heights)]
    columns = map(_aligned, [list(map(formatting.count, counts)), *heights.values()])
    rows = [list(row) for row in zip(histogram.labels, *columns, strict=True)]
    _with_bars(page, fields, rows, bars.heights, bars.atoms)
    if bars.widths:
        page.blank()
        page.say(f"The widths differ, so the bars show the {bars.shown}.", "dim", INDENT)


def draw_bars(
    page: TextReport,
    sides: tuple[str, str],
    edges: Sequence[str],
    counts: Sequence[int],
    heights: Mapping[str, Sequence[str]],
    names: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Print a row for each bin: its edges, headed by `sides`, its count, its heights and a bar."""
    names = names or {}
    fields = [*map(Field, sides), *(Field(name, spare=1) for name in names)]
    fields += [Field(_title(counts)), *map(Field, heights)]
    columns = map(_aligned, [list(map(formatting.count, counts)), *heights.values()])
    cells = zip(pairwise(edges), *names.values(), *columns, strict=True)
    rows = [[*ends, *more] for ends, *more in cells]
    if page.room(fields, rows) < LEAST_ROOM:  # Give each edge once.
        rows = [[row[0], *row[2:]] for row in rows] + [[rows[-1][1], *[""] * (len(fields) - 2)]]
        del fields[1]
    _with_bars(page, fields, rows, [*counts, 0], [])


def _with_bars(
    page: TextReport,
    fields: list[Field],
    rows: list[list[str]],
    lengths: Sequence[float],
    atoms: Sequence[int],
) -> None:
    room = page.room(fields, rows)
    length = min(room if room >= LEAST_ROOM // 2 else page.width - len(INDENT), LONGEST_BAR)
    most = max(size for k, size in enumerate(lengths) if k not in atoms)
    bars = [
        f"{page.tick} off the scale" if k in atoms else page.bar(size / most, length)
        for k, size in enumerate(lengths)
    ]
    page.table(
        [*fields, Field("", "<", style=ACCENT)],
        [[*row, bar] for row, bar in zip(rows, bars, strict=False)],
    )


def _title(counts: Sequence[float]) -> str:
    return "Weight" if isinstance(counts[0], float) else "Count"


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
