"""A first look at some columns, in the terminal."""

from momhist.formatting import count
from momhist.messages import printable
from momhist.optima.first_look import Look
from momhist.optima.heights import bars_of, share_heights
from momhist.problem import problem_of
from momhist.reports.histogram_text import draw_classes
from momhist.reports.terminal import ACCENT, GAP, INDENT, Field, TextReport

_SHORTEST_BAR, _LONGEST_BAR, _LONGEST_NAME = 8, 20, 20


def show_look(page: TextReport, look: Look) -> None:
    zone = look.found and problem_of(look.found).sample.zone
    page.heading(
        f"{printable(look.name, keep_invisible=True)}{f' ({zone})' * bool(zone)}: {look.size}"
    )
    if look.found and look.groups:
        _show_groups(page, look)
    elif look.found:
        draw_classes(page, look.found, {})


def _show_groups(page: TextReport, look: Look) -> None:
    """Print the groups side by side, in as many tables as the page's width asks for."""
    assert look.found is not None
    bars, labels, groups = bars_of(look.found), look.found.labels, list(look.groups.items())
    heights = {name: share_heights(counts, bars.widths) for name, counts in groups}
    most = max(h for each in heights.values() for k, h in enumerate(each) if k not in bars.atoms)
    names = {name: printable(name, keep_invisible=True)[:_LONGEST_NAME] for name, _ in groups}
    widest = max(len(text) for name, counts in groups for text in (names[name], count(sum(counts))))
    room, fixed = page.width - len(INDENT) - max(map(len, labels)), widest + 2 * len(GAP)
    across = min(max(room // (fixed + _SHORTEST_BAR), 1), len(groups))
    length = min(max(room // across - fixed - 1, 1), _LONGEST_BAR)
    for first in range(0, len(groups), across):
        fields, columns = [Field("Values")], [[*labels, "All"]]
        for name, counts in groups[first : first + across]:
            drawn = [
                page.tick * bool(height) if k in bars.atoms else page.bar(height / most, length)
                for k, height in enumerate(heights[name])
            ]
            fields += [Field(names[name]), Field("", "<", style=ACCENT)]
            columns += [list(map(count, (*counts, sum(counts)))), [*drawn, ""]]
        if first:
            page.blank()
        page.table(fields, list(zip(*columns, strict=True)))
    page.blank()
    shown = f"the {bars.shown} in" if bars.widths else "shares of"
    off = f" {page.tick} is off the scale." * bool(bars.atoms)
    page.say(f"The bars show {shown} each group.{off}", "dim", INDENT)
