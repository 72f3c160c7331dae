"""A name for each class of dates, by their own clock: "March 2024" or "4–10 March 2024"."""

from itertools import pairwise
from typing import Any

import numpy as np

from momhist import formatting
from momhist.samples.calendar import ticks_per_month
from momhist.samples.units import show_exact_place
from momhist.samples.zones import DAY
from momhist.shapes.class_limits import Classes

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def whole_periods(classes: Classes) -> Any:
    """Return where each class starts, in years, months or days; None if some start within a day."""
    dtype, limits = classes.sample.distinct.dtype, classes.limits
    if dtype.kind != "M" or (classes.sample.mirrored and not limits):
        return None
    month = ticks_per_month(dtype)
    unit = month or DAY * classes.clock.second
    places = limits.starts if limits else classes.walls
    if not limits and classes.sample.zone:  # Where the clocks skip midnight, a day starts at 1:00.
        midnights = [round(wall / unit) * unit for wall in places]
        pairs = zip(classes.edges, midnights, places, strict=True)
        places = [day if edge in classes.clock.instants(day) else wall for edge, day, wall in pairs]
    if any(place != round(place / unit) * unit for place in classes.inner(places)):
        return None
    numbers = [int(round(place / unit)) for place in places]  # noqa: RUF046
    if not limits and classes.holds_both_ends and not classes.is_open[1]:
        return None  # The last class has the first instant of another period.
    starts = np.array(numbers).astype("M8[M]" if month else "M8[D]")
    inner = classes.inner(starts)
    return starts.astype(
        next(t for t in ("M8[Y]", "M8[M]", "M8[D]") if (inner.astype(t) == inner).all())
    )


def date_labels(classes: Classes) -> list[str]:
    below, above = classes.is_open
    if (starts := whole_periods(classes)) is not None:
        inner = classes.inner(starts)
        labels = [_span(_parts(start), _parts(stop - 1)) for start, stop in pairwise(inner)]
        first, last = (" ".join(_parts(start)) for start in inner[[0, -1]])
        return [f"before {first}"] * below + labels + [f"{last} or later"] * above
    moments = _moments(classes)
    labels = [
        f"{day}, {time}–{end}"
        if day == until or (end == "00:00" and is_next)
        else f"{day}, {time} to {until}, {end}"
        for (day, time, _), (until, end, is_next) in pairwise(moments)
    ]
    first, last = (f"{day}, {time}" for day, time, _ in (moments[0], moments[-1]))
    if classes.sample.mirrored:
        labels = [f"after {label}" for label in labels]
        if classes.holds_both_ends and not below:
            labels[0] = labels[0].removeprefix("after ")
        return [f"{first} or earlier"] * below + labels + [f"after {last}"] * above
    return [f"before {first}"] * below + labels + [f"{last} or later"] * above


def _moments(classes: Classes) -> list[tuple[str, str, bool]]:
    """Return each edge's date and time, and whether the edge before it is on the day before."""
    clock, edges = classes.clock, classes.inner(classes.edges)
    walls = np.array([show_exact_place(classes.sample, x) for x in classes.inner(classes.walls)])
    days = walls.astype("M8[D]")
    times = [text.partition(" ")[2] or "00:00" for text in formatting.times(walls)]
    if classes.sample.zone:  # Say which is meant of an hour that the clocks repeat.
        twice = [len(clock.instants(round(clock.wall(edge)))) > 1 for edge in edges]
        names = (f" {clock.name_at(round(e))}" * t for e, t in zip(edges, twice, strict=True))
        times = [time + name for time, name in zip(times, names, strict=True)]
    is_next = np.append(False, np.diff(days.astype(np.int64)) == 1).tolist()
    return list(zip((" ".join(_parts(day)) for day in days), times, is_next, strict=True))


def _parts(period: np.datetime64) -> list[str]:
    """Return such as ["5", "March", "2024"], or only the last one or two for a year or a month."""
    text = str(period)
    year, *rest = text.removeprefix("-").split("-")
    names = [_MONTHS[int(part) - 1] for part in rest[:1]] + [str(int(part)) for part in rest[1:]]
    return [*names[::-1], "−" * text.startswith("-") + str(int(year))]


def _span(first: list[str], last: list[str]) -> str:
    """What the two ends share is said once."""
    while first and first[-1] == last[len(first) - 1]:
        first = first[:-1]
    dash = " to " if len(first) > 1 else "–"
    return (" ".join(first) + dash) * bool(first) + " ".join(last)
