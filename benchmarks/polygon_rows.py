"""The comparisons of `side_by_side` that go from shapely objects to shapely objects."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import shapely

from arrangement import PolygonSet, SegmentArrangement, clean_coverage, overlay_frames
from benchmarks import linework, maps, networks
from benchmarks.figures import Row, faster, longer, ratio, require_equal, seconds
from benchmarks.sizes import sized
from benchmarks.trials import Side, here, interleaved

UNIONS = {
    "counties": ("US counties", partial(maps.areas, *maps.PROJECTED_COUNTIES)),
    "world": ("countries", partial(maps.areas, *maps.COUNTRIES)),
    "sparse": ("sparse discs", partial(maps.discs, sized(5000, tiny=20), 0.01)),
    "dense": ("dense discs", partial(maps.discs, sized(2000, tiny=50), 0.1)),
}
CELLS = sized(10_000, tiny=10)
ROOMS_A_SIDE, SEGMENTS = sized((160, 100_000), tiny=(4, 100))
ERROR = 1e-3
NETWORK = sized((3, 24), tiny=(2, 3))


def union(kind: str) -> Iterator[Row]:
    name, make = UNIONS[kind]
    layer = make()
    work = f"Union of {len(layer):,} {name}, {shapely.get_num_coordinates(layer).sum():,} vertices"
    yield _with_clipper(
        work, lambda: PolygonSet(layer).to_shapely(), partial(shapely.union_all, layer), layer
    )


def intersection() -> Iterator[Row]:
    a, b = maps.canada()
    work = f"Intersection of two polygons of {shapely.get_num_coordinates(a):,} vertices"
    yield _with_clipper(work, partial(_intersection, a, b), lambda: a & b, [a], [b])


def small() -> Iterator[Row]:
    a, b = shapely.box(0, 0, 1, 1), shapely.Point(1, 1).buffer(0.5, quad_segs=4)
    ours, theirs = interleaved(_timed(partial(_intersection, a, b)), _timed(lambda: a & b))
    yield longer("Intersection of a square and a 16-gon", ours, "shapely", theirs)


def _intersection(a: Any, b: Any) -> Any:
    return (PolygonSet(a) & PolygonSet(b)).to_shapely()


def _timed(work: Callable[[], Any]) -> Side:
    return here(lambda: int(work() is not None))


def _with_clipper(work: str, ours: Any, theirs: Any, subject: Any, clip: Any = None) -> Row:
    """Clipper2 is timed from arrays to paths on a grid of 10⁻⁷, which leaves out shapely's part."""
    import pyclipr

    if not np.isclose(ours().area, theirs().area, rtol=1e-12):
        raise SystemExit(f"{work}: the areas differ.")
    rings = [
        list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(oriented))))
        for oriented in map(shapely.orient_polygons, (subject, [] if clip is None else clip))
    ]

    def clipper() -> Any:
        engine = pyclipr.Clipper()
        engine.scaleFactor = 10**7
        engine.addPaths(rings[0], pyclipr.Subject)
        engine.addPaths(rings[1], pyclipr.Clip)
        operation = pyclipr.Union if clip is None else pyclipr.Intersection
        return engine.execute(operation, pyclipr.FillRule.NonZero)

    mine, peer, clipped = interleaved(*map(_timed, (ours, theirs, clipper)))
    return (
        work,
        seconds(mine),
        f"shapely: {seconds(peer)}; Clipper2: {seconds(clipped)}",
        f"{ratio(peer, mine)} and {ratio(clipped, mine)} as fast",
    )


def frames() -> Iterator[Row]:
    import geopandas  # Here, or every trial's process would import it, and count its memory.

    counties = maps.areas(*maps.PROJECTED_COUNTIES)
    left, right = (
        geopandas.GeoDataFrame({"name": range(len(layer))}, geometry=layer)
        for layer in (counties, maps.voronoi_cells(CELLS, counties))
    )
    for how in ("intersection", "union"):
        ours, theirs = interleaved(
            here(lambda how=how: len(overlay_frames(left, right, how))),
            here(lambda how=how: len(geopandas.overlay(left, right, how, keep_geom_type=True))),
        )
        work = f"Counties with {CELLS:,} Voronoi cells, as frames: {how}, {ours[0].count:,} rows"
        # GeoPandas rounds after each polygon that it takes away, which leaves rows of slivers.
        yield faster(work, ours, f"`geopandas.overlay`, {theirs[0].count:,} rows", theirs)


def tolerance() -> Iterator[Row]:
    for name, segments, distance in [
        ("walls with rough ends", linework.rough_plan(ROOMS_A_SIDE, ERROR), 5 * ERROR),
        ("short segments", linework.short_segments(SEGMENTS), 5 * ERROR),
    ]:
        lines = shapely.linestrings(segments)

        def build(tolerance: float, lines: Any = lines) -> SegmentArrangement:
            return SegmentArrangement(lines, tolerance=tolerance)

        def on_grid(lines: Any = lines, size: float = distance) -> int:
            return len(shapely.polygonize([shapely.union_all(lines, grid_size=size)]).geoms)

        with warnings.catch_warnings(action="ignore"):  # A few random segments may collapse.
            exact, joined, ours, theirs = interleaved(
                _timed(partial(build, 0)),
                _timed(partial(build, distance)),
                here(lambda distance=distance, build=build: len(build(distance).to_shapely()) - 1),
                here(on_grid),
            )
        yield longer(f"Build {len(lines):,} {name} with a tolerance", joined, "Without", exact)
        peer = f"shapely on a grid, {theirs[0].count:,} polygons"
        yield faster(f"The same, to {ours[0].count:,} shapely polygons", ours, peer, theirs)


def coverage() -> Iterator[Row]:
    shaken = maps.shaken(maps.areas(*maps.PROJECTED_COUNTIES), 0.002)
    clean = partial(clean_coverage, shaken, tolerance=0.01, gap_width=0.05)
    peer = partial(shapely.coverage_clean, shaken, snapping_distance=0.01, gap_width=0.05)
    with warnings.catch_warnings(action="ignore"):  # Some islands are smaller than the tolerance.
        if not shapely.coverage_is_valid(clean()):
            raise SystemExit("The cleaned counties are no valid coverage.")
        ours, theirs = interleaved(_timed(clean), _timed(peer))
    yield faster("`clean_coverage` of the counties, each shaken", ours, "shapely", theirs)


def network() -> Iterator[Row]:
    layers = networks.relu_layers(*NETWORK)
    sides = (networks.refined_regions, networks.clipped_regions)
    ours, theirs = interleaved(*(here(partial(side, layers)) for side in sides))
    require_equal(ours, theirs)
    work = f"The {ours[0].count:,} regions of a ReLU network of {NETWORK[0]} × {NETWORK[1]} units"
    yield faster(work, ours, "Clipping floats in numpy", theirs)


COMPARISONS: dict[str, Callable[[], Iterator[Row]]] = {
    **{f"union-{kind}": partial(union, kind) for kind in UNIONS},
    **{each.__name__: each for each in (intersection, small, frames, tolerance, coverage, network)},
}
