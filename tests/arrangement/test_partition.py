"""Refining convex cells in bulk gives what an arrangement in each cell gives."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import shapely

from arrangement import (
    CapacityError,
    ConvexPartition,
    GeometryError,
    GeometryTypeError,
    Region,
    box,
)
from arrangement.runtime import capacity
from tests.arrangement.segment_cases import assert_valid_and_apart

NUMBERS = {
    "integers": lambda k: k,
    "whole floats": float,
    "tenths": lambda k: k * 0.1,
    "thirds": lambda k: Fraction(k, 3),
    "huge": lambda k: k * 10**400 + (k > 1),
    "wide": lambda k: [-1e200, -5e-324, 0.0, 1e-200, 1.0][k + 2],
}


def clipped(corners, row):
    """Return the part of a polygon where a row is not negative, by Sutherland and Hodgman."""
    heights, kept = [row[0] * x + row[1] * y + row[2] for x, y in corners], []
    for i, (point, height) in enumerate(zip(corners, heights, strict=True)):
        last, before = corners[i - 1], heights[i - 1]
        if before * height < 0:
            kept.append(
                tuple(
                    a + (b - a) * before / (before - height)
                    for a, b in zip(last, point, strict=True)
                )
            )
        kept += [point] * (height >= 0)
    return kept if max(heights) > 0 else []


def cells_of(corners, rows):
    cells = {(): corners}
    for row in ([Fraction(value) for value in row] for row in rows):
        parts = {
            (*signs, way): clipped(cell, [way * v for v in row])
            for signs, cell in cells.items()
            for way in (1, -1)
        }
        cells = (
            {s: c for s, c in parts.items() if c}
            if any(row)
            else {(*s, 0): c for s, c in cells.items()}
        )
    return cells


def rings(partition):
    corners, offsets, _ = partition.face_polygons(exact=True)
    return [
        [tuple(Fraction(int(v.numerator), int(v.denominator)) for v in p) for p in ring]
        for ring in np.split(corners, offsets[1:-1])
    ]


@pytest.mark.parametrize("kind", NUMBERS)
def test_each_layer_has_the_cells_parents_and_signs_of_brute_force(kind, both_ways):
    rng, cells = random.Random(kind), ConvexPartition(box(-2, -2, 2, 2))
    for count in (3, 3, 2):
        lines = np.array(
            [
                [[NUMBERS[kind](rng.randint(-2, 2)) for _ in range(3)] for _ in range(count)]
                for _ in cells
            ]
        )
        expected = {
            (parent, signs): set(corners)
            for parent, (ring, rows) in enumerate(zip(rings(cells), lines.tolist(), strict=True))
            for signs, corners in cells_of(ring, rows).items()
        }
        cells = cells.refine(lines)
        keys = list(zip(cells.parents.tolist(), map(tuple, cells.signs.tolist()), strict=True))
        assert dict(zip(keys, map(set, rings(cells)), strict=True)) == expected
        assert len(cells) == len(expected)
    assert sum(cell.area for cell in cells) == 16
    assert cells.locate_cells([cell.interior_point for cell in cells]).tolist() == list(
        range(len(cells))
    )
    assert cells.face_polygons().coordinates.tolist() == [
        [float(x), float(y)] for ring in rings(cells) for x, y in ring
    ]
    assert rings(pickle.loads(pickle.dumps(cells))) == rings(cells)


@pytest.mark.parametrize("seed", range(5))
def test_a_relu_network_is_affine_on_each_cell(seed):
    """Few units, so that on many cells one is constant."""
    random, cells = np.random.default_rng(seed), ConvexPartition(box(-3, -3, 3, 3))
    points = random.uniform(-3, 3, (500, 2))
    maps, values = np.eye(3)[None, :2], points
    for width in (3, 4, 4):
        weights, biases = random.normal(size=(width, values.shape[1])), random.normal(size=width)
        units = weights @ maps + biases[:, None] * [0, 0, 1]
        cells = cells.refine(units)
        maps = units[cells.parents] * (cells.signs > 0)[..., None]
        values = np.maximum(values @ weights.T + biases, 0)
    found = maps[cells.locate_cells(points)] @ np.column_stack([points, np.ones(500)])[..., None]
    assert found[..., 0] == pytest.approx(values)
    assert_valid_and_apart(polygons := cells.to_shapely())
    assert shapely.area(polygons).sum() == pytest.approx(36)


def test_more_cells_than_the_first_room_holds():
    lines = [*((1, 0, -k) for k in range(1, 50)), *((0, 1, -k) for k in range(1, 40))]
    cells = ConvexPartition(box(0, 0, 50, 80)).refine([(0, 1, -40)]).refine(lines)
    assert np.bincount(cells.parents).tolist() == [50, 2000]
    centres = [(x + 0.5, y + 0.5) for x in range(50) for y in range(40)]
    assert sorted(cells.locate_cells(centres)) == list(range(50, 2050))


def test_cells_may_have_different_numbers_of_lines_or_none():
    halves = ConvexPartition(box(0, 0, 4, 4)).refine([(1, 0, -1)])
    cells = halves.refine([[], [(0, 1, -1), (0, 0, "-1/2")]])
    assert cells.signs.tolist() == [[0, 0], [1, -1], [-1, -1]]
    assert cells[1:] == [box(0, 1, 1, 4), box(0, 0, 1, 1)]
    assert list(halves.refine([])) == list(halves.refine([[], []])) == list(halves)


@pytest.mark.parametrize(
    "lines", [np.zeros((3, 1, 3)), (1, 0, 0), [(1, 0)], [[(1, 0, 0)], 5], None]
)
def test_lines_of_another_shape_are_refused(lines):
    with pytest.raises(GeometryTypeError, match="lines must"):
        ConvexPartition(box(0, 0, 4, 4)).refine([(1, 0, -1)]).refine(lines)


def test_what_cannot_be_done_is_refused(monkeypatch):
    with pytest.raises(GeometryError, match="bounded"):
        ConvexPartition(Region([(1, 0, 0)]))
    with pytest.raises(GeometryError, match=r"lines\[0, 1\] has a number that is not finite"):
        ConvexPartition(box(0, 0, 1, 1)).refine(np.array([[(1, 0, 0), (1, np.nan, 0)]]))
    monkeypatch.setattr(capacity, "memory_limit", lambda: 10**6)
    with pytest.raises(CapacityError):
        ConvexPartition(box(-9, -9, 9, 9)).refine(np.random.default_rng(0).normal(size=(200, 3)))
