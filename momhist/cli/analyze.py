"""`momhist analyze`."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Literal, TextIO, TypeVar

from cyclopts import Parameter

import momhist
from momhist.cli.analysis_options import (
    DEFAULT_OPTIONS,
    OUTPUT,
    RUNNING,
    AnalysisOptions,
    OutputPath,
    Switch,
    chosen_format,
)
from momhist.cli.messages import with_flags
from momhist.cli.output import console, tell, text_output
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError

if TYPE_CHECKING:
    from momhist import Analysis, Batch, Column

Item = TypeVar("Item")
Format = Literal["text", "csv", "json", "matrix"]
JobSwitch = Annotated[bool, Parameter(group=RUNNING, negative=(), show_default=False)]

MANY_SHAPES = 2000  # About a second of exact arithmetic, which --exact and the matrix need.


def analyze(
    source: Source = NO_SOURCE,
    *,
    options: AnalysisOptions = DEFAULT_OPTIONS,
    format: Annotated[Format | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
    all: Switch = False,
    keep: Annotated[str | None, Parameter(group=OUTPUT)] = None,
    same_sign: Switch = False,
    exact: Switch = False,
    estimate: JobSwitch = False,
    stream: JobSwitch = False,
) -> None:
    """List every histogram shape of a sample, and recommend one.

    Examples:

    ```
    momhist analyze --example weber
    momhist analyze data.csv --column depth --max-bins 12
    momhist analyze data.csv --keep E --format json -o shapes.json
    ```

    Parameters
    ----------
    format
        By default what the -o name ends in, or else text. matrix lists each shape's counts and
        the exact corners of its level set.
    all
        Do not cut the tables short.
    keep
        The classes to list, such as DE. By default BCDE in text, and otherwise all.
    same_sign
        List only the shapes whose skewness has the sign of the sample's.
    exact
        Add each shape's exact edges and level set to CSV and JSON.
    estimate
        Only forecast the shapes, time and memory.
    stream
        Write CSV as the shapes are found, without holding them: unsorted, with no ranks or edges.
    """
    form = chosen_format(format or ("csv" if stream else None), output, ("csv", "json"))
    if stream and (form != "csv" or same_sign or exact or estimate):
        raise InputError(
            "--stream writes plain CSV. Leave out --format, --same-sign, --exact and --estimate."
        )
    if estimate and form == "matrix":
        raise InputError("An estimate has no matrix. Leave out --format or --estimate.")
    if keep is None:
        keep = "BCDE" if form == "text" else "ABCDE"

    with text_output(output, source=source.path) as file:
        column = source.load()
        if estimate:
            _write_estimate(file, form, column, options, keep)
        elif stream:
            _write_stream(file, column, options, keep)
        elif form == "text":
            from momhist.reports.analysis_text import show_analysis
            from momhist.reports.terminal import TextReport

            analysis = options.analyze(column, keep)
            page, title = TextReport(console(file)), source.caption(column)
            show_analysis(page, analysis, title, _notes(analysis), same_sign, whole=all)
        else:
            _write_shapes(file, form, options.analyze(column, keep), same_sign, exact)


def _notes(analysis: "Analysis") -> list[str]:
    return list(map(with_flags, analysis.notes))


def _write_shapes(
    file: TextIO, format: str, analysis: "Analysis", same_sign: bool, exact: bool
) -> None:
    from momhist.analysis.running import progress_bar
    from momhist.cli.formats import write_csv, write_json
    from momhist.reports.records import ShapeRecorder, matrix_lines

    chosen, recorder = analysis.select(same_sign=same_sign), ShapeRecorder(analysis, tell)
    show = _is_watched(file) and len(chosen) > MANY_SHAPES
    with progress_bar(show, "Writing shapes", len(chosen)) as advance:

        def counted(shapes: Iterable[Item]) -> Iterator[Item]:
            for shape in shapes:
                advance(1)
                yield shape

        records = counted(recorder.shapes(chosen, exact))
        if format == "json":
            write_json(file, recorder.document(records, _notes(analysis), exact))
        elif format == "csv":
            write_csv(file, recorder.rows(records, exact))
        else:
            file.writelines(matrix_lines(counted(chosen)))


def _write_stream(file: TextIO, column: "Column", options: AnalysisOptions, keep: str) -> None:
    from momhist.analysis.running import progress_bar
    from momhist.cli.formats import write_csv
    from momhist.reports.records import streamed_rows

    # Only the number of all shapes can be foreseen, not that of some classes.
    show = _is_watched(file)
    total = options.estimate(column).shapes if show and len(set(keep.upper())) == 5 else None
    with options.keywords(column) as keywords:
        batches = momhist.stream(column, keep=keep, **keywords)
        with progress_bar(show, "Writing shapes", total) as advance:

            def counted(batches: Iterable["Batch"]) -> Iterator["Batch"]:
                for batch in batches:
                    yield batch
                    advance(len(batch.bins))

            write_csv(file, streamed_rows(counted(batches)))


def _write_estimate(
    file: TextIO, format: str, column: "Column", options: AnalysisOptions, keep: str
) -> None:
    from momhist.cli.formats import write_csv, write_json
    from momhist.reports.records import FORMAT_VERSION

    forecast = options.estimate(column, keep)
    if format == "json":
        write_json(file, {"format_version": FORMAT_VERSION, **forecast._asdict()})
    elif format == "csv":
        write_csv(file, [forecast._fields, forecast])
    else:
        print(f"This would take {forecast}.", file=file)


def _is_watched(file: TextIO) -> bool:
    """Say whether a progress bar would be seen, and would not run into the results."""
    return sys.stderr.isatty() and not file.isatty()
