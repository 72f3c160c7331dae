"""dask-geopandas frames give the rows of frames in memory."""

import dask
import dask_geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from distributed import Client, LocalCluster, WorkerPlugin

from arrangement import (
    ArrangementWarning,
    GeometryError,
    clip_frame,
    dissolve_frame,
    interpolate_areas,
    overlap_matrix,
    overlay_frames,
    shared_borders,
)
from tests.arrangement.frames.cases import cells, every_how, frame_of


def layer(name, count, seed, side):
    polygons = np.random.default_rng(seed).permutation(cells(count, seed, side))
    rows = np.arange(len(polygons))
    return frame_of(polygons, name, flag=rows % 2 > 0, kind=pd.Categorical(rows % 5))


LEFT, RIGHT = layer("left", 50, 0, 1), layer("right", 70, 1, 1.5)
LEFT = LEFT.set_geometry(LEFT.translate(-0.3, 0))


def lazy(frame, count=3):
    return dask_geopandas.from_geopandas(frame, npartitions=count)


def assert_same_rows(found, expected, by, index=False):
    assert isinstance(found, dask_geopandas.GeoDataFrame)
    assert (list(found.columns), found.crs) == (list(expected.columns), expected.crs)
    tables = (each.sort_values(by).to_wkb() for each in (found.compute(), expected))
    tables = (each.reset_index(drop=not index).astype(object).fillna(-1) for each in tables)
    pd.testing.assert_frame_equal(*tables)


@every_how
@pytest.mark.parametrize("sides", [(lazy, lazy), (lazy, lambda f: f), (lambda f: f, lazy)])
def test_partitions_in_no_order_give_the_rows_of_one_frame(how, sides, shrink):
    shrink("tiles")
    found = overlay_frames(sides[0](LEFT), sides[1](RIGHT), how)
    expected = overlay_frames(LEFT, RIGHT, how)
    assert_same_rows(found, expected, [name for name in ("left", "right") if name in expected])
    assert all(
        list(map(str, part.dtypes)) == list(map(str, found.dtypes))
        for part in dask.compute(*found.to_delayed())
    )


def test_the_other_jobs_take_dask_frames(shrink):
    shrink("tiles")
    assert_same_rows(
        clip_frame(lazy(LEFT), lazy(RIGHT[:9])), clip_frame(LEFT, RIGHT[:9]), "left", True
    )
    assert_same_rows(shared_borders(lazy(LEFT)), shared_borders(LEFT), ["left", "right"])
    for by in ("kind", ["kind", "flag"], None):
        expected = dissolve_frame(LEFT, by, {"left": "last"}, observed=True)
        assert_same_rows(dissolve_frame(lazy(LEFT), by, {"left": "last"}), expected, "left", True)
    assert (overlap_matrix(lazy(LEFT), lazy(RIGHT)) != overlap_matrix(LEFT, RIGHT)).nnz == 0
    columns = {"intensive": ["left"], "categorical": ["kind"]}
    found = interpolate_areas(lazy(LEFT), lazy(RIGHT), **columns).compute()
    pd.testing.assert_frame_equal(found, interpolate_areas(LEFT, RIGHT, **columns))


def test_it_works_inside_map_partitions_without_meta():
    found = lazy(LEFT).map_partitions(overlay_frames, RIGHT)
    assert_same_rows(found, overlay_frames(LEFT, RIGHT), ["left", "right"])


@pytest.mark.parametrize("option", ["tolerance", "sliver_width"])
def test_an_option_that_needs_the_whole_is_refused(option):
    with pytest.raises(GeometryError, match=f"{option} cannot work on dask frames"):
        overlay_frames(lazy(LEFT), RIGHT, **{option: 0.1})


class DiesOnce(WorkerPlugin):
    """Makes tiles tiny, and ends the first worker that finishes a block."""

    def __init__(self, marker):
        self.marker = marker

    def setup(self, worker):
        from arrangement.frames import tiles

        tiles.POINTS_PER_TILE, tiles.MOST_GROWTH = 100, 2

    def transition(self, key, start, finish, **_):
        import os

        if finish == "memory" and str(key).startswith("block") and not self.marker.exists():
            self.marker.touch()
            os._exit(1)


def test_a_worker_that_dies_loses_no_row_and_doubles_none(tmp_path):
    twice = shapely.Polygon([(9, 9), (10, 9), (9, 10)] * 2)
    left = pd.concat([LEFT, LEFT[:1].set_geometry([twice], crs=LEFT.crs)], ignore_index=True)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        client.register_plugin(DiesOnce(tmp_path / "died"))
        found, expected = (
            overlay_frames(lazy(left), lazy(RIGHT), "union"),
            overlay_frames(LEFT, RIGHT, "union"),
        )
        with pytest.warns(ArrangementWarning, match=f"left row {len(LEFT)}"):
            assert_same_rows(found, expected, ["left", "right"])
    assert (tmp_path / "died").exists()


def test_frames_go_from_parquet_to_parquet(tmp_path):
    lazy(left := LEFT.drop(columns="kind")).to_parquet(tmp_path / "given")
    given = dask_geopandas.read_parquet(tmp_path / "given")
    for name, job in {
        "clip": lambda layer: clip_frame(layer, RIGHT[:9]),
        "difference": lambda layer: overlay_frames(layer, RIGHT, "difference"),
        "union": lambda layer: overlay_frames(layer, RIGHT.drop(columns="kind"), "union"),
        "dissolve": lambda layer: dissolve_frame(layer, "flag", as_index=False),
    }.items():
        job(given).to_parquet(tmp_path / name)
        areas = dask_geopandas.read_parquet(tmp_path / name).compute().area
        assert sorted(areas) == sorted(job(left).area)
