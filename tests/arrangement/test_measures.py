"""Areas and lengths as arrays: exact on request, and else within their stated errors."""

import math

import numpy as np
import pytest

from arrangement import Arrangement, GeometryError, SegmentArrangement
from tests.arrangement.cases import every_region, samples
from tests.arrangement.segment_cases import closed, draw_paths, ordinary_grids, square
from tests.arrangement.segment_oracle import Plane


@ordinary_grids
def test_the_measures_of_segments_are_the_oracles(grid):
    for seed in range(3):
        paths = draw_paths(grid, seed)
        arr, plane = SegmentArrangement(paths), Plane(paths)
        areas, squares = arr.face_areas(exact=True), arr.edge_lengths(squared=True, exact=True)
        assert sorted(areas) == sorted(plane.areas.values())
        assert sorted(squares) == sorted(
            (a - c) ** 2 + (b - d) ** 2 for (a, b), (c, d) in plane.edges
        )
        step = 2.0**-52 * np.abs(arr.vertex_coordinates()).max()
        lengths, floats = np.sqrt(squares.astype(float)), arr.face_areas()
        assert np.abs(arr.edge_lengths() - lengths).max() <= 8 * step
        for face in arr.faces[1:]:
            k, perimeter = len(face.edges), sum(lengths[edge.index] for edge in face.edges)
            assert abs(floats[face.index] - face.area) <= (k + 8) * step * (perimeter + k * step)


@every_region
def test_the_measures_of_lines_are_those_of_each_face_and_edge(region):
    for _, _, arr in samples("tenths", region, 2):
        areas = [face.area for face in arr.faces]
        assert arr.face_areas(exact=True).tolist() == areas
        assert arr.face_areas().tolist() == pytest.approx(list(map(float, areas)), abs=1e-9)
        lengths = [math.dist(*e.vertices) if e.bounded else math.inf for e in arr.edges]
        assert arr.edge_lengths().tolist() == pytest.approx(lengths, abs=1e-9)


def test_the_plane_is_infinite_and_an_exact_length_must_be_squared():
    assert (
        Arrangement().face_areas().tolist()
        == SegmentArrangement().face_areas().tolist()
        == [math.inf]
    )
    assert Arrangement([(1, 0, 0)]).edge_lengths().tolist() == [math.inf]
    with pytest.raises(GeometryError, match="squared=True"):
        Arrangement().edge_lengths(exact=True)


def test_corners_past_the_range_of_floats_give_no_nan():
    thin = [(10**400, 0), (10**400 + 2, 0), (10**400, 3)]
    arr = SegmentArrangement([closed(thin), closed(square(-1e300, 0, 1e300))])
    assert arr.face_areas().tolist() == [math.inf, math.inf, 3]
    assert sorted(arr.edge_lengths())[:2] == [2, 3]
