"""Two editions of the same borders are reconciled, and what that costs is accounted for."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from arrangement import (
    ArrangementWarning,
    GeometryError,
    interpolate_areas,
    overlap_matrix,
    overlay_frames,
)
from tests.arrangement.frames.cases import cells, frame_of, keys_of

pytestmark = pytest.mark.filterwarnings("error::arrangement.ArrangementWarning")


def editions(seed):
    """Return a coverage with wavy borders, and a copy that is simplified and shaken row by row."""
    random = np.random.default_rng(seed)
    fine = shapely.segmentize(cells(12, seed, 100), 4)
    fine = shapely.transform(
        fine, lambda p: (p := (p + 1e-7 * np.pi).round(6)) + 0.2 * np.sin(p[:, ::-1])
    )

    def shake(points):
        distinct, places = np.unique(points, axis=0, return_inverse=True)
        return points + random.uniform(-0.2, 0.2, distinct.shape)[places.ravel()]

    rough = [shapely.transform(cell, shake) for cell in shapely.simplify(fine, 0.25)]
    return frame_of(fine, "left"), frame_of(rough, "right")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("tolerance", [0, 0.3])
def test_a_shaken_copy_gives_back_one_row_for_each_fixed_polygon(seed, tolerance):
    fine, rough = editions(seed)
    options = {"how": "union", "tolerance": tolerance, "sliver_width": 2}
    found = overlay_frames(fine, rough, fixed="left", **options)
    assert keys_of(found) == [(i, i) for i in range(len(fine))]
    assert found.is_valid.all()
    assert found.symmetric_difference(fine).area.max() < 1e-9
    assert not hasattr(shapely, "coverage_is_valid") or shapely.coverage_is_valid(found.geometry)
    turned = overlay_frames(rough[::-1], fine[::-1], fixed="right", **options)[::-1]
    assert turned.geometry.to_wkb().tolist() == found.geometry.to_wkb().tolist()


def test_with_a_tolerance_only_the_other_layer_moves():
    survey = Polygon([(0, 0), (10, 0), (10.4, 3), (10.3, 3.1), (9.6, 7), (10, 10), (0, 10)])
    sketch = Polygon([(0.1, 0.2), (10, 0), (10, 10), (5, 10.3), (-0.2, 9.9)])
    found = overlay_frames(
        frame_of([survey]), frame_of([sketch]), "union", tolerance=0.5, fixed="left"
    )
    assert len(found) == 1
    assert found.geometry[0].symmetric_difference(survey).area < 1e-12


def test_a_sliver_joins_its_longest_border_but_not_across_a_fixed_one():
    left = frame_of([box(0, 0, 10, 1), box(0, 1, 10, 9)], "left")
    right = frame_of([box(0, -5, 10, 1.1), box(0, 1.1, 7, 9), box(7, 1.1, 10, 9)], "right")

    def areas(fixed):
        found = overlay_frames(left, right, fixed=fixed, sliver_width=0.5)
        return dict(zip(keys_of(found), found.area, strict=True))

    assert areas(None) == areas("right") == pytest.approx({(0, 0): 11, (1, 1): 55.3, (1, 2): 23.7})
    assert areas("left") == pytest.approx({(0, 0): 10, (1, 1): 56.3, (1, 2): 23.7})


def test_the_largest_piece_of_a_narrow_polygon_stays_and_its_loss_is_listed():
    left = frame_of([box(0, 0, 4, 9), box(4, 0, 7, 9), box(7, 0, 9, 9)], "left")
    right = frame_of([box(0, 0, 9, 4), box(0, 4, 9, 4.1), box(0, 4.1, 9, 9)], "right")
    with pytest.warns(ArrangementWarning, match="right row 1") as caught:
        found = overlay_frames(left, right, fixed="left", sliver_width=1)
    assert [key for key in keys_of(found) if key[1] == 1] == [(0, 1)]
    assert (caught[0].message.lost, caught[0].message.changed) == ((), (("right", 1),))


def test_a_crosswalk_between_editions_has_no_slivers():
    fine, rough = editions(0)
    matrix = overlap_matrix(fine, rough, fixed="left", sliver_width=2)
    assert matrix.toarray() == pytest.approx(np.diag(fine.area))
    options = {"fixed": "target", "sliver_width": 2, "allocate_total": False}
    found = interpolate_areas(rough, fine, ["right"], **options)
    assert found.right.tolist() == pytest.approx(rough.right.tolist())


def test_the_fixed_layer_is_named_by_its_side():
    with pytest.raises(GeometryError, match="fixed must be 'left', 'right' or None"):
        overlay_frames(*editions(0), fixed=True)


def test_a_polygon_smaller_than_the_tolerance_is_not_swallowed():
    town = Polygon([(4, 4), (5.5, 4), (5.5, 4.5), (4, 5.5)])
    left, right = (
        frame_of([box(0, 0, 9, 9)], "left"),
        frame_of([box(0, 0, 9, 9) - town, town], "right"),
    )
    found = overlay_frames(left, right, fixed="left", tolerance=1, sliver_width=1)
    assert found.area.tolist() == pytest.approx([79.5, 1.5])


@pytest.mark.parametrize("seed", range(6))
def test_a_tolerance_as_large_as_the_cells_keeps_every_row_and_each_fixed_area(seed):
    left, right = frame_of(cells(30, seed, 10), "left"), frame_of(cells(60, seed + 9, 10), "right")
    with pytest.warns(ArrangementWarning, match="^These were cut"):
        found = overlay_frames(left, right, "union", fixed="left", tolerance=0.5, sliver_width=0.05)
    assert found.area.groupby(found.left).sum().tolist() == pytest.approx(left.area.tolist())
    assert set(found.right.dropna()) == set(right.right)


def test_a_long_polygon_narrower_than_the_tolerance_is_not_swallowed():
    lane = box(1, 4, 8, 4.5)
    left, right = (
        frame_of([box(0, 0, 9, 9)], "left"),
        frame_of([box(0, 0, 9, 9) - lane, lane], "right"),
    )
    assert overlay_frames(left, right, fixed="left", tolerance=0.9).area.tolist() == [77.5, 3.5]
