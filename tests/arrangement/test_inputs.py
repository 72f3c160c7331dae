"""Numbers, lines and regions are read exactly, or refused clearly."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import shapely
from gmpy2 import mpq, mpz

from arrangement import (
    Arrangement,
    EmptyRegionError,
    GeometryError,
    GeometryTypeError,
    Region,
    box,
    convex_polygon,
    exact,
    line_along,
    line_through,
    line_with_slope,
)
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, counts, draw_lines


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0.1, Fraction(3602879701896397, 2**55)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        ("0.1", Fraction(1, 10)),
        ("-2/6", Fraction(-1, 3)),
        (Decimal("1.5e-3"), Fraction(3, 2000)),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (mpz(7), 7),
        (mpq(2, 7), Fraction(2, 7)),
        pytest.param("9" * 1000, 10**1000 - 1, id="1,000 digits"),
    ],
)
def test_numbers_are_taken_exactly(value, expected):
    assert exact(value) == expected
    assert Arrangement([(-1, 0, value), (0, 1, 0)]).vertices[0] == (expected, 0)


def test_all_ways_to_write_a_line_agree_on_its_sides():
    ways = [line_through((0, 1), (2, 2)), line_along((4, 3), (1, 0.5)), line_with_slope("1/2", 1)]
    assert [oracle.signs_at(ways, (6, y)) for y in (3, 4, 5)] == [(-1,) * 3, (0,) * 3, (1,) * 3]


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.float32, np.float64, object, str])
def test_an_array_of_any_type_gives_its_rows(dtype):
    assert Arrangement(np.array(TRIANGLE, dtype=dtype)).lines == tuple(TRIANGLE)


@pytest.mark.parametrize(
    ("line", "error", "message"),
    [
        ((0, 0, 1), GeometryError, "a = b = 0"),
        ((0.0, -0.0, 0), GeometryError, "a = b = 0"),
        ((1, np.nan, 0), GeometryError, "not a finite number"),
        ((1, 0, np.inf), GeometryError, "not a finite number"),
        ((1, "one", 0), GeometryError, "not a number"),
        ((1, "1/0", 0), GeometryError, "not a number"),
        ((1, "1e999999999", 0), GeometryError, "limit of 4,000 digits"),
        ((1, None, 0), GeometryTypeError, "not a real number"),
        ((1, 2j, 0), GeometryTypeError, "not a real number"),
        ((1, 2), GeometryTypeError, "three numbers"),
        ("123", GeometryTypeError, "three numbers"),
    ],
)
def test_a_bad_line_is_named_and_changes_nothing(line, error, message):
    with pytest.raises(error, match=f"line 3.*{message}"):
        Arrangement([*TRIANGLE, line])
    arr = Arrangement(TRIANGLE)
    face = arr.locate((0.25, 0.25))
    with pytest.raises(error, match=f"line 3.*{message}"):
        arr.add(line)
    arr.validate()
    assert (counts(arr), face.signs) == ((3, 9, 7), (1, 1, -1))


def test_a_data_frame_gives_its_rows_without_rounding():
    frame = pd.DataFrame({"a": [2**53 + 1, 0], "b": [1.0, 2.0], "c": [0, 3]})
    assert Arrangement(frame).lines == ((2**53 + 1, 1, 0), (0, 2, 3))


def test_a_bad_row_of_an_array_is_named():
    with pytest.raises(GeometryError, match="line 1 has a = b = 0"):
        Arrangement(np.array([(1, 0, 0), (0, 0, 1)]))


def test_a_line_needs_a_direction():
    with pytest.raises(GeometryError, match="two different points"):
        line_through((1, 2), (1.0, "2"))
    with pytest.raises(GeometryError, match="direction"):
        line_along((1, 2), (0, 0))


@pytest.mark.parametrize("kind", ["small", "parallel", "huge"])
def test_a_region_is_the_cell_on_the_positive_side_of_all_its_rows(kind):
    for seed in range(60):
        rows = draw_lines(kind, 1 + seed % 5, seed)
        cells = oracle.Cells([], rows)
        if not cells.faces:
            with pytest.raises(EmptyRegionError, match="empty"):
                Arrangement(within=rows)
            continue
        region = Region(rows)
        assert set(oracle.signs_at(rows, region.interior_point)) == {1}
        assert set(map(oracle.rationals, region.vertices)) == cells.vertices
        arr = Arrangement(rows, region)
        arr.validate()
        assert counts(arr) == cells.counts


@pytest.mark.parametrize("corners", [(0, 0, 0, 1), (0, 1, 1, 0)])
def test_a_box_needs_an_area(corners):
    with pytest.raises(EmptyRegionError, match="xmin < xmax"):
        box(*corners)


def test_a_convex_polygon_may_come_in_either_order_or_from_shapely():
    ring = [(0, 0), (1, 0), (2, 0), (3, 2), (0, 1)]
    for within in (convex_polygon(ring), convex_polygon(ring[::-1]), shapely.Polygon(ring)):
        region = Arrangement(within=within).region
        assert (set(region.vertices), region.area) == (set(ring) - {(1, 0)}, Fraction(7, 2))


def test_only_convex_rings_make_a_region():
    rng = random.Random(0)
    pentagram = [(0, 3), (-2, -3), (3, 1), (-3, 1), (2, -3)]
    rings = [[(rng.randint(0, 3), rng.randint(0, 3)) for _ in range(5)] for _ in range(300)]
    for ring in [pentagram, [(0, 0), (1, 0), (0, 1)] * 2, *rings]:
        polygon = shapely.Polygon(ring)
        if polygon.is_valid and polygon.area == polygon.convex_hull.area:
            assert convex_polygon(ring).area == polygon.area
        else:
            with pytest.raises(GeometryError, match=r"not convex|three different points"):
                convex_polygon(ring)
