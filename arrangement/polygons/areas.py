"""Groups of faces as exact polygons, which are rounded together so that they still fit."""

from functools import cached_property

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of, forward
from arrangement.geometry.indices import NONE, successors
from arrangement.geometry.numbers import Point, Rational
from arrangement.polygons.certificate import survives_rounding
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.merging import Groups, merged
from arrangement.polygons.rounding import made_valid
from arrangement.sweep.mesh import SegmentMesh


class Areas:
    def __init__(self, mesh: SegmentMesh, groups: Groups) -> None:
        self.mesh, self._faces = mesh, groups.faces
        self.halves = merged(mesh, groups)

    def sides(self, polygon: int) -> Nesting:
        """Return one polygon, with a half-edge for each side: the one at its start."""
        return self._sides(self.halves.only(polygon))

    def _sides(self, halves: Nesting) -> Nesting:
        following = successors(halves.rings)
        is_corner = np.empty(len(following), dtype=np.bool_)
        is_corner[following] = ~(
            self.mesh.is_crossing[self.mesh.head[halves.items]]
            & self.mesh.goes_straight(halves.items, halves.items[following])
        )
        return halves.where(is_corner)

    def exact_parts(self, polygon: int) -> list[list[list[Point]]]:
        """Return the rings of each part of one polygon."""
        sides = self.sides(polygon)
        corners = sides._replace(items=self.mesh.exact_points(self.mesh.tail(sides.items)))
        parts = map(corners.rings_of, range(len(sides.parts) - 1))
        return [[list(map(tuple, ring.tolist())) for ring in rings] for rings in parts]

    def area(self, polygon: int) -> Rational:
        sides = self.sides(polygon)
        x, y = self.mesh.exact_points(self.mesh.tail(sides.items)).T
        following = successors(sides.rings)
        terms = np.append(x * y[following] - y * x[following], mpq(0))
        while len(terms) > 1:  # In pairs, since the denominator grows with every crossing.
            terms = np.add.reduceat(terms, np.arange(0, len(terms), 2))
        return terms[0] / 2

    @property
    def overlap(self) -> bool:
        return bool(np.bincount(self._faces).max(initial=0) > 1)

    def roughly_rounded(self) -> Layer:
        """Return polygons that each have only their own corners, and that may not be valid."""
        sides = self._sides(self.halves)
        return Layer(self.mesh.coordinates, sides._replace(items=self.mesh.tail(sides.items)))

    def rounded(self, straighten: bool) -> Layer:
        """Return valid polygons. With `straighten`, no crossing stays on a straight border."""
        mesh, halves = self.mesh, self.halves
        corners = Nesting(mesh.tail(halves.items), *halves[1:])
        if mesh.is_float:
            return Layer(mesh.coordinates, corners)
        used = np.zeros(len(mesh.under), dtype=np.bool_)
        used[edge_of(halves.items)] = True
        is_corner = self._corners(used) if straighten else np.ones(len(mesh.pairs), dtype=np.bool_)
        kept = is_corner.take(corners.items)
        layer = Layer(
            mesh.coordinates,
            corners if np.count_nonzero(kept) == len(kept) else corners.where(kept),
        )
        if survives_rounding(mesh, used, is_corner, layer.corners):
            return layer
        return made_valid(layer, self.overlap)

    def _corners(self, used: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Say of each vertex whether it is an input point, or the used edges turn or fork there."""
        mesh = self.mesh
        going_on = (used & used.take(mesh.onward) & (mesh.onward != NONE)).nonzero()[0]
        is_corner = np.ones(len(mesh.pairs), dtype=np.bool_)
        if len(going_on):
            through = mesh.head[forward(going_on)]
            degrees = np.bincount(mesh.head[used.repeat(2)])[through]
            is_corner[through] = (degrees > 2) | ~mesh.is_crossing[through]
        return is_corner

    @cached_property
    def layer(self) -> Layer:
        return self.rounded(straighten=True)
