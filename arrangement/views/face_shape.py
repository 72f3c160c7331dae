"""The exact measures of one face of segments."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from gmpy2 import mpq

from arrangement.geometry.half_edges import twin
from arrangement.geometry.numbers import Point, Rational
from arrangement.geometry.rings import area_and_centroid
from arrangement.views.topology import Topology


@dataclass(frozen=True)
class FaceShape:
    topology: Topology
    face: int

    @property
    def bounded(self) -> bool:
        return self.face != 0

    @cached_property
    def _measures(self) -> tuple[Rational | float, Point | None]:
        if not self.bounded:
            return math.inf, None
        rings = self.topology.rings(self.face)
        return area_and_centroid([list(map(self._head, ring)) for ring in rings])

    @property
    def area(self) -> Rational | float:
        return self._measures[0]

    @property
    def centroid(self) -> Point | None:
        return self._measures[1]

    @property
    def interior_point(self) -> Point:
        """The middle of the tallest gap on a vertical line that passes no vertex of the face."""
        if not self.bounded:
            x, y = self.topology.point(0) if self.topology.count(0) else (mpq(1), mpq(0))
            return x - 1, y
        loose, alone = self.topology.loose_parts(self.face)
        edges = [edge for ring in self.topology.rings(self.face) for edge in ring]
        edges += loose + [twin(edge) for edge in loose]
        ends = [(self._head(twin(edge)), self._head(edge)) for edge in edges]
        xs = sorted({start[0] for start, _ in ends} | {self.topology.point(v)[0] for v in alone})
        x = sum(max(pairwise(xs), key=lambda pair: pair[1] - pair[0])) / 2
        heights = sorted(
            b + (d - b) * (x - a) / (c - a) for (a, b), (c, d) in ends if (a < x) != (c < x)
        )
        low, high = max(zip(heights[::2], heights[1::2], strict=True), key=lambda y: y[1] - y[0])
        return x, (low + high) / 2

    def _head(self, edge: int) -> Point:
        return self.topology.point(self.topology.end(edge) or 0)
