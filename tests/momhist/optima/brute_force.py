"""Optima by trying everything, and ways to make `optimize` use one method or the other."""

import math
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from unittest.mock import patch

import pytest

from momhist.optima.exact import search
from tests.momhist import oracle as plain
from tests.momhist.analysis.agreement import assert_edges_give_counts
from tests.momhist.strategies import all_meant, meant

SCORED = ["ucv", "shimazaki", "ml", "aic", "bic", "br", "knuth"]
ALL_RULES = ["mom", *SCORED]


@contextmanager
def only(method):
    """Have `optimize` either "search" or "list", whatever the size of the sample."""
    if method == "search":
        with patch.multiple(search, LIST_BELOW=0, MIN_BUDGET=10**12):
            yield
    else:
        with patch.object(search.Search, "run", return_value=False):
            yield


def allowed_lattice(values, step):
    """Return the step and the offset of the allowed edges; None for a free choice."""
    if step != "auto":
        return step and (meant(step), 0)
    gap = plain.grid_gap(values)
    is_rounded = len(set(values)) < len(values) and max(values) - min(values) <= 10_000 * gap
    return (gap, values[0] + gap / 2) if is_rounded else None


def grid_scores(grid, scorer):
    """Map each shape to its least score on a grid, unless that falls without end."""
    scores = {}
    for counts, _, width in grid:
        if len(counts) > 2 or scorer(counts, width) <= scorer(counts, 2 * width):
            scores[counts] = min(scorer(counts, width), scores.get(counts, math.inf))
    return scores


def assert_is_brute_force(optimum, data, rule, max_bins, step=None, closed="left", top=1):
    values = all_meant(data)
    oracle, lattice = plain.Oracle(values, max_bins, closed=closed), allowed_lattice(values, step)
    grid = lattice and list(plain.grid_bins(values, max_bins, *lattice, closed))
    for found in optimum.top:
        assert_edges_give_counts(found, data, closed)
    if rule == "mom":
        shapes = grid and {oracle.by_counts[counts] for counts, _, _ in grid}
        _assert_best_shapes(optimum.top, oracle.best_first(shapes)[:top])
        return

    scorer = rule if callable(rule) else partial(plain.score, rule)
    scores = grid_scores(grid, scorer) if lattice else plain.free_scores(oracle, scorer)
    reported = pytest.approx([found.score for found in optimum.top], rel=1e-11, abs=1e-200)
    if rule not in ("ucv", "shimazaki"):  # Logarithms cancel.
        reported = pytest.approx(reported.expected, rel=1e-11, abs=1e-11)
    assert sorted(scores.values())[:top] == reported
    assert [scores[found.counts] for found in optimum.top] == reported
    assert len({found.counts for found in optimum.top}) == len(optimum.top)
    for found in optimum.top:
        origin, second = all_meant(found.exact_edges[:2])
        width, end = second - origin, origin + (second - origin) * found.bins
        assert plain.count(values, origin, width, closed) == found.counts
        assert origin <= min(values) <= second
        assert end - width <= max(values) <= end
        assert scorer(found.counts, width) == pytest.approx(found.score, rel=1e-6, abs=1e-6)
        if lattice:
            size, offset = lattice
            assert width % size == (origin - offset) % size == Fraction(0)


def _assert_best_shapes(optima, shapes):
    assert [found.counts for found in optima] == [shape.counts for shape in shapes]
    for found, shape in zip(optima, shapes, strict=True):
        assert found.consistency == shape.consistency
        if shape.consistency in "BDE":
            assert found.moments.mean == float(shape.oracle.mean)
        if shape.consistency in "CE":
            assert found.moments.variance == float(shape.oracle.variance)
        if shape.skewness_squared is None:
            assert found.score is None
        else:
            ours, own = (plain.signed_root(x.skewness_squared) for x in (shape, shape.oracle))
            assert found.score == pytest.approx(abs(ours - own), abs=1e-12)
