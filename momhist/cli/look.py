"""`momhist look`."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Parameter

from momhist.cli.analysis_options import METHOD, OUTPUT, OutputPath, Zone, in_zone
from momhist.cli.messages import told_warnings, with_flags
from momhist.cli.output import binary_output, console, tell, text_output
from momhist.cli.pictures import picture_format, save_picture
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError

if TYPE_CHECKING:
    from momhist.optima.first_look import Look

_NUMBER = re.compile(r"[-+]?\d{1,18}(\.\d+)?")


def look(
    source: Source = NO_SOURCE,
    *,
    by: Annotated[str | None, Parameter(group=METHOD)] = None,
    zone: Zone = None,
    format: Annotated[Literal["text", "png", "svg", "pdf"] | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
) -> None:
    """Take a first look at every column of numbers or times.

    Examples:

    ```
    momhist look --example faithful
    momhist look loans.csv -o loans.png
    momhist look loans.csv --column rate --by grade
    ```

    Parameters
    ----------
    by
        Compare the groups that this column names, on shared bins.
    format
        By default a picture if the -o name ends in .png, .svg or .pdf, and otherwise text.
    """
    is_text = output is None or output.suffix.lower() in ("", ".txt")
    form = format or ("text" if is_text else picture_format(output))
    if form == "text":
        from momhist.reports.look_report import show_look
        from momhist.reports.terminal import TextReport

        with text_output(output, source=source.path) as text, told_warnings():
            looks, page = list(_looks(source, by, zone, False)), TextReport(console(text))
            page.say(source.title(), "bold")
            for each in looks:
                show_look(page, each)
        return

    import matplotlib

    from momhist.plots.frame_plots import draw_groups, draw_overview

    matplotlib.use("agg")  # No window is wanted, whatever the user's settings say.
    with binary_output(output, source=source.path) as file, told_warnings():
        looks = list(_looks(source, by, zone, True))
        save_picture(draw_overview(looks) if by is None else draw_groups(looks[0], by), file, form)


def _looks(source: Source, by: str | None, zone: str | None, is_picture: bool) -> Iterator["Look"]:
    from momhist.optima.first_look import first_columns, look_at

    if (survey := source.survey()) is None:
        if by is not None:
            raise InputError("--by names a column of a file. Give a file, or - for standard input.")
        yield look_at("value", in_zone(source.load(), zone))
        return
    indices = survey.quantities(by)
    if not indices:
        raise InputError("There is no column of numbers or times. Name one with --column.")
    if is_picture and by is not None and len(indices) > 1:
        raise InputError("A picture compares the groups of one column. Name it with --column.")
    told: set[str] = set()
    errors: list[InputError] = []
    shown = first_columns(indices) if is_picture else indices
    for index, read in zip(shown, survey.read(shown), strict=True):
        name = survey.names[index] or f"column {index + 1}"
        try:
            if isinstance(read, InputError):
                raise read
            column = in_zone(read, zone, must_apply=len(indices) == 1)
        except InputError as error:  # One bad column should not hide the others.
            errors.append(error)
            if len(errors) == len(indices):
                raise errors[0] from None
            continue
        for note in (note for note in column.notes if note not in told):
            tell(f"Reading {name}: {with_flags(note)}")
        told.update(column.notes)
        yield look_at(name, column, None if by is None else _in_order(survey.labels(by, column)))
    for failure in errors:
        tell(f"Left out a column. {with_flags(failure.args[0])}")


def _in_order(cells: list[str | None]) -> list[Any]:
    """Let groups that are all numbers sort as numbers."""
    from momhist.samples.frames import labels_of

    if all(_NUMBER.fullmatch(cell) for cell in set(cells) if cell is not None):
        return labels_of(cells, key=lambda cell: (float(cell), cell))
    return labels_of(cells)
