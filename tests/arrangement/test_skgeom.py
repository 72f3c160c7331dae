"""Lines come from scikit-geometry, and arrangements go to it, with no rounding."""

from fractions import Fraction

import pytest

from arrangement import Arrangement, GeometryError, box
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, reference_sets

skgeom = pytest.importorskip("skgeom", reason="scikit-geometry is not installed (it is conda-only)")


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
