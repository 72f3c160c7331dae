"""`momhist modes`."""

import sys
from typing import Annotated, Literal

from cyclopts import Parameter

import momhist
from momhist.cli.analysis_options import (
    METHOD,
    OUTPUT,
    Closed,
    MaxBins,
    MaxShapes,
    OutputPath,
    Workers,
    chosen_format,
    limit,
)
from momhist.cli.output import console, tell, text_output
from momhist.cli.source import NO_SOURCE, Source


def modes(
    source: Source = NO_SOURCE,
    *,
    max_bins: MaxBins = None,
    min_bins: Annotated[int, Parameter(group=METHOD)] = 1,
    closed: Closed = "left",
    format: Annotated[Literal["text", "json"] | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
    workers: Workers = None,
    max_shapes: MaxShapes = None,
) -> None:
    """Count the peaks that different bins show.

    For each number of bins: how many shapes have one mode, two or more, with bins that show the
    fewest and the most. This describes the binning, and is no test of significance.

    Examples:

    ```
    momhist modes --example faithful
    momhist modes data.csv --column depth --min-bins 5 --max-bins 12
    ```

    Parameters
    ----------
    min_bins
        The fewest bins.
    format
        By default what the -o name ends in, or else text.
    """
    from momhist.cli.formats import write_json
    from momhist.reports.modes_report import modes_document, show_modes
    from momhist.reports.terminal import TextReport

    form = chosen_format(format, output, ("json",))
    with text_output(output, source=source.path) as file:
        column = source.load()
        found = momhist.modes(
            column,
            max_bins,
            min_bins=min_bins,
            closed=closed,
            workers=workers,
            progress=sys.stderr.isatty(),
            **limit("max_shapes", max_shapes),
        )
        if form == "json":
            write_json(file, modes_document(found, tell))
        else:
            show_modes(TextReport(console(file)), found, source.caption(column))
