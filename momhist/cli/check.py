"""`momhist check`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Group, Parameter

import momhist
from momhist.cli.analysis_options import (
    METHOD,
    OUTPUT,
    RUNNING,
    Closed,
    OutputPath,
    Skewness,
    Variance,
    Workers,
    chosen_format,
    length,
    limit,
    place,
)
from momhist.cli.messages import with_flags
from momhist.cli.output import console, text_output
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError

if TYPE_CHECKING:
    from momhist import Column

Typed = Annotated[
    str | None, Parameter(group=Group("Your bins", sort_key=0), allow_leading_hyphen=True)
]


def check(
    source: Source = NO_SOURCE,
    *,
    origin: Typed = None,
    width: Typed = None,
    edges: Typed = None,
    max_bins: Annotated[int | None, Parameter(group=METHOD)] = None,
    variance: Variance = "frequency",
    skewness: Skewness = "gamma",
    closed: Closed = "left",
    format: Annotated[Literal["text", "json"] | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
    workers: Workers = None,
    max_shapes: Annotated[str | None, Parameter(group=RUNNING)] = None,
) -> None:
    """Say how far your own histogram can be trusted.

    Gives its shape, class and rank, and how far its bins can move before a count changes.

    Examples:

    ```
    momhist check --example faithful --origin 1.5 --width 0.5
    momhist check data.csv --column depth --edges 0,10,20,30,40
    ```

    Parameters
    ----------
    origin
        Any one edge of the bins: a number, a date such as 2024-03-01, or a duration.
    width
        Their width: a number, or a duration such as 7d.
    edges
        Or all the edges, separated by commas. As in numpy, values beyond them are left out.
    max_bins
        Rank among shapes of at most this many bins, or of your own number if that is more.
    format
        By default what the -o name ends in, or else text.
    max_shapes
        Leave out the rank if it takes more shapes than this, by default 2e8; none for no limit.
    """
    from momhist.cli.formats import write_json
    from momhist.reports.check_report import check_document, show_check
    from momhist.reports.terminal import TextReport

    if (origin is None) != (width is None) or (origin is None) == (edges is None):
        raise InputError("Say which bins to check: give --origin and --width, or only --edges.")
    form = chosen_format(format, output, ("json",))
    with text_output(output, source=source.path) as file:
        column = source.load()
        found = momhist.check(
            column,
            None if origin is None else place("--origin", origin, column),
            None if width is None else length("--width", width, column),
            edges=None if edges is None else _places(edges, column),
            max_bins=max_bins,
            variance=variance,
            skewness=skewness,
            closed=closed,
            workers=workers,
            progress=sys.stderr.isatty(),
            **limit("max_shapes", max_shapes),
        )
        notes = list(map(with_flags, found.notes))
        if form == "json":
            write_json(file, check_document(found, notes))
        else:
            show_check(TextReport(console(file)), found, source.caption(column), notes)


def _places(text: str, column: "Column") -> list[Any]:
    """Read a list of edges, which may be pasted as Python or numpy prints one."""
    words = text.strip("[]() \n").split("," if "," in text else None)
    return [place("--edges", word.strip(), column) for word in words]
