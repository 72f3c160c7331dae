"""The units of the page. A browser's calendar reaches much further than matplotlib's."""

from dataclasses import fields
from functools import cached_property

import numpy as np

from momhist.plots.axis_units import AxisUnits, axis_units_for
from momhist.problem import Problem
from momhist.time_units import NAMES, SECONDS

_FARTHEST_YEAR = 25_000  # JavaScript's dates end at about ±270,000, and edges reach past the data.


class _PageUnits(AxisUnits):
    @cached_property
    def calendar(self) -> tuple[np.datetime64, float] | None:
        distinct = self.original.sample.distinct
        code = next((code for code in "Dhms" if NAMES[code] == self.unit), None)
        if distinct.dtype.kind != "M" or code is None:
            return None
        if np.abs(distinct[[0, -1]].astype("M8[Y]").astype(np.int64)).max() > _FARTHEST_YEAR:
            return None
        return distinct[0], float(SECONDS[code] / SECONDS["D"])


def page_units(problem: Problem) -> AxisUnits:
    units = axis_units_for(problem)
    return _PageUnits(**{field.name: getattr(units, field.name) for field in fields(units)})
