"""Origins and widths as text, with enough digits to give the counts again.

Floats propose the digits for thousands of shapes at once, and `keep_cuts` checks them exactly.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist import formatting
from momhist.plots.axis_units import AxisUnits
from momhist.samples.decimals import Rational
from momhist.shapes.short_edges import keep_cuts
from momhist.time_units import SECONDS

_MOST_STEPS = 10**15  # A float holds this many digits, so it reads and prints them unchanged.
_CLOCK = ("m", "s", "ms", "us")
# An optimum lies on the border of its level set, where the nearest digits may be just outside.
_NUDGES = sorted(product((0, 1, -1), repeat=2), key=np.count_nonzero)


class _Grid(NamedTuple):
    """The places zero + i·step, in drawn units."""

    zero: Rational
    step: Rational
    power: int = 0
    """The step is ten to this power, unless there is a `start`."""
    start: np.datetime64 | None = None
    """The date at `zero`, in the unit that is the step."""

    def nearest(self, origins: NDArray[Any], widths: NDArray[Any]) -> NDArray[np.int64]:
        """Return the origins and the widths in whole steps, as two rows."""
        steps = np.array([origins - float(self.zero), widths]) / float(self.step)
        return np.asarray(np.rint(steps), dtype=np.int64)

    def spell(self, steps: NDArray[np.int64]) -> NDArray[np.object_]:
        """Return those two rows as two columns of text."""
        if self.start is None:
            texts = [[f"{float(f'{i}e{self.power}'):.15g}" for i in row] for row in steps.tolist()]
        else:
            widths = steps[1].astype(f"m8[{np.datetime_data(self.start.dtype)[0]}]")
            dates = np.char.replace(np.datetime_as_string(self.start + steps[0]), "T", " ")
            texts = [dates.tolist(), list(map(formatting.duration, widths))]
        return np.array(texts, dtype=object).T


class ShortBins:
    """Spells bins of one sample: as decimals in drawn units, or as a date and a duration."""

    def __init__(self, units: AxisUnits) -> None:
        self._units, self._sample = units, units.problem.sample

    def texts(
        self, origins: NDArray[Any], widths: NDArray[Any], counts: NDArray[Any]
    ) -> NDArray[np.object_]:
        """Return a row of two texts for each row of counts. Where no digits will do, it has ≈."""
        texts, rows = np.empty((len(counts), 2), object), np.arange(len(counts))
        reach = np.max(np.abs(origins) + counts.shape[1] * widths)
        for grid in self._grids():
            if not len(rows) or reach / float(grid.step) > _MOST_STEPS:
                break
            nearest = grid.nearest(origins, widths)
            for nudge in _NUDGES:
                steps = nearest[:, rows] + np.array(nudge)[:, None]
                hold = self._give_counts(grid, steps[0], steps[1], counts[rows])
                if hold.any():
                    texts[rows[hold]] = grid.spell(steps[:, hold])
                    rows = rows[~hold]
        if len(rows):
            grid = next(self._grids())
            texts[rows] = "≈" + grid.spell(grid.nearest(origins[rows], widths[rows]))
        return texts

    def _grids(self) -> Iterator[_Grid]:
        """Yield ever finer grids."""
        units = self._units
        if units.calendar is None:
            powers = count(-units.decimals - 1, -1)
            yield from (_Grid(mpq(0), mpq(10) ** power, power) for power in powers)
            return
        minute = mpq(60, round(units.calendar[1] * SECONDS["D"]))
        low = units.shift * units.scale
        minutes = int(math.floor(low / minute))  # noqa: RUF046
        for code in _CLOCK:
            step = minute * mpq(SECONDS[code] / 60)
            if step <= mpq(10) ** (1 - units.decimals):
                start = np.datetime64(minutes, "m").astype(f"M8[{code}]")
                yield _Grid(minutes * minute - low, step, start=start)

    @cached_property
    def _floats(self) -> NDArray[np.float64]:
        return np.array([self._sample.sign * x for x in self._sample.exact_values(...)], float)

    def _give_counts(
        self, grid: _Grid, origins: NDArray[Any], widths: NDArray[Any], counts: NDArray[Any]
    ) -> NDArray[np.bool_]:
        sample, sign = self._sample, self._sample.sign
        numbers = np.arange(counts.shape[1] + 1)[::sign]
        totals = np.pad(np.cumsum(counts[:, ::sign], axis=1), ((0, 0), (1, 0)))
        cuts, edges = sample.cumulative.searchsorted(totals), np.outer(widths, numbers)
        hold = keep_cuts(sample, cuts, origins[:, None] + edges, grid.step, grid.zero)
        if grid.start is None:  # A user will add them up in floats, where 3 × 0.1 is past 0.3.
            per_unit = float(1 / grid.step)
            floats = origins[:, None] / per_unit + np.outer(widths / per_unit, numbers)
            hold &= self._floats.searchsorted(sign * floats) == cuts
        return np.asarray(hold.all(axis=1))
