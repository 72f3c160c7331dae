"""`momhist explore`."""

import io
import sys
from typing import Annotated

from cyclopts import Parameter

from momhist.cli.analysis_options import (
    DEFAULT_OPTIONS,
    METHOD,
    OUTPUT,
    AnalysisOptions,
    OutputPath,
    allowed_step,
)
from momhist.cli.output import text_output
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError


def explore(
    source: Source = NO_SOURCE,
    *,
    options: AnalysisOptions = DEFAULT_OPTIONS,
    step: Annotated[str, Parameter(group=METHOD)] = "auto",
    output: OutputPath = None,
    keep: Annotated[str, Parameter(group=OUTPUT)] = "ABCDE",
    limit: Annotated[int, Parameter(group=OUTPUT)] = 50_000,
) -> None:
    """Write one HTML page on which to move the bins by hand. It needs no server and no network.

    Examples:

    ```
    momhist explore --example weber -o weber.html
    momhist explore data.csv --column depth --max-bins 12 -o depth.html
    ```

    Parameters
    ----------
    step
        The bins that the rules' optima may use, as for momhist bins.
    keep
        The classes to show, such as DE.
    limit
        The most shapes to show. If there are more, it takes the best classes and ranks.
    """
    with text_output(output, source=source.path) as file:
        if file.isatty():
            raise InputError("The page is for a browser, not a terminal. Add -o page.html.")
        if isinstance(file, io.TextIOWrapper):
            # The page declares UTF-8, but on Windows `>` would get the local code page.
            file.reconfigure(encoding="utf-8", errors="replace")
        from momhist import explorer
        from momhist.reading.cells.dates import IN_UTC
        from momhist.validation import whole_number

        column, limit = source.load(), whole_number("limit", limit)
        allowed = allowed_step(step, column)
        page = explorer.page_of(
            options.analyze(column, keep),
            name=source.title(column),
            rules=None,
            step=allowed,
            limit=limit,
            progress=sys.stderr.isatty(),
            is_zoned=IN_UTC in column.notes,
        )
        file.write(page.html)
