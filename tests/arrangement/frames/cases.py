"""Seeded layers, and their overlay by brute force in Fractions."""

import math
import random
from collections import defaultdict
from itertools import pairwise, product

import geopandas
import numpy as np
import pytest
import shapely

from tests.arrangement.oracle import rationals
from tests.arrangement.segment_cases import closed, square
from tests.arrangement.segment_oracle import Plane, fills, on_segment

HOWS = ["intersection", "union", "identity", "symmetric_difference", "difference"]
every_how = pytest.mark.parametrize("how", HOWS)
every_way = pytest.mark.parametrize("way", ["whole", "tiles", "large", "thick", "nested"])


def frame_of(geometries, name="row", **columns):
    table = {name: range(len(geometries)), **columns}
    return geopandas.GeoDataFrame(table, geometry=list(geometries), crs=3857)


def cells(count, seed, side=1.0):
    """Return a coverage of Voronoi cells in a square."""
    sites = shapely.multipoints(np.random.default_rng(seed).random((count, 2)) * side)
    frame = shapely.box(0, 0, side, side)
    parts = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=frame))
    borders = shapely.union_all(
        [*shapely.boundary(parts), frame.boundary], grid_size=side * 2.0**-20
    )
    faces = shapely.get_parts(shapely.polygonize([borders]))
    return faces[shapely.within(faces, frame)]


def draw_rows(dimension, seed, count=5):
    """Return rows, each a list of paths, on a grid where borders coincide and rings cross."""
    rng = random.Random(f"{dimension} {seed}")

    def path():
        x, y = rng.randrange(5), rng.randrange(5)
        points = [(x + rng.randrange(4), y + rng.randrange(4)) for _ in range(5)]
        if dimension == 2:
            return closed(rng.choice([points, square(x, y, rng.randint(1, 3))]))
        if dimension == 1:  # Its x only grows, so that it has no stretch twice.
            return sorted(set(points))[:: rng.choice([1, -1])]
        return points[:1]

    return [
        [path() for _ in range(rng.randint(1, 2) if dimension != 1 else 1)] for _ in range(count)
    ]


def layer_of(rows, dimension, name):
    kinds = [
        lambda paths: shapely.MultiPoint([path[0] for path in paths]),
        shapely.MultiLineString,
        lambda paths: shapely.MultiPolygon([shapely.Polygon(path) for path in paths]),
    ]
    return frame_of(list(map(kinds[dimension], rows)), name)


def brute_overlay(layers, dimensions):
    """Return each result's number of points, length and area. A row of None stands for none."""
    plane = Plane([path for rows in layers for paths in rows for path in paths])

    def covering(side, point):
        rows = enumerate(layers[side] if dimensions[side] == 2 else ())
        return {i for i, paths in rows if any(fills([p], point, "evenodd") for p in paths)}

    def passing(side, point):
        sides = (
            (i, segment)
            for i, paths in enumerate(layers[side] if dimensions[side] < 2 else ())
            for path in paths
            for segment in pairwise(map(rationals, path[:1] + path))
        )
        return {i for i, segment in sides if on_segment(segment, point)}

    def results(left, right):
        return set(product(left or [None], right or [None])) - {(None, None)}

    found, at_ends = defaultdict(lambda: [0, 0, 0]), defaultdict(set)
    reached = defaultdict(lambda: (set(), set()))
    for face, samples in plane.samples.items():
        for key in results(covering(0, samples[0]), covering(1, samples[0])):
            found[key][2] += plane.areas[face]
    hair = rationals((2.0**-30, 0))[0]
    for (x, y), (u, v) in plane.edges:
        middle = (x + u) / 2, (y + v) / 2
        beside = [(middle[0] + k * (y - v), middle[1] + k * (u - x)) for k in (hair, -hair)]
        faces = [(covering(0, point), covering(1, point)) for point in beside]
        here = [faces[0][side] | faces[1][side] | passing(side, middle) for side in (0, 1)]
        for key in results(*here) - results(*faces[0]) - results(*faces[1]):
            found[key][1] += math.hypot(u - x, v - y)
        for end in ((x, y), (u, v)):
            at_ends[end] |= results(*here)
            for side in (0, 1):
                reached[end][side].update(here[side])
    for vertex in plane.vertices:
        inside = reached.get(vertex) or (covering(0, vertex), covering(1, vertex))
        for key in (
            results(*(inside[side] | passing(side, vertex) for side in (0, 1))) - at_ends[vertex]
        ):
            found[key][0] += 1
    return found


def measures(geometry):
    parts = shapely.get_parts(shapely.get_parts(geometry))
    kinds = shapely.get_dimensions(parts)
    return [np.sum(kinds == 0), shapely.length(parts[kinds == 1]).sum(), geometry.area]


def keys_of(frame, left="left", right="right"):
    columns = (frame[name] if name in frame else [math.nan] * len(frame) for name in (left, right))
    return [
        tuple(None if math.isnan(v) else int(v) for v in pair)
        for pair in zip(*columns, strict=True)
    ]
