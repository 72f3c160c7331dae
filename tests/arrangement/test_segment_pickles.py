"""Arrangements of segments and their pieces are stored whole, and format 1 always opens."""

import copy
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from shapely.geometry import shape

from arrangement import GeometryError, LinePiece, OverlayPiece, Piece, SegmentArrangement, overlay
from tests.arrangement.cases import counts
from tests.arrangement.segment_cases import draw_paths, draw_rings, every_grid, square

VERSION_1 = Path(__file__).parents[1] / "data" / "segments-v1.pickle"
THIRD = Fraction(1, 3)


def reloaded(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture
def stored():
    return pickle.loads(VERSION_1.read_bytes())


def test_a_version_1_arrangement_has_its_exact_points_and_its_indices(stored):
    """Its inputs: a square, one removed, x = 1/3 across it, None, a holed square and a point."""
    arr = stored["arrangement"]
    arr.validate()
    assert counts(arr) == (15, 15, 5)
    assert [face.area for face in arr.faces[1:]] == [4 * THIRD, 16 - 4 * THIRD, 8, 1]
    points = [(0, 0), (THIRD, 1), (7, 1), (0.1, 2**60 + 1)]
    assert [arr.locate(point).sources for point in points] == [(0,), (2,), (4,), (5,)]
    assert arr.add((0, 0)) == 6


def test_version_1_pieces_have_all_their_fields(stored):
    assert [(piece.sources, piece.area) for piece in stored["overlay"]] == [
        ((0,), 14),
        ((), 1),
        ((0, 1), 1),
        ((1,), 3),
    ]
    assert stored["overlay"][2] == OverlayPiece(tuple(square(3, 3, 1)), (), (), (0, 1))
    outer, hole = ((THIRD, 0), (4, 0), (4, 3), (THIRD, 3)), ((1, 1), (1, 2), (2, 2), (2, 1))
    assert stored["polygon"][2] == Piece(outer, (hole,), (1, 0))
    assert stored["polyline"] == [
        LinePiece(((0, 0), (THIRD, 0)), (-1,)),
        LinePiece(((THIRD, 0), (1, 0), (1, 1)), (1,)),
    ]
    assert shape(stored["overlay"][0]).area == 14


def test_version_1_holes_have_their_arrays():
    holes = pickle.loads(VERSION_1.with_name("holes-v1.pickle").read_bytes())
    assert holes.coordinates.tolist() == [[0, 0], [0, 1], [THIRD, 0]]
    assert (holes.offsets.tolist(), holes.faces.tolist()) == ([0, 3], [0])


@every_grid
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, reloaded])
def test_a_duplicate_has_the_same_indices_and_its_own_life(grid, duplicate):
    arr = SegmentArrangement(draw_paths(grid, 0))
    arr.remove(2)
    twin, edges = duplicate(arr), list(arr.edges)
    expected = [(edge.vertices, edge.sources) for edge in twin.edges]
    twin.remove(0)
    assert [(edge.vertices, edge.sources) for edge in edges] == expected
    assert duplicate(pieces := overlay(draw_rings(grid, 0))) == pieces


def test_a_stored_piece_does_not_bring_its_neighbours():
    alone, among = (overlay([square(2 * x, 0, 1) for x in range(count)])[0] for count in (1, 100))
    assert pickle.dumps(alone) == pickle.dumps(among)


@pytest.mark.parametrize("name", ["arrangement", "overlay", "polygon", "polyline"])
def test_a_pickle_from_a_later_release_is_refused(stored, name, monkeypatch):
    thing = stored[name] if name == "arrangement" else stored[name][0]
    monkeypatch.setattr(type(thing), "__getstate__", lambda _: {"version": 3})
    with pytest.raises(GeometryError, match="format 3"):
        reloaded(thing)


@pytest.fixture
def stored_polygons():
    return pickle.loads(VERSION_1.with_name("polygons-v1.pickle").read_bytes())


def test_a_version_2_arrangement_keeps_its_tolerance(stored_polygons):
    """A wall at x = 1 stops an eighth short of the side of a 4 × 4 room."""
    assert stored_polygons["walls"].face_areas()[1:].tolist() == [4, 12]
    assert [c.tolist() for c in stored_polygons["moves"]] == [[1], [[1, 0.125]], [[1, 0]], [0.125]]


def test_a_version_1_overlay_set_and_partition_are_whole(stored_polygons):
    """The overlay's first square is traced twice, so it needs its fill rule."""
    assert stored_polygons["overlay"].face_depths().tolist() == [0, 1, 2, 1]
    assert [c.tolist() for c in stored_polygons["sources"]] == [[1, 2, 2, 3], [0, 0, 1, 1]]
    assert stored_polygons["set"].area == Fraction(5, 6)
    cells = stored_polygons["partition"]
    assert [cell.area for cell in cells] == [11, 11 * THIRD, 4 * THIRD]
    assert (cells.parents.tolist(), cells.signs.tolist()) == ([0, 0, 1], [[1], [-1], [0]])
    assert cells.refine([(0, 1, -2)]).locate_cells([(1, 3), (0.25, 1)]).tolist() == [0, 4]


@pytest.mark.parametrize("name", ["overlay", "set", "partition"])
def test_polygons_from_a_later_release_are_refused(stored_polygons, name, monkeypatch):
    monkeypatch.setattr(type(stored_polygons[name]), "__getstate__", lambda _: {"version": 2})
    with pytest.raises(GeometryError, match="format 2"):
        reloaded(stored_polygons[name])
