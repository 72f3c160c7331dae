"""`overlay_frames` gives the table that GeoPandas gives."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from arrangement import ArrangementWarning, GeometryError, GeometryTypeError, overlay_frames
from arrangement.runtime import capacity
from tests.arrangement.frames.cases import every_how

pytestmark = pytest.mark.filterwarnings("ignore:`keep_geom_type")


def layer(seed, count=12, radius=0.2, **columns):
    """Return discs that overlap one another, with an index that is not the rows' order."""
    random = np.random.default_rng(seed)
    discs = shapely.buffer(shapely.points(random.random((count, 2))), radius, quad_segs=2)
    table = {"geometry": discs, "name": [f"n{seed}{i}" for i in range(count)], **columns}
    return geopandas.GeoDataFrame(table, crs=3857).set_axis(random.integers(5, size=count))


def assert_as_geopandas(left, right, how):
    ours, theirs = overlay_frames(left, right, how), geopandas.overlay(left, right, how)
    assert (list(ours), ours.crs, type(ours)) == (list(theirs), theirs.crs, type(theirs))
    assert ours.active_geometry_name == theirs.active_geometry_name
    tables = (pd.DataFrame(f.drop(columns=f.active_geometry_name)) for f in (ours, theirs))
    pd.testing.assert_frame_equal(*tables, check_dtype=bool(len(ours)), check_index_type=False)
    assert ours.is_valid.all()
    assert (ours.count_coordinates() <= theirs.count_coordinates()).all()
    assert (ours.symmetric_difference(theirs).area < 1e-14).all()


@every_how
@pytest.mark.parametrize("seed", range(3))
def test_the_rows_columns_and_areas_are_those_of_geopandas(how, seed):
    left = layer(seed, whole=range(12), flag=True, kind=pd.Categorical(["a", "b"] * 6))
    right = layer(seed + 9, share=0.5, day=pd.Timestamp("2020-01-01"))
    assert_as_geopandas(left, right, how)


@every_how
def test_layers_that_lie_thickly_on_themselves_are_not_swept_whole(how, monkeypatch):
    thick, thin = layer(0, 400, 0.3), layer(1, 3, 0.3)
    monkeypatch.setattr(
        capacity, "memory_limit", lambda: 6 * 10**6
    )  # Too little for all crossings.
    for left, right in [
        (thick, thin),
        (thin, thick),
        (thick[:60], thick[60:120].set_geometry(thick[60:120].translate(1.2, 0))),
    ]:
        assert_as_geopandas(left, right, how)


@every_how
def test_other_names_for_the_geometry_and_layers_that_are_apart(how):
    left, right = layer(0).rename_geometry("shape"), layer(1).rename_geometry("outline")
    assert_as_geopandas(left, right, how)
    left, right = layer(0), layer(1)
    assert_as_geopandas(left, right.set_geometry(right.translate(5, 5)), how)


@every_how
def test_missing_and_empty_polygons_give_no_row(how):
    left, right = layer(0, 3), layer(1, 3, 0.5)
    padded = pd.concat([left, left[:2].set_geometry([None, shapely.Polygon()], crs=left.crs)])
    assert overlay_frames(padded, right, how).equals(overlay_frames(left, right, how))
    assert len(overlay_frames(left[:0], right[:0], how)) == 0
    assert len(overlay_frames(left, right[:0], how)) == 3 * (how != "intersection")


def test_overlapping_rows_are_valid_where_rounding_folds_their_edges():
    corners = np.add([(0, 0), (10, 1), (4, 9)], (500_000, 4_000_000))
    shifts = np.random.default_rng(0).integers(-4, 5, (8, 3, 2)) * np.spacing(corners)
    frame = geopandas.GeoDataFrame(geometry=shapely.polygons(corners + shifts))
    found = overlay_frames(frame[:4], frame[4:])
    assert found.is_valid.all()
    assert found.area.tolist() == pytest.approx([43] * 16)


def test_a_tolerance_leaves_no_sliver_between_borders_that_nearly_coincide():
    left = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1), shapely.box(1, 0, 2, 1)])
    right = left.set_geometry(left.translate(1e-7, 1e-7))
    assert len(overlay_frames(left, right, "union")) == 7
    assert len(overlay_frames(left, right, "union", tolerance=1e-6)) == 2


def test_bad_arguments_are_named():
    left = layer(0)
    with pytest.warns(ArrangementWarning, match="EPSG:3857.*EPSG:4326") as caught:
        overlay_frames(left, left.set_crs(4326, allow_override=True))
    assert caught[0].filename == __file__
    with pytest.raises(GeometryError, match="how must be one of"):
        overlay_frames(left, left, "xor")
    with pytest.raises(GeometryTypeError, match="right must be a GeoDataFrame, not a GeoSeries"):
        overlay_frames(left, left.geometry)
    with pytest.raises(GeometryTypeError, match="For three, overlay its result"):
        overlay_frames(left, left, left)


def test_a_ring_that_is_traced_twice_is_named():
    twice = geopandas.GeoDataFrame(geometry=[None, shapely.Polygon([(0, 0), (1, 0), (0, 1)] * 2)])
    box = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)])
    with pytest.warns(ArrangementWarning, match='right row 1.*fill="structure"') as caught:
        assert overlay_frames(box, twice).empty
    assert caught[0].message.lost == (("right", 1),)
    assert overlay_frames(box, twice, fill="structure").area.tolist() == [0.5]


def test_inactive_columns_called_geometry_are_kept():
    left = layer(0).rename_geometry("shape").assign(geometry="text")
    found = overlay_frames(left, left.assign(geometry="other"))
    assert found[["geometry_1", "geometry_2"]].iloc[0].tolist() == ["text", "other"]
