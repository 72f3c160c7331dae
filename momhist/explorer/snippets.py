"""Edges as code to paste into Python or R."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.samples.sample import Sample
from momhist.samples.units import fine_unit, is_time
from momhist.time_units import PLACES, SECONDS


def edges_texts(edges: NDArray[Any]) -> list[str]:
    """Spell each row of edges as a list that both languages read, or as "" if it is NaN or NaT."""
    if edges.dtype.kind == "M":
        rows = edges.astype(_date_type(edges.dtype)).astype(str)
    else:
        rows = edges.astype(np.int64) if edges.dtype.kind == "m" else edges
    texts = (repr(row)[1:-1].replace("'", '"') for row in rows.tolist())
    return ["" if lacks else text for text, lacks in zip(texts, np.isnan(edges[:, 0]), strict=True)]


def templates(sample: Sample) -> dict[str, str]:
    """Return each language's code, with EDGES where the list goes. It runs in a new session."""
    return {"Python": _python(sample), "R": _r(sample)}


def _python(sample: Sample) -> str:
    code = "edges = [EDGES]"
    if is_time(sample):
        dtype = np.dtype(f"{sample.distinct.dtype.kind}8[{fine_unit(sample)[0]}]")
        dtype = _date_type(dtype) if dtype.kind == "M" else dtype
        code = f'import numpy\nedges = numpy.array([EDGES], dtype="{dtype}")'
    call = "pandas.cut(x, edges)" if sample.mirrored else "numpy.histogram(x, edges)"
    return f"{code}\n# Bins closed on the {sample.closed}. Count your data with {call}\n"


def _r(sample: Sample) -> str:
    breaks, data, options = "c(EDGES)", "x", f"right = {str(sample.mirrored).upper()}, fuzz = 0"
    if sample.distinct.dtype.kind == "M":
        breaks = f'as.POSIXct({breaks}, format = "%Y-%m-%dT%H:%M:%OS", tz = "UTC")'
        data, options = 'as.POSIXct(x, tz = "UTC")', f"{options}, freq = TRUE"
        if _are_days(sample.distinct):
            # A Date can hold a part of a day, which as.Date() would drop.
            breaks, data = f".Date(as.numeric({breaks}) / 86400)", "as.Date(x)"
    elif is_time(sample) and (unit := fine_unit(sample)[0]) in SECONDS:
        breaks += f" * {SECONDS[unit]}" if SECONDS[unit] >= 1 else f" / 1e{PLACES[unit]}"
        data = 'as.numeric(x, units = "secs")'
    return (
        f"breaks <- {breaks}\n"
        "# Call this on your data. Without fuzz = 0, hist() moves the breaks a little.\n"
        f"draw_hist <- function(x, ...) hist({data}, breaks, {options}, ...)\n"
    )


def _are_days(dates: NDArray[np.datetime64]) -> bool:
    # numpy overflows between days and any unit below a nanosecond.
    is_tiny = PLACES.get(np.datetime_data(dates.dtype)[0], 0) > PLACES["ns"]
    return not is_tiny and bool((dates == dates.astype("M8[D]")).all())


def _date_type(dtype: np.dtype[np.datetime64]) -> np.dtype[np.datetime64]:
    """Return a type that is spelt down to seconds at least, as R's format expects."""
    # Not promote_types, which overflows between seconds and attoseconds.
    return dtype if np.datetime_data(dtype)[0] in PLACES else np.dtype("M8[s]")
