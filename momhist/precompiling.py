"""Compiles every kernel, by running a tiny job of each kind."""

import warnings
from importlib.util import find_spec

import numpy as np

import arrangement
from arrangement.runtime.kernels import compiling_at_once
from momhist.analysis.entry import analyze
from momhist.optima.entry import optimize


def precompile() -> None:
    """Compile the loops of both packages now, and save them, so that no later job waits for that.

    It is meant for a step in building a container image. The code is for this machine's kind of
    processor, unless the environment variable `NUMBA_CPU_NAME` is `generic` both now and later.

    Examples:
        >>> import momhist
        >>> momhist.precompile()  # doctest: +SKIP
    """
    with compiling_at_once(), warnings.catch_warnings(action="ignore"):
        _lines()
        _segments()
        if find_spec("geopandas"):
            _layers()
        _histograms()


def _lines() -> None:
    rows, square = [(1, 0, 0), (0, 1, 0), (1, 1, -1)], arrangement.box(-2, -2, 2, 2)
    lines = arrangement.Arrangement(rows, square)
    lines.face_polygons()
    lines.face_signs()
    lines.face_sums([0.5] * len(rows))
    lines.locate((1, 1))
    lines.zone((1, 2, 1))
    lines.validate()
    arrangement.ConvexPartition(square).refine(rows).locate_cells([(1, 1)])


def _segments() -> None:
    triangles = [[(0, 0), (3, 0), (0, 3)], [(1, -1), (2, 2), (-1, 1)]]
    layer = arrangement.Overlay(triangles, tolerance=0.01)
    layer.locate((1, 1))
    layer.dangles()
    layer.to_network()
    layer.visibility_polygon((1, 1))
    layer.sees([(1, 1)], [(2, 2)])
    area = layer.dissolve(layer.face_depths())[1]
    _ = (area | area).__geo_interface__


def _layers() -> None:
    import geopandas
    import shapely

    # One has points enough for tiles, and the other leaves a sliver.
    plots = shapely.segmentize(shapely.box(0, 0, 1, 1), 1e-5), shapely.box(0, 0, 0.9, 1)
    left, right = (geopandas.GeoDataFrame(geometry=[plot]) for plot in plots)
    arrangement.overlay_frames(left, right, workers=1)
    arrangement.overlay_frames(right, right.set_geometry(right.translate(0.1)), sliver_width=0.2)


def _histograms() -> None:
    data = np.random.default_rng(0).normal(size=3000)
    analyze(data[:30], keep="E", workers=1)
    for rule in ("mom", "ucv", "knuth"):
        optimize(data, rule, workers=1)
