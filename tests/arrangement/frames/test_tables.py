"""The columns and the index that each job gives."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from arrangement import (
    ArrangementWarning,
    GeometryError,
    GeometryTypeError,
    dissolve_frame,
    interpolate_areas,
    overlay_frames,
    shared_borders,
)
from tests.arrangement.frames.cases import cells, frame_of

pytestmark = pytest.mark.filterwarnings("error::arrangement.ArrangementWarning")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"by": "name", "aggfunc": {"row": ["min", "max"]}},
        {"by": "name", "dropna": False, "sort": False, "as_index": False},
        {"by": ["name", "kind"], "aggfunc": "count"},
        {"by": "kind", "observed": True},
        {"level": 0, "aggfunc": "last"},
    ],
    ids=str,
)
def test_a_dissolve_gives_the_table_of_geopandas(options):
    kind = pd.Categorical(list("xyxxyx"), categories=list("zyx"))
    frame = frame_of(cells(6, 0), kind=kind).assign(name=["b", "a", None, "b", "a", "c"])
    frame = frame.set_axis([3, 1, 3, 2, 1, 1]).rename_geometry("shape")
    ours, theirs = dissolve_frame(frame, **options), frame.dissolve(**options)
    assert (list(ours), ours.crs, ours.active_geometry_name) == (list(theirs), theirs.crs, "shape")
    pd.testing.assert_frame_equal(*(pd.DataFrame(f.drop(columns="shape")) for f in (ours, theirs)))
    assert ours.area.fillna(0).tolist() == pytest.approx(theirs.area.fillna(0).tolist())


@pytest.mark.skipif(not hasattr(shapely, "coverage_is_valid"), reason="needs shapely 2.1")
@pytest.mark.parametrize("way", ["whole", "tiles"])
def test_dissolved_groups_fit_together(way, shrink):
    shrink(way)
    frame = frame_of(cells(80, 0))
    found = dissolve_frame(frame, frame.row % 7)
    assert shapely.coverage_is_valid(found.geometry)
    assert found.area.sum() == pytest.approx(1)


def test_a_dissolved_group_may_be_of_mixed_kinds():
    parts = [
        box(0, 0, 2, 2),
        LineString([(1, 1), (3, 1)]),
        Point(1, 1),
        Point(3, 1),
        Point(5, 5),
        None,
    ]
    (whole,) = dissolve_frame(frame_of(parts)).geometry
    assert [part.wkt for part in whole.geoms][1:] == ["LINESTRING (2 1, 3 1)", "POINT (5 5)"]
    assert whole.area == 4


def test_a_missing_column_is_named_beside_those_there_are():
    with pytest.raises(GeometryError, match=r"no column 'sate'. It has 'row', 'state'"):
        dissolve_frame(frame_of([], state=[]), "sate")


SOURCE = frame_of(
    [box(0, 0, 4, 1), box(4, 0, 8, 1)], people=[100, 40], rate=[1.0, 4.0], soil=list("ab")
)
TARGET = frame_of([box(1, 0, 2, 1), box(2, 0, 5, 2), box(20, 0, 21, 1)]).set_axis(list("xyz"))


def test_counts_are_shared_out_rates_averaged_and_classes_measured():
    found = interpolate_areas(SOURCE, TARGET, ["people"], ["rate"], ["soil"])
    assert (list(found), list(found.index)) == (
        ["people", "rate", "soil_a", "soil_b", "geometry"],
        list("xyz"),
    )
    expected = [[100 / 3, 1, 1, 0], [200 / 3 + 40, 2, 2 / 6, 1 / 6], [0, np.nan, 0, 0]]
    np.testing.assert_allclose(found.drop(columns="geometry"), expected)
    assert found.geometry.equals(TARGET.geometry)
    assert interpolate_areas(SOURCE, TARGET, "people", allocate_total=False).people.tolist() == [
        25,
        60,
        0,
    ]


@pytest.mark.parametrize("allocate_total", [True, False])
def test_a_bow_tie_keeps_its_people(allocate_total):
    source = frame_of([Polygon([(0, 0), (3, 3), (3, -1), (0, 1)])], people=[1000])
    target = frame_of([box(-1, -2, 1, 4), box(1, -2, 4, 4)])
    found = interpolate_areas(source, target, ["people"], allocate_total=allocate_total)
    assert found.people.sum() == pytest.approx(1000)


def test_what_is_missing_or_reaches_no_target_is_reported():
    with pytest.warns(ArrangementWarning, match="Missing values are left out: 1 of 'rate'"):
        found = interpolate_areas(SOURCE.assign(rate=[None, 4.0]), TARGET, intensive=["rate"])
    np.testing.assert_array_equal(found.rate, [np.nan, 4, np.nan])
    with pytest.warns(ArrangementWarning, match=r"source row 1. That leaves out 40 of 'people'"):
        interpolate_areas(SOURCE, TARGET[:1], ["people"])
    with pytest.raises(GeometryTypeError, match=r"'soil' has .* not numbers"):
        interpolate_areas(SOURCE, TARGET, ["soil"])
    with pytest.raises(GeometryError, match="infinite in row 0"):
        interpolate_areas(SOURCE.assign(rate=[np.inf, 1]), TARGET, ["rate"])


def test_borders_warn_of_overlaps_and_of_degrees():
    with pytest.warns(ArrangementWarning, match="overlap others: row 0, row 1"):
        assert shared_borders(frame_of([box(0, 0, 2, 1), box(1, 0, 3, 1)])).empty
    with pytest.warns(ArrangementWarning, match="in degrees"):
        shared_borders(SOURCE.set_crs(4326, allow_override=True))


def test_results_that_would_share_a_name_are_refused():
    with pytest.raises(GeometryError, match="two results would be called 'soil_a'"):
        interpolate_areas(SOURCE.assign(soil_a=1), TARGET, ["soil_a"], categorical=["soil"])
    with pytest.raises(GeometryError, match="several columns called 'people'"):
        interpolate_areas(SOURCE.rename(columns={"rate": "people"}), TARGET, ["people"])


def test_parts_of_rows_that_a_job_leaves_out_are_named():
    rows = [
        shapely.GeometryCollection([box(0, 0, 1, 1), Point(2, 0)]),
        LineString([(1, 0), (1, 0)]),
    ]
    with pytest.warns(ArrangementWarning) as caught:
        assert len(overlay_frames(frame_of(rows), SOURCE)) == 1
    members, lines = (str(each.message) for each in caught)
    assert "lower dimension than the rest are left out of left row 0" in members
    assert "no length are left out of left row 1" in lines
