"""Lines and segments come from scikit-geometry, and arrangements go to it, with no rounding."""

from fractions import Fraction

import pytest

from arrangement import (
    Arrangement,
    GeometryError,
    GeometryTypeError,
    SegmentArrangement,
    box,
    overlay,
    split,
)
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, reference_sets

skgeom = pytest.importorskip("skgeom", reason="scikit-geometry is not installed")


def number(value):
    """Build a field number digit by digit."""
    parts = []
    for integer in abs(value).as_integer_ratio():
        parts.append(skgeom.FieldNumberType(0))
        for digit in str(integer):
            parts[-1] = parts[-1] * 10.0 + float(digit)
    return parts[0] / parts[1] * float(oracle.sign(value))


def counts(result):
    vertices, halves, faces = (
        sum(1 for _ in elements) for elements in (result.vertices, result.halfedges, result.faces)
    )
    return vertices, halves // 2, faces


AWKWARD = pytest.mark.parametrize(
    "value",
    [Fraction(-22, 7), 2**53 + 1, Fraction(3**60, 7**30), -(10**400), Fraction(1, 10**400)],
    ids=["rational", "54 bits", "long", "huge", "tiny"],
)


def test_a_line_keeps_its_coefficients():
    arr = Arrangement([skgeom.Line2(1, -2, 0.5)])
    arr.add(skgeom.Line2(0, 1, 3))
    assert arr.lines == ((2, -4, 1), (0, 1, 3))


@AWKWARD
def test_a_line_through_exact_points_stays_exact_and_positive_on_its_left(value):
    line = skgeom.Line2(skgeom.Point2(number(value), number(0)), skgeom.Point2(0, 1))
    (row,) = Arrangement([line]).lines
    assert [oracle.height(row, point) for point in ((value, 0), (0, 1))] == [0, 0]
    assert oracle.sign(oracle.height(row, (0, 0))) == oracle.sign(value)


def test_a_degenerate_line_is_refused():
    with pytest.raises(GeometryError, match="a = b = 0"):
        Arrangement([skgeom.Line2(0, 0, 1)])


@reference_sets
def test_every_face_arrives_with_one_more_outside(case):
    result = Arrangement(case["lines"]).to_skgeom()
    assert counts(result)[2] == case["faces"] + 1


@AWKWARD
def test_a_vertex_arrives_exactly(value):
    result = Arrangement([(1, 0, -value), (0, 3, -1)]).to_skgeom()
    wanted = skgeom.Point2(number(value), number(Fraction(1, 3)))
    assert sum(vertex.point() == wanted for vertex in result.vertices) == 1


def test_within_chooses_the_part_and_adds_its_outline():
    assert counts(Arrangement(TRIANGLE).to_skgeom(box(0, 0, 1, 1))) == (4, 5, 3)


def points(*pairs):
    return [skgeom.Point2(number(x), number(y)) for x, y in pairs]


@AWKWARD
def test_points_segments_and_polylines_stay_exact(value):
    start, end, lone = points((0, 0), (value, 1), (value, 2))
    arr = SegmentArrangement([skgeom.Segment2(start, end), lone, [end, start]])
    assert set(arr.vertices) == {(0, 0), (value, 1), (value, 2)}
    assert [edge.sources for edge in arr.edges] == [(0, 2)]


def test_an_arrangement_of_segments_goes_there_and_back():
    ours = SegmentArrangement([[(0, 0), (2, 1), (3, 0), (0, 1), (0, 0)]])
    theirs = ours.to_skgeom()
    assert counts(theirs) == (5, 6, 3)
    theirs.insert_point(*points((9, 9)))
    back = SegmentArrangement(theirs)
    assert list(back.vertices) == [*ours.vertices, (9, 9)]
    assert [face.area for face in back.faces] == [face.area for face in ours.faces]


def test_polygons_are_split_and_overlaid():
    outer = skgeom.Polygon(points((0, 0), (6, 0), (0, 6)))
    hole = skgeom.Polygon(points((1, 1), (1, 2), (2, 1)))
    holed, knife = skgeom.PolygonWithHoles(outer, [hole]), points((4, 0), (4, 4))
    for cutters in ([skgeom.Line2(1, 0, -4)], skgeom.Segment2(*knife), [knife]):
        assert [piece.area for piece in split(holed, cutters)] == [15.5, 2]
    assert [piece.area for piece in split(outer, [hole])] == [17.5, 0.5]
    pieces = overlay([holed, outer, skgeom.Polygon()])
    assert [(piece.sources, piece.area) for piece in pieces] == [((0, 1), 17.5), ((1,), 0.5)]


def test_a_whole_line_is_no_segment():
    with pytest.raises(GeometryTypeError, match="input 0: a Line2"):
        SegmentArrangement([skgeom.Line2(1, 0, 0)])
