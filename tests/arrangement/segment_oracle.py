"""The arrangement of segments by brute force in Fractions. Nothing here uses the engine.

It has no half-edges: vertical lines through the vertices cut the plane into trapezoids, and a face
is a group of trapezoids that no edge parts.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import combinations, pairwise

import networkx as nx

from tests.arrangement.oracle import rationals


def turn(start, end, point):
    (x, y), (u, v), (p, q) = start, end, point
    return (u - x) * (q - y) - (v - y) * (p - x)


def on_segment(segment, point):
    return min(segment) <= point <= max(segment) and turn(*segment, point) == 0


def proper_crossing(first, second):
    before, after = (turn(*second, end) for end in first)
    if before * after < 0 and turn(*first, second[0]) * turn(*first, second[1]) < 0:
        return tuple(a + (b - a) * before / (before - after) for a, b in zip(*first, strict=True))
    return None


def height(edge, x):
    (a, b), (c, d) = edge
    return b + (d - b) * (x - a) / (c - a)


def encloses(rings, point):
    """Say whether a point that is on no ring is inside an odd number of them."""
    x, y = rationals(point)
    sides = (side for ring in rings for side in pairwise(map(rationals, [*ring, ring[0]])))
    return sum((s[0][0] <= x) != (s[1][0] <= x) and height(s, x) < y for s in sides) % 2 == 1


class Plane:
    """What some paths, each a list of one or more points, make of the plane."""

    def __init__(self, paths):
        paths = [list(map(rationals, path)) for path in paths]
        segments = [
            (side, source)
            for source, path in enumerate(paths)
            for side in pairwise(path[:1] + path)
        ]
        crossings = (proper_crossing(a, b) for (a, _), (b, _) in combinations(segments, 2))
        points = sorted({*filter(None, crossings), *(point for path in paths for point in path)})
        self.vertices, self.edges = {point: set() for point in points}, defaultdict(set)
        for segment, source in segments:
            stops = [point for point in points if on_segment(segment, point)]
            for stop in stops:
                self.vertices[stop].add(source)
            for edge in pairwise(stops):
                self.edges[edge].add(source)
        self._xs = sorted({x for x, _ in points})
        spans = ([e for e in self.edges if e[0][0] <= x < e[1][0]] for x in self._xs)
        self._slabs = [[], *spans]  # Slab s is just left of the vertical line s.
        self._faces = self._join_trapezoids()
        self.areas, self.samples = defaultdict(int), defaultdict(list)
        self._measure_trapezoids()

    @property
    def counts(self):
        return len(self.vertices), len(self.edges), len(self.areas)

    def locate(self, point):
        """Return the dimension of what holds a point, and that vertex, edge or face."""
        point = rationals(point)
        if point in self.vertices:
            return 0, point
        for edge in self.edges:
            if on_segment(edge, point):
                return 1, edge
        return 2, self._faces[self._trapezoid(bisect_right(self._xs, point[0]), point)]

    def _trapezoid(self, slab, point):
        return slab, sum(height(edge, point[0]) < point[1] for edge in self._slabs[slab])

    def _join_trapezoids(self):
        faces = nx.utils.UnionFind()
        for slab, x in enumerate(self._xs):
            ys = {height(edge, x) for edge in self._slabs[slab]}
            ys = sorted(ys | {y for u, y in self.vertices if u == x})
            for low, high in pairwise([ys[0] - 1, *ys, ys[-1] + 1]):
                if ((x, low), (x, high)) not in self.edges:
                    door = x, (low + high) / 2
                    faces.union(self._trapezoid(slab, door), self._trapezoid(slab + 1, door))
        return faces

    def _measure_trapezoids(self):
        self.areas[self._faces[0, 0]] = 0
        for slab, (left, right) in enumerate(pairwise(self._xs), 1):
            x = (left + right) / 2
            heights = sorted(height(edge, x) for edge in self._slabs[slab])
            for place, (low, high) in enumerate(pairwise(heights), 1):
                self.areas[self._faces[slab, place]] += (right - left) * (high - low)
                self.samples[self._faces[slab, place]].append((x, (low + high) / 2))
        self.areas[self._faces[0, 0]] = math.inf
        self.samples.pop(self._faces[0, 0], None)


def winding(ring, point):
    """Return how often a ring goes anticlockwise around a point that is not on it."""
    x, y = rationals(point)
    sides = pairwise(map(rationals, [*ring, ring[0]]))
    return sum((s[0][0] <= x) - (s[1][0] <= x) for s in sides if spans(s, x) and height(s, x) < y)


def spans(side, x):
    return (side[0][0] <= x) != (side[1][0] <= x)


FILL_RULES = {
    "evenodd": lambda windings: sum(windings) % 2 == 1,
    "nonzero": lambda windings: sum(windings) != 0,
    "positive": lambda windings: sum(windings) > 0,
    "structure": lambda windings: windings[0] != 0 and not any(windings[1:]),
}


def fills(rings, point, rule):
    return FILL_RULES[rule]([winding(ring, point) for ring in rings])
