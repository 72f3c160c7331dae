"""`momhist bins`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal, cast

from cyclopts import Parameter

import momhist
from momhist.cli.analysis_options import (
    METHOD,
    OUTPUT,
    Closed,
    MaxBins,
    MaxShapes,
    OutputPath,
    Overflow,
    Range,
    Scale,
    Switch,
    Tolerance,
    Workers,
    Zone,
    allowed_range,
    allowed_step,
    chosen_format,
    in_zone,
    limit,
)
from momhist.cli.messages import told_warnings, with_flags
from momhist.cli.output import console, tell, text_output
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError

if TYPE_CHECKING:
    from momhist.aliases import RuleName


def bins(
    source: Source = NO_SOURCE,
    *,
    rule: Annotated[str, Parameter(group=METHOD)] = "mom",
    max_bins: MaxBins = None,
    min_bins: Annotated[int, Parameter(group=METHOD)] = 1,
    range: Range = None,
    step: Annotated[str, Parameter(group=METHOD)] = "auto",
    overflow: Overflow = False,
    zone: Zone = None,
    scale: Scale = None,
    tolerance: Tolerance = None,
    closed: Closed = "left",
    format: Annotated[Literal["text", "csv", "json"] | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
    top: Annotated[int, Parameter(group=OUTPUT)] = 1,
    density: Switch = False,
    relative: Switch = False,
    round: Switch = False,
    workers: Workers = None,
    max_shapes: MaxShapes = None,
) -> None:
    """Choose the bins by a rule.

    Examples:

    ```
    momhist bins --example faithful --rule auto
    momhist bins --example faithful --rule pretty --overflow
    momhist bins --example faithful --tolerance 0.01
    momhist bins data.csv --column depth --rule knuth --step 0.5
    momhist bins data.csv --rule ucv --top 5 --format json
    ```

    Parameters
    ----------
    rule
        auto or adaptive to see the distribution, in equal or unequal bins; pretty to publish it, or
        for error bars and tests; mom to keep its moments; or the exact optimum of ucv, shimazaki,
        ml, aic, bic, br or knuth.
    min_bins
        The fewest bins. Equal to --max-bins, it asks for exactly that many.
    step
        Choose among bins on multiples of this number or duration, such as 15min or month. none
        allows any bins, and auto follows the grid of rounded data.
    format
        By default what the -o name ends in, or else text.
    top
        List this many of the best.
    density
        Add heights whose area is 1.
    relative
        Add heights whose sum is 1.
    round
        Give the origin and width with the fewest digits that keep the counts.
    """
    from momhist.cli.formats import write_csv, write_json
    from momhist.reports.optimum_report import OptimumReport
    from momhist.reports.records import Recorder
    from momhist.reports.terminal import TextReport

    if density and relative:
        raise InputError("There can be only one kind of height. Give --density or --relative.")
    form = chosen_format(format, output, ("csv", "json"))
    with text_output(output, source=source.path) as file, told_warnings():
        column = in_zone(source.load(), zone)
        found = momhist.optimize(
            column,
            cast("RuleName", rule),  # The library checks it.
            max_bins,
            allowed_step(step, column),
            top=top,
            min_bins=min_bins,
            range=allowed_range(range, column),
            overflow=overflow,
            scale=scale or "linear",
            tolerance=tolerance,
            closed=closed,
            workers=workers,
            progress=sys.stderr.isatty(),
            **limit("max_shapes", max_shapes),
        )
        if round:
            found.rounded()  # It warns, here and only here, if it moves the moments.
        notes = list(map(with_flags, found.notes))
        heights: Any = "density" if density else "relative" if relative else None
        report = OptimumReport(found, notes, heights, round, column.weights, overflow or bool(zone))
        if form == "text":
            report.show(TextReport(console(file)), source.caption(column))
        elif form == "json":
            write_json(file, report.document(Recorder(tell), column.missing))
        else:
            for note in notes:
                tell(note)
            write_csv(file, report.rows(Recorder(tell)))
