"""Everything that the page shows as a result. assets/types.d.ts describes it to the script."""

from typing import Any, NamedTuple

import numpy as np

from momhist.aliases import Step
from momhist.analysis.result import Analysis
from momhist.classes import CLASSES, MEANINGS
from momhist.explorer.bin_limit import limit_note
from momhist.explorer.columns import Columns, for_browser, place_of, shape_columns
from momhist.explorer.jumps import Jump
from momhist.explorer.page_units import page_units
from momhist.explorer.short_bins import ShortBins
from momhist.explorer.snippets import edges_texts, templates
from momhist.plots import palette, plane
from momhist.plots.axis_units import AxisUnits
from momhist.plots.subset import foremost
from momhist.problem import problem_of
from momhist.reports.bin_text import float_edges
from momhist.shapes.histogram import Histogram
from momhist.shapes.moments import Moments, sample_moments

FORMAT_VERSION = 3
BANDS = (0.1, 0.05)
_USUAL_BINS = 20  # A shape with more takes the room of several.
_OUTLINE_DECIMALS = 11
_SHADES = 33


class Contents(NamedTuple):
    units: AxisUnits
    document: dict[str, Any]
    columns: Columns
    edges: list[str]


def gather(
    analysis: Analysis, jumps: list[Jump], step: Step, limit: int, progress: bool, is_zoned: bool
) -> Contents:
    units = page_units(problem_of(analysis))
    limit = max(1, limit * _USUAL_BINS // max(analysis.max_bins, _USUAL_BINS))
    shapes = foremost(analysis.shapes, limit, [jump.shape for jump in jumps if jump.shape])
    columns, texts = shape_columns(units, shapes, progress)
    notes = [limit_note(analysis, jump.histogram, step) for jump in jumps]
    targets = [_target(units, jump, note, columns) for jump, note in zip(jumps, notes, strict=True)]

    widths = [target["bins"]["width"] for target in targets if target["bins"]]
    points, offsets = plane.outlines(units, shapes, max([float(columns["width"].max()), *widths]))
    outline = plane.spread(units, points).round(_OUTLINE_DECIMALS).ravel()
    columns = for_browser(columns | {"corners": np.diff(offsets), "outline": outline})

    document = {
        "version": FORMAT_VERSION,
        "data": _data(units) | {"zone": "UTC" if is_zoned else ""},
        "layout": [(name, column.itemsize, len(column)) for name, column in columns.items()],
        "originTexts": texts.origins,
        "widthTexts": texts.widths,
        "jumps": targets,
        "meanings": {letter: f"can match {MEANINGS[letter].moments}" for letter in CLASSES},
        "snippets": templates(problem_of(analysis).sample, is_zoned),
        "palette": {
            "fills": palette.FILLS,
            "rising": _shades(palette.RISING),
            "twoSided": _shades(palette.TWO_SIDED),
        },
    }
    if units.calendar:
        document["meanDates"] = list(map(units.date_text, columns["mean"].tolist()))
    return Contents(units, document, columns, texts.edges)


def _target(units: AxisUnits, jump: Jump, note: str, columns: Columns) -> dict[str, Any]:
    index = place_of(columns, jump.shape.counts) if jump.shape else None
    return {
        "label": jump.label,
        "caption": "It is past the page's limit." if jump.shape and index is None else jump.caption,
        "limit": note,
        "index": index,
        "bins": None if index is None or not jump.histogram else _bins(units, jump.histogram),
    }


def _bins(units: AxisUnits, histogram: Histogram) -> dict[str, Any]:
    drawn = units.convert(histogram)
    origin, width, edges = drawn.origin, drawn.width, float_edges(histogram)
    (texts,) = ShortBins(units).texts(*(np.array([x]) for x in (origin, width, histogram.counts)))
    return {
        "origin": origin,
        "width": width,
        "originText": texts[0],
        "widthText": texts[1],
        "edges": "" if edges is None else edges_texts(edges[None])[0],
        **_moments(units, drawn.moments),
    }


def _moments(units: AxisUnits, moments: Moments) -> dict[str, Any]:
    dates = {"meanDate": units.date_text(moments.mean)} if units.calendar else {}
    return moments._asdict() | dates


def _data(units: AxisUnits) -> dict[str, Any]:
    places, repeats = units.rug()
    return {
        "low": units.low,
        "span": units.span,
        "decimals": units.decimals,
        "originLabel": units.place_label("origin"),
        "widthLabel": units.length_label("width"),
        "calendar": units.calendar and _calendar(*units.calendar),
        "rug": np.column_stack([places, np.sqrt(repeats / repeats.max()).round(2)]).tolist(),
        "moments": _moments(units, sample_moments(units.problem)),
    }


def _calendar(start: np.datetime64, days: float) -> dict[str, float]:
    """Return the date at 0 and the length of a drawn unit, in JavaScript's milliseconds."""
    return {"zero": int(start.astype("M8[ms]").astype(np.int64)), "unit": round(days * 86_400_000)}


def _shades(stops: list[str]) -> list[str]:
    """Return colours along a ramp, in even steps."""
    channels = np.transpose([list(bytes.fromhex(stop[1:])) for stop in stops])
    places = np.linspace(0, len(stops) - 1, _SHADES)
    shades = np.transpose([np.interp(places, range(len(stops)), channel) for channel in channels])
    return [f"#{shade.tobytes().hex()}" for shade in shades.round().astype(np.uint8)]
