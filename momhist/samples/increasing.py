"""Rounding must not make two edges meet or cross."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.errors import PrecisionError
from momhist.messages import Phrase
from momhist.samples.decimals import nearest_float
from momhist.samples.sample import Sample
from momhist.samples.units import fine_unit, is_time


def parted_edges(sample: Sample, edges: NDArray[Any], exact: Sequence[Any]) -> NDArray[Any]:
    """Return `edges`, the rounding of `exact`. If they meet, try others with the same counts."""
    if increases(edges) or (sample.extent and not is_time(sample)):
        return edges
    if is_time(sample):
        others = _towards_open_side(sample, exact, edges.dtype)
    else:
        others = _around_one_float(sample, exact)
    return others if increases(others) else edges


def increases(edges: NDArray[Any]) -> bool:
    return bool(np.isfinite(edges).all() and (edges[1:] > edges[:-1]).all())


def require_increasing(edges: NDArray[Any]) -> None:
    if (stuck := edges[1:] <= edges[:-1]).any():
        remedy = "round or shift the data" if edges.dtype.kind == "f" else "use a finer unit"
        raise PrecisionError(
            f"The bins near {edges[np.argmax(stuck)]} are too narrow for edges of type "
            f"{edges.dtype}. ",
            Phrase.USE_EXACT_EDGES,
            f" of optimize's result, ask for fewer bins, or {remedy}.",
        )


def _towards_open_side(sample: Sample, exact: Sequence[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Times are whole ticks, so rounding every edge this way changes no count."""
    whole, factor = math.floor if sample.mirrored else math.ceil, fine_unit(sample)[1]
    ticks = [edge * factor for edge in exact]
    rounded = np.array([int(whole(tick)) for tick in ticks])
    if not sample.extent and not sample.outside:  # No other value is in the way: a tick for each.
        value = int(sample.ends[0] * factor)
        before = np.searchsorted(rounded[1:-1], value, "left" if sample.mirrored else "right")
        rounded = value - before - sample.mirrored + np.arange(len(rounded))
    if dtype != "M8[M]" or np.diff(rounded).all():
        return rounded.astype(dtype)
    # Bins shorter than a month part it by its days. A month stands for its first day.
    days = []
    for tick in ticks:
        month = int(math.floor(tick))  # noqa: RUF046
        first, following = np.array([month, month + 1], dtype).astype("M8[D]").view("i8").tolist()
        days.append(int(whole((tick - month) * (following - first) + first)))
    return np.array(days).astype("M8[D]")


def _around_one_float(sample: Sample, exact: Sequence[Any]) -> NDArray[np.float64]:
    """Lay the bins around the value that numpy sees, which may be far from its decimal."""
    assert sample.brackets is not None, "only times have none"
    floor, ceiling = sample.brackets.floor[0], sample.brackets.ceiling[0]
    width = exact[1] - exact[0]
    steps = np.array([nearest_float((edge - sample.ends[0]) / width) for edge in exact])
    # Wider bins could cover values that the range left out.
    least = 0 if sample.outside else math.ulp(ceiling) / np.abs(steps[steps != 0]).min()
    is_above = steps >= 0 if sample.mirrored else steps > 0
    is_above[0], is_above[-1] = False, True
    edges = np.where(is_above, ceiling, floor) + steps * max(nearest_float(width), 2 * least)
    is_on_value = (steps != 0) & (floor <= edges) & (edges <= ceiling)
    # An edge that rounds onto the value may put it in the wrong bin.
    return np.where(is_on_value, np.nan, edges)
