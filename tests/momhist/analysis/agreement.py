"""What it means for an analysis to agree with the oracle, or with another analysis."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import momhist
from tests.momhist.oracle import HALF, Oracle, signed_root
from tests.momhist.strategies import all_meant, meant


def both(data, options, **others):
    return momhist.analyze(data, **options, **others), Oracle(all_meant(data), **options)


def rows(batch):
    """Return the counts, class and rank of each shape of a batch."""
    ranks = [None] * len(batch.bins) if batch.rank is None else batch.rank.tolist()
    columns = batch.counts.tolist(), batch.bins.tolist(), batch.consistency.tolist(), ranks
    return [(tuple(v[:bins]), *rest) for v, bins, *rest in zip(*columns, strict=True)]


def row(shape):
    return shape.counts, shape.consistency, shape.rank


def summary(analysis):
    """Return everything that must not depend on how an analysis was run."""
    best = {bins: row(shape) for bins, shape in analysis.best_by_bins.items()}
    return analysis.tally_by_bins, rows(analysis.shapes.arrays()), row(analysis.best), best


def assert_tables_agree(analysis, oracle):
    kept = [shape for shape in oracle.shapes if shape.consistency in analysis.keep]
    batch = analysis.shapes.arrays()
    assert rows(batch) == [row(shape) for shape in kept]
    assert not batch.counts[np.arange(oracle.max_bins) >= batch.bins[:, None]].any()
    squares = [shape.skewness_squared for shape in kept]
    skewness = [math.nan if square is None else signed_root(square) for square in squares]
    np.testing.assert_allclose(batch.skewness, skewness, rtol=1e-13, atol=1e-13)
    assert (analysis.tally, analysis.total) == (oracle.tally, len(oracle.shapes))
    assert row(analysis.best) == row(oracle.best())
    assert {bins: row(shape) for bins, shape in analysis.best_by_bins.items()} == {
        bins: row(oracle.best(shape for shape in oracle.shapes if shape.bins == bins))
        for bins in {shape.bins for shape in oracle.shapes}
    }


def point(pair):
    return tuple(all_meant(pair))


def assert_level_sets_agree(shape, expected):
    vertices = [point(vertex) for vertex in shape.vertices]
    assert sorted(vertices) == sorted(expected.vertices)
    assert {point(vertex) for vertex in shape.level_set.vertices} == expected.vertices
    for (a, b), (c, d), (e, f) in zip(vertices, vertices[1:], vertices[2:], strict=False):
        assert (c - a) * (f - d) > (d - b) * (e - c), "each corner turns left"
    widths, ours = expected.widths, shape.widths
    assert meant(ours.low) == widths.low
    assert ours.high == math.inf if widths.high is None else meant(ours.high) == widths.high
    assert (ours.low_closed, ours.high_closed) == (widths.has_low, widths.has_high)


def assert_solutions_agree(shape, expected):
    assert row(shape) == row(expected)
    mean, centre = expected.oracle.mean, expected.moments[0] - HALF
    segment, widths = shape.mean_solution, expected.mean_widths
    assert (segment is None) == (widths is None)
    if widths:
        ends = [h and (mean - centre * h, h) for h in (widths.low, widths.high)]
        assert [point(segment.start), segment.end and point(segment.end)] == ends
        assert (segment.start_closed, segment.end_closed) == (widths.has_low, widths.has_high)
        assert point(segment.direction) == (-centre, 1)

    segment, left = shape.variance_solution, expected.oracle.left
    assert (segment is not None) == (expected.consistency in "CDE")
    if segment:
        (start, h), (end, same) = segment.start, segment.end
        assert h == same
        assert h > 0
        assert meant(h * h) == expected.width_squared
        assert start == max(-h * k + x for k, x in expected.floors)
        assert end == min(-h * k + x for k, x in expected.ceilings)
        assert (segment.start_closed, segment.end_closed) == (not left, left)

    assert (shape.joint_solution is not None) == (expected.consistency == "E")
    if shape.joint_solution:
        t, h = shape.joint_solution
        assert (meant(t + h * centre), meant(h * h)) == (mean, expected.width_squared)


def assert_own_bins_are_a_solution(shape, expected):
    oracle, edges = expected.oracle, shape.exact_edges
    t, h = edges[0], edges[1] - edges[0]
    assert list(edges) == [t + h * k for k in range(shape.bins + 1)]
    assert shape.counts == tuple(
        sum(a <= x < b if oracle.left else a < x <= b for x in oracle.values)
        for a, b in pairwise(edges)
    )
    assert oracle.allowed.high is None or h <= oracle.allowed.high
    assert (shape.origin, shape.width) == (float(t), float(h))
    if expected.consistency in "BDE":
        assert meant(t + h * (expected.moments[0] - HALF)) == oracle.mean
        assert shape.moments.mean == float(oracle.mean)
    if expected.consistency in "CE":
        assert meant(h * h) == expected.width_squared
        assert shape.moments.variance == float(oracle.variance)
    square = expected.skewness_squared
    assert shape.skewness == (None if square is None else pytest.approx(signed_root(square)))


def assert_polygons_agree(shapes, oracle):
    span = oracle.values[-1] - oracle.values[0]
    top = oracle.allowed.high or 2 * span
    capped = Oracle(
        oracle.values,
        oracle.max_bins,
        oracle.min_bins,
        closed="left" if oracle.left else "right",
        delta=top - span,
    )
    points, offsets = shapes.polygons()
    assert len(offsets) == len(shapes) + 1
    for shape, start, stop in zip(shapes, offsets, offsets[1:], strict=False):
        corners = np.array(list(capped.by_counts[shape.counts].vertices), dtype=float)
        assert stop - start == len(corners)
        apart = np.abs(points[start:stop, None] - corners).max(axis=2)
        rounding = Fraction(1, 10**12) * (abs(oracle.values[0]) + 2 * top)
        assert max(apart.min(axis=0).max(), apart.min(axis=1).max()) <= rounding


def floats_can_part(array, counts):
    """Say whether any float edges at all make numpy give these counts."""
    ordered = np.sort(np.asarray(array))
    for total in np.cumsum(counts)[:-1]:
        pair = ordered[total - 1 : total + 1]
        near = float(pair[1])
        tries = math.nextafter(near, -math.inf), near, math.nextafter(near, math.inf)
        if not any(pair.searchsorted(np.array([edge]))[0] == 1 for edge in tries):
            return False
    return True


def assert_edges_give_counts(histogram, data, closed="left"):
    """Bins closed on the right are checked as numpy's bins of the negated data."""
    way = 1 if closed == "left" else -1
    array, counts = np.asarray(data) if way > 0 else -np.asarray(data), histogram.counts[::way]
    if floats_can_part(array, counts):
        assert tuple(np.histogram(array, way * histogram.edges[::way])[0]) == counts
    else:
        with pytest.raises(momhist.PrecisionError, match="exact_edges"):
            _ = histogram.edges
