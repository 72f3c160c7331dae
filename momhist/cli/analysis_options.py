"""The options of an analysis that the commands share.

A command that lists shapes takes `options: AnalysisOptions = DEFAULT_OPTIONS` and calls
`options.analyze(column)`. One that needs only a few options uses the annotations.
"""

import math
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Group, Parameter

import momhist
from arrangement.runtime.cluster import connected
from momhist.errors import InputError

if TYPE_CHECKING:
    from momhist import Analysis, Column, Estimate

METHOD = Group("Bins and moments", sort_key=2)
OUTPUT = Group("Output", sort_key=3)
RUNNING = Group("Large jobs", sort_key=4)

MaxBins = Annotated[
    int | None,
    Parameter(
        group=METHOD,
        help="The most bins; by default twice the cube root of n, at least 6. For the rule auto, "
        "500; for adaptive, pretty or a tolerance, 100.",
    ),
]
Closed = Annotated[
    Literal["left", "right"],
    Parameter(group=METHOD, help="The end of a bin that holds a value on the edge."),
]
Variance = Annotated[
    Literal["frequency", "density"],
    Parameter(group=METHOD, help="Match the variance of the bins' midpoints, or of the density."),
]
Skewness = Annotated[
    Literal["gamma", "fisher-pearson"],
    Parameter(group=METHOD, help="Report skewness as g1 or the adjusted G1. Ranks are the same."),
]
Range = Annotated[
    tuple[str, str] | None,
    Parameter(
        group=METHOD,
        negative=(),
        allow_leading_hyphen=True,
        help="Bin only the values from a low to a high end, such as 0 100; none for an open end.",
    ),
]
Scale = Annotated[
    Literal["linear", "log"] | None,
    Parameter(group=METHOD, help="log for bins on a log scale, with auto, adaptive or pretty."),
]
Tolerance = Annotated[
    float | None,
    Parameter(
        group=METHOD,
        help="For mom: round bins whose mean and standard deviation are off by at most this share "
        "of the standard deviation, such as 0.01.",
    ),
]
Overflow = Annotated[
    bool,
    Parameter(
        group=METHOD,
        negative=(),
        show_default=False,
        help="Pool the values beyond --range, or else the sparse tails, in open classes. For auto, "
        "adaptive or pretty.",
    ),
]
Zone = Annotated[
    str | None,
    Parameter(
        group=METHOD,
        allow_leading_hyphen=True,
        help="Bin and label times by this zone's clock, such as Europe/Paris or +05:30. Times "
        "without an offset are taken to be in UTC.",
    ),
]
Workers = Annotated[
    int | None, Parameter(group=RUNNING, help="How many threads; by default one for each core.")
]
MaxShapes = Annotated[
    str | None,
    Parameter(group=RUNNING, help="The most shapes to go through, such as 5e9; none for no limit."),
]
OutputPath = Annotated[
    Path | None,
    Parameter(name=("--output", "-o"), group=OUTPUT, help="Write this file, whole or not at all."),
]
Switch = Annotated[bool, Parameter(group=OUTPUT, negative=(), show_default=False)]

LONG_RUN_SECONDS = 1.0

_NUMBER = r"(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?"
_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ][\d:.]+)?)?")
_BYTES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


@Parameter(name="*", negative=())
@dataclass(frozen=True, kw_only=True)
class AnalysisOptions:
    """Which shapes to list, and how to run the job.

    Parameters
    ----------
    min_bins
        The fewest bins. Equal to --max-bins, it asks for exactly that many.
    delta
        Allow widths only up to the range plus this number or duration.
    scheduler
        Run on the dask.distributed cluster at this address.
    max_memory
        Refuse a job that needs more memory, such as 16GB; none for no limit.
    """

    max_bins: MaxBins = None
    min_bins: Annotated[int, Parameter(group=METHOD)] = 1
    variance: Variance = "frequency"
    skewness: Skewness = "gamma"
    closed: Closed = "left"
    delta: Annotated[str | None, Parameter(group=METHOD)] = None
    workers: Workers = None
    scheduler: Annotated[str | None, Parameter(group=RUNNING)] = None
    max_shapes: MaxShapes = None
    max_memory: Annotated[str | None, Parameter(group=RUNNING)] = None

    def estimate(self, column: "Column", keep: str = "ABCDE") -> "Estimate":
        forecast: Estimate = momhist.estimate(
            column, self.max_bins, min_bins=self.min_bins, keep=keep, workers=self.workers
        )
        return forecast

    def analyze(self, column: "Column", keep: str = "ABCDE") -> "Analysis":
        """Run `momhist.analyze`, with a progress bar if it is long and someone is watching."""
        progress = sys.stderr.isatty() and self.estimate(column, keep).seconds > LONG_RUN_SECONDS
        memory = limit("max_memory", self.max_memory)
        with self.keywords(column) as keywords:
            return momhist.analyze(column, keep=keep, progress=progress, **keywords, **memory)

    @contextmanager
    def keywords(self, column: "Column") -> Iterator[dict[str, Any]]:
        """Yield what `momhist.analyze` and `momhist.stream` both take, while a cluster is held."""
        keywords = {
            "max_bins": self.max_bins,
            "min_bins": self.min_bins,
            "variance": self.variance,
            "skewness": self.skewness,
            "closed": self.closed,
            "delta": None if self.delta is None else length("--delta", self.delta, column),
            "workers": self.workers,
            **limit("max_shapes", self.max_shapes),
        }
        if self.scheduler is None:
            yield keywords
        else:
            with connected(self.scheduler, InputError) as client:
                yield {**keywords, "executor": client}


DEFAULT_OPTIONS = AnalysisOptions()


def in_zone(column: "Column", name: str | None, must_apply: bool = True) -> "Column":
    """Return the column with a typed --zone. Only times of day have one."""
    import numpy as np

    from momhist.samples.zones import zone_named

    if name is None:
        return column
    zone, dtype = zone_named(name), column.values.dtype
    if dtype.kind == "M" and np.datetime_data(dtype)[0] not in ("Y", "M", "W", "D"):
        values = column.values + np.timedelta64(0, "s")  # An offset need not be whole hours.
        return replace(column, values=values, zone=zone)
    if must_apply:
        raise InputError("--zone is for dates with a time of day, and this column has none.")
    return column


def length(flag: str, text: str, column: "Column") -> Any:
    """Return a typed length as the library takes it: exact text, or a duration for times."""
    from momhist.samples.calendar import parse_duration

    if column.values.dtype.kind not in "mM":
        return text
    if (duration := parse_duration(text)) is None:
        raise InputError(
            f"The data are times, so {flag} takes a duration such as 30s, 15min, 1.5h, 1d or 2w, "
            f"not {text!r:.60}."
        )
    return duration


def place(flag: str, text: str, column: "Column") -> Any:
    """Return a typed point of the axis as the library takes it: exact text, or a time."""
    import numpy as np

    kind = column.values.dtype.kind
    if kind == "m":
        size = length(flag, "0s" if text == "0" else text.removeprefix("-"), column)
        return -size if text.startswith("-") else size
    if kind != "M":
        return text
    try:
        if _ISO_DATE.fullmatch(text):  # numpy would read 5 as a year.
            moment = np.datetime64(text)
            return moment.astype("M8[us]").item() if column.zone and ":" in text else moment
    except ValueError:
        pass
    raise InputError(
        f"The data are dates, so {flag} takes one such as 2024-03-01 or 2024-03-01T12:00, "
        f"not {text!r:.60}."
    )


def allowed_range(texts: tuple[str, str] | None, column: "Column") -> Any:
    """Return a typed --range as the library takes it."""
    if texts is None:
        return None
    return [None if text.lower() == "none" else place("--range", text, column) for text in texts]


def allowed_step(text: str, column: "Column") -> Any:
    """Return a typed --step as the library takes it."""
    words = {"auto": "auto", "none": None}
    return words[text.lower()] if text.lower() in words else length("--step", text, column)


def chosen_format(typed: str | None, output: Path | None, offered: tuple[str, ...]) -> str:
    """Return the --format typed, or else the one that the name of the output implies."""
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if typed or suffix not in ("csv", "json"):
        return typed or "text"
    if suffix not in offered:
        raise InputError(f"This command writes no {suffix.upper()}. Give -o another name.")
    return suffix


def limit(name: str, text: str | None) -> dict[str, Any]:
    """Return a typed limit as a keyword argument; none at all if the default is to hold."""
    if text is None:
        return {}
    word = re.sub(r"[\s_]|,(?=\d{3})", "", text).lower()
    if word == "none":
        return {name: None}
    is_memory = name == "max_memory"
    match = re.fullmatch(rf"({_NUMBER})" + ("([kmgt]?)b?" if is_memory else "()"), word)
    if not match or not 0 < float(match[1]) < math.inf:
        example = "a size such as 16GB" if is_memory else "a number such as 5e9"
        raise InputError(f"--{name.replace('_', '-')} takes {example}, or none, not {text!r:.60}.")
    return {name: float(match[1]) * _BYTES[match[2]]}
