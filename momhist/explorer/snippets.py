"""Edges as code to paste into Python or R, with a function that counts data in them."""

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


def templates(sample: Sample, is_zoned: bool) -> dict[str, str]:
    """Return each language's code, with EDGES where the list goes. It runs in a new session.

    A sample does not record whether its repeats came from weights, so the code always takes them.
    """
    advice = f"Give the weights too, if your data has any: the counts add up to {sample.n:,}."
    return {"Python": _python(sample, advice), "R": _r(sample, is_zoned, advice)}


def _python(sample: Sample, advice: str) -> str:
    edges, values = "[EDGES]", "numpy.asarray(x)"
    if is_time(sample):
        dtype = np.dtype(f"{sample.distinct.dtype.kind}8[{fine_unit(sample)[0]}]")
        dtype = _date_type(dtype) if dtype.kind == "M" else dtype
        edges, values = f'numpy.array([EDGES], dtype="{dtype}")', "numpy.asarray(x, edges.dtype)"
        values += "  # Times with a zone become UTC, as the edges are." * (dtype.kind == "M")
    side = "left" if sample.mirrored else "right"
    return f"""import numpy
edges = {edges}
# Call count(x). {advice}
def count(x, weights=1):
    x = {values}
    weights = numpy.nan_to_num(numpy.broadcast_to(numpy.asarray(weights, float), x.shape))
    inside = (x >= edges[0]) & (x <= edges[-1])
    bins = numpy.searchsorted(edges[1:-1], x[inside], "{side}")  # Closed on the {sample.closed}.
    return numpy.bincount(bins, weights[inside], len(edges) - 1)

"""


# Each turns x into numbers like the breaks, whatever the session's time zone.
_R_DATES = "  x <- as.numeric(as.Date(as.character(x), optional = TRUE))\n"
_R_TIMES = r"""  if (!inherits(x, "POSIXt")) {
    x <- sub("([-+]..):(..)$", "\\1\\2", sub(" ?(Z|UTC)$", "+0000", sub("(\\d)T", "\\1 ", x)))
    forms <- c("%F %H:%M:%OS%z", "%F %R%z", "%F %H:%M:%OS", "%F %R", "%F")
    read <- lapply(forms, function(form) as.numeric(as.POSIXct(x, "UTC", form)))
    x <- Reduce(function(a, b) ifelse(is.na(a), b, a), read)
  } else if (!zoned) {
    x <- as.POSIXlt(x)
    x <- as.numeric(as.Date(x)) * 86400 + x$hour * 3600 + x$min * 60 + x$sec
  }
"""
_R_DURATIONS = """\
  if (inherits(x, "POSIXt")) x <- with(unclass(as.POSIXlt(x)), hour * 3600 + min * 60 + sec)
  seconds <- function(parts) sum(as.numeric(parts) * 60^(3 - seq_along(parts)))
  if (is.character(x)) x <- ifelse(x == "", NA, sapply(strsplit(x, ":"), seconds))
  x <- as.numeric(x, units = "secs")
"""


def _r(sample: Sample, is_zoned: bool, advice: str) -> str:
    breaks, to_numbers, zoned = "c(EDGES)", "", ""
    if sample.distinct.dtype.kind == "M":
        breaks = f'as.POSIXct({breaks}, format = "%Y-%m-%dT%H:%M:%OS", tz = "UTC")'
        if _are_days(sample.distinct) and not is_zoned:
            # A Date can hold a part of a day, which as.Date() would drop.
            breaks, to_numbers = f".Date(as.numeric({breaks}) / 86400)", _R_DATES
        else:
            to_numbers, zoned = _R_TIMES, f", zoned = {str(is_zoned).upper()}"
            advice += "\n# A POSIXct counts as its instant if zoned, or else as its clock reads."
    elif is_time(sample) and (unit := fine_unit(sample)[0]) in SECONDS:
        breaks += f" * {SECONDS[unit]}" if SECONDS[unit] >= 1 else f" / 1e{PLACES[unit]}"
        to_numbers = _R_DURATIONS
    # hist() takes no weights, and moves the breaks a little, so it only makes the object.
    return f"""breaks <- {breaks}
# Call draw_hist(x). {advice}
draw_hist <- function(x, ..., weights = 1{zoned}) {{
{to_numbers}  h <- hist(as.numeric(breaks), as.numeric(breaks), plot = FALSE)
  bins <- .bincode(x, h$breaks, right = {str(sample.mirrored).upper()}, include.lowest = TRUE)
  bins <- factor(bins, seq_along(h$mids))
  weights <- rep_len(as.numeric(weights), length(x))
  h$counts <- as.vector(tapply(weights, bins, sum, na.rm = TRUE, default = 0))
  h$density <- h$counts / sum(h$counts) / diff(h$breaks)
  h$xname <- "x"
  h$equidist <- TRUE
  plot(h, xaxt = "n", ...)
  Axis(breaks, side = 1)
  invisible(h)
}}
"""


def _are_days(dates: NDArray[np.datetime64]) -> bool:
    # numpy overflows between days and any unit below a nanosecond.
    is_tiny = PLACES.get(np.datetime_data(dates.dtype)[0], 0) > PLACES["ns"]
    return not is_tiny and bool((dates == dates.astype("M8[D]")).all())


def _date_type(dtype: np.dtype[np.datetime64]) -> np.dtype[np.datetime64]:
    """Return a type that is spelt down to seconds at least, as R's format expects."""
    # Not promote_types, which overflows between seconds and attoseconds.
    return dtype if np.datetime_data(dtype)[0] in PLACES else np.dtype("M8[s]")
