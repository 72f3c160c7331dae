"""`momhist plot`."""

import re
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, cast

from cyclopts import Group, Parameter

import momhist
from momhist.cli import analysis_options as flags
from momhist.cli.analysis_options import DEFAULT_OPTIONS, OUTPUT, AnalysisOptions, OutputPath
from momhist.cli.messages import told_warnings, with_flags
from momhist.cli.output import binary_output, tell
from momhist.cli.pictures import picture_format, save_picture
from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError
from momhist.messages import Phrase

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from momhist import Column, Optimum
    from momhist.aliases import RuleName

Kind = Literal["histogram", "map", "level-set", "venn", "gallery"]

PICTURE = Group("Picture", sort_key=1.5)

_FLAGS_OF_KIND = {
    "histogram": {"shape", "rule", "step", "range", "overflow", "zone", "scale", "tolerance"},
    "map": {"shape", "rule", "step", "color", "view", "keep"},
    "level-set": {"shape", "rule", "step"},
    "venn": set(),
    "gallery": {"keep", "limit"},
}


def plot(
    source: Source = NO_SOURCE,
    *,
    kind: Annotated[Kind, Parameter(group=PICTURE)] = "histogram",
    shape: Annotated[str | None, Parameter(group=PICTURE)] = None,
    rule: Annotated[str | None, Parameter(group=PICTURE)] = None,
    step: Annotated[str | None, Parameter(group=PICTURE)] = None,
    range: flags.Range = None,
    overflow: flags.Overflow = False,
    zone: flags.Zone = None,
    scale: flags.Scale = None,
    tolerance: flags.Tolerance = None,
    color: Annotated[
        Literal["class", "bins", "modes", "rank"] | None, Parameter(group=PICTURE)
    ] = None,
    view: Annotated[Literal["plane", "spread"] | None, Parameter(group=PICTURE)] = None,
    keep: Annotated[str | None, Parameter(group=PICTURE)] = None,
    limit: Annotated[int | None, Parameter(group=PICTURE)] = None,
    options: AnalysisOptions = DEFAULT_OPTIONS,
    format: Annotated[Literal["png", "svg", "pdf"] | None, Parameter(group=OUTPUT)] = None,
    output: OutputPath = None,
) -> None:
    """Draw the best histogram, the map of level sets, one level set, the classes or a gallery.

    Examples:

    ```
    momhist plot --example faithful --rule auto -o eruptions.png
    momhist plot --example weber -o best.png
    momhist plot data.csv --column depth --rule knuth -o knuth.pdf
    momhist plot --example faithful --kind map --view spread -o map.png
    momhist plot --example weber --kind level-set --shape 3,4,2,3 -o cell.svg
    ```

    Parameters
    ----------
    kind
        What to draw.
    shape
        Draw, or mark on the map, these counts rather than the best shape, such as 1,5,5,1.
    rule
        Likewise the bins of this rule: auto, adaptive, pretty, mom, ucv, shimazaki, ml, aic, bic,
        br or knuth. Error bars and tests are wrong on the bins of auto and adaptive: use pretty.
    step
        The bins that --rule may use, as for momhist bins.
    color
        What the map's colours show; by default the class.
    view
        The map's axes; by default plane. spread gives the small cells room.
    keep
        The classes on the map (by default all) or in the gallery (by default the best).
    limit
        The most histograms in the gallery; by default 30.
    format
        By default that of the output's name, or else png.
    """
    style = _given(color=color, view=view, limit=limit)
    rule = "mom" if rule is None and shape is None and tolerance is not None else rule
    more = _given(overflow=overflow or None, scale=scale, tolerance=tolerance)
    given = _given(shape=shape, rule=rule, step=step, range=range, keep=keep, zone=zone)
    _check_flags(kind, {*style, *more, *given})
    counts = None if shape is None else _counts(shape)
    file_format = format or picture_format(output)

    with binary_output(output, source=source.path) as file, told_warnings():
        column = flags.in_zone(source.load(), zone)
        if rule is not None and kind != "histogram":
            options = _for_map(rule, options, column)
        optimum = None if rule is None else _optimum(column, rule, step, range, options, more)
        style["name"] = column.name if kind == "histogram" else source.title(column)
        save_picture(
            _draw(kind, column, options, counts, optimum, keep, style).figure, file, file_format
        )


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _check_flags(kind: Kind, given: set[str]) -> None:
    for flag in sorted(given - _FLAGS_OF_KIND[kind]):
        kinds = " or ".join(name for name, own in _FLAGS_OF_KIND.items() if flag in own)
        raise InputError(f"--{flag} is for --kind {kinds}, not {kind}.")
    if {"shape", "rule"} <= given:
        raise InputError("--shape and --rule each choose the histogram. Give one of them.")
    for flag in (
        sorted(given & {"step", "range", "overflow", "zone", "scale", "tolerance"})
        if "rule" not in given
        else ()
    ):
        raise InputError(f"--{flag} limits the bins of a rule. Add --rule, such as --rule auto.")


def _counts(text: str) -> list[int]:
    words = text.strip(" ()[]").replace(",", " ").split()
    if not words or not all(re.fullmatch(r"[0-9]{1,19}", word) for word in words):
        raise InputError(f"--shape takes counts such as 1,5,5,1, not {text!r:.60}.")
    return list(map(int, words))


def _for_map(rule: str, options: AnalysisOptions, column: "Column") -> AnalysisOptions:
    """Hold a rule to the bins of the analysis that it is drawn on."""
    from momhist.optima.rules import read_rule
    from momhist.problem import make_problem
    from momhist.samples.intake import take_sample

    if not read_rule(rule).on_map:
        raise InputError(f"The bins of {rule} need not be on the map. Use --kind histogram.")
    problem = make_problem(take_sample(column), options.max_bins, options.min_bins)
    return replace(options, max_bins=problem.max_bins)


def _optimum(
    column: "Column",
    rule: str,
    step: str | None,
    limits: tuple[str, str] | None,
    options: AnalysisOptions,
    more: dict[str, Any],
) -> "Optimum":
    for name in ("variance", "skewness", "delta"):
        if getattr(options, name) != getattr(DEFAULT_OPTIONS, name):
            flag = name.replace("_", "-")
            raise InputError(f"A rule's optimum does not take --{flag}. Leave out it or --rule.")
    return momhist.optimize(
        column,
        cast("RuleName", rule),  # The library checks it.
        options.max_bins,
        flags.allowed_step(step or "auto", column),
        min_bins=options.min_bins,
        range=flags.allowed_range(limits, column),
        **more,
        closed=options.closed,
        workers=options.workers,
        progress=sys.stderr.isatty(),
        **flags.limit("max_shapes", options.max_shapes),
    )


def _draw(
    kind: Kind,
    column: "Column",
    options: AnalysisOptions,
    counts: list[int] | None,
    optimum: "Optimum | None",
    keep: str | None,
    style: dict[str, Any],
) -> "Axes":
    import matplotlib

    from momhist import plots
    from momhist.formatting import plural

    matplotlib.use("agg")  # No window is wanted, whatever the user's settings say.
    if kind == "histogram" and optimum:
        if optimum.outside:
            tell(f"Left out {plural(optimum.outside, 'value')} outside --range.")
        _tell_all(optimum.notes)
        return plots.histogram(optimum, **style)
    # Only the map and the gallery need more than the tally and one shape.
    many = kind in ("map", "gallery")
    analysis = options.analyze(column, (keep or "ABCDE") if many else "")
    if kind == "venn":
        return plots.venn(analysis, **style)
    if kind == "gallery":
        return plots.gallery(analysis, classes=keep, **style)
    if kind == "map":
        mark = analysis.shape(counts) if counts else optimum
        return plots.level_map(analysis, mark=mark, **style)
    if chosen := optimum.counts if optimum else counts:
        shape = analysis.shape(chosen)
    else:
        shape = analysis.best
        _tell_all(analysis.notes)
    return (plots.histogram if kind == "histogram" else plots.level_set)(shape, **style)


def _tell_all(notes: tuple[str, ...]) -> None:
    for note in notes:
        tell(with_flags(note, {Phrase.OPTIMIZE: "--rule mom"}))
