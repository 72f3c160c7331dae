"""Runs as the cells of a table: medians, and ratios with their spread."""

from statistics import median

from benchmarks.trials import Run, Runs

Row = tuple[str, str, str, str]
"""The work, our figures, the other side's, and their ratio."""


def typical(runs: Runs) -> float:
    return median(run.seconds for run in runs)


def scaled(runs: Runs, count: int) -> Runs:
    """Return what these runs would take, at their own rates, to make `count` things."""
    return [Run(run.seconds * count / run.count, count) for run in runs]


def seconds(runs: Runs) -> str:
    value = typical(runs)
    if value < 1e-3:
        return f"{value * 1e6:.3g} µs"
    return f"{value:,.0f} s" if value >= 100 else f"{value:.3g} s"


def cost(runs: Runs) -> str:
    return f"{seconds(runs)}, {runs[0].peak_bytes / 1e6:,.0f} MB"


def ratio(above: Runs, below: Runs) -> str:
    """Spell the median of each round's ratio of seconds, then the least and the greatest."""
    ratios = [a.seconds / b.seconds for a, b in zip(above, below, strict=True)]
    middle = median(ratios)
    form = ",.0f" if middle >= 10 else ".2f"
    return f"{middle:{form}}× ({min(ratios):{form}}–{max(ratios):{form}})"


def longer(work: str, ours: Runs, other: str, theirs: Runs) -> Row:
    """Return the row for work that is expected to take longer than the other side's."""
    return work, seconds(ours), f"{other}: {seconds(theirs)}", f"{ratio(ours, theirs)} the time"


def faster(work: str, ours: Runs, other: str, theirs: Runs) -> Row:
    """Return the row for work that is expected to take less time than the other side's."""
    return work, seconds(ours), f"{other}: {seconds(theirs)}", f"{ratio(theirs, ours)} as fast"


def require_equal(ours: Runs, theirs: Runs) -> None:
    made, expected = ours[0].count, theirs[0].count
    if made != expected:
        raise SystemExit(f"The two sides did not do the same work: {made:,} against {expected:,}.")
