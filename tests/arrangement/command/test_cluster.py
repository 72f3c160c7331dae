"""--scheduler, on a cluster that the tests start on the loopback address."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from distributed import LocalCluster

from arrangement.command import slices
from tests.arrangement.command.running import assert_refused, layer, made, read
from tests.momhist.cli.test_cluster import LOCAL


@pytest.fixture(scope="module")
def on_cluster():
    with LocalCluster(n_workers=1, **LOCAL | {"processes": True}) as cluster:
        yield f"--scheduler {cluster.scheduler_address}"


@pytest.fixture(autouse=True)
def _grid(monkeypatch):
    """Unit cells, 6 × 2, in partitions that begin and end inside row groups."""
    monkeypatch.setattr(slices, "BYTES_PER_PARTITION", 1000)
    x, y = np.mgrid[:6, :2].reshape(2, -1)
    cells = layer("grid.parquet", shapely.box(x, y, x + 1, y + 1), y=y, people=np.ones(12, int))
    cells.rename_axis("cell").to_parquet("grid.parquet", row_group_size=5)


def test_an_overlay_never_brings_a_row_to_the_client(on_cluster, monkeypatch):
    sizes = []

    def recording(method):
        def call(self, *arguments, **options):
            method(self, *arguments, **options)
            sizes.append(len(self))

        return call

    with monkeypatch.context() as patch:
        for name in ("__init__", "__setstate__"):  # A frame is made here, or arrives in a pickle.
            method = getattr(geopandas.GeoDataFrame, name)
            patch.setattr(geopandas.GeoDataFrame, name, recording(method))
        patch.setattr("tests.arrangement.command.running.read", lambda _: None)
        made(f"overlay grid.parquet soils.parquet --how identity {on_cluster}")
    assert max(sizes) <= 2  # dask's made-up rows, from which it infers types.
    pieces = read("out.parquet").sort_values("cell")
    assert pieces.cell.tolist() == list(range(12))
    assert pieces.soil.fillna("").tolist() == ["clay"] * 6 + ["sand"] * 4 + [""] * 2
    assert pieces.area.tolist() == [1] * 12


def test_the_other_verbs_work_by_parts(on_cluster):
    assert made(f"clip grid.parquet farms.gpkg {on_cluster}")[0].area.sum() == 12
    rows, _ = made(f"dissolve grid.parquet --by y --aggfunc people=sum {on_cluster}")
    assert (sorted(rows.y), list(rows.people), list(rows.area)) == ([0, 1], [6, 6], [6, 6])
    assert made(f"dissolve grid.parquet {on_cluster}")[0].area.tolist() == [12]
    pairs = sorted([(i, i + 2) for i in range(10)] + [(i, i + 1) for i in range(0, 12, 2)])
    for label in ("", "--label cell"):
        borders, _ = made(f"borders grid.parquet {label} {on_cluster}")
        assert sorted(zip(borders.left, borders.right, strict=True)) == pairs
    cells, _ = made(f"interpolate soils.parquet grid.parquet --categorical soil {on_cluster}")
    assert (list(cells.cell), list(cells.soil_clay)) == (list(range(12)), [1] * 6 + [0] * 6)


def test_a_folder_is_an_input_and_is_projected(on_cluster):
    for y, rows in read("grid.parquet").groupby("y"):
        Path(f"cells/y={y}").mkdir(parents=True)
        rows.drop(columns="y").to_parquet(f"cells/y={y}/0.parquet")
    for where in ("", on_cluster):
        rows, _ = made(f"dissolve cells --by y --crs EPSG:4326 {where}")
        assert (sorted(map(int, rows.y)), rows.crs) == ([0, 1], "EPSG:4326")
        assert rows.to_crs(32617).area.tolist() == pytest.approx([6, 6])


def test_a_workers_warning_reaches_the_user_and_the_losses(on_cluster):
    cells = read("grid.parquet")
    cells.loc[9, "geometry"] = shapely.Polygon([(0, 0), (1, 1), (2, 2)])
    cells.to_parquet("grid.parquet")
    _, notes = made(f"overlay soils.parquet grid.parquet --losses lost.csv {on_cluster}")
    assert "Nothing is left of right row 9" in notes
    assert pd.read_csv("lost.csv")[["row", "cell"]].values.tolist() == [[9, 9]]


def test_an_empty_result_still_has_its_columns(on_cluster):
    layer("far.parquet", [shapely.box(50, 50, 60, 60)])
    result, _ = made(f"overlay soils.parquet far.parquet {on_cluster}")
    assert (len(result), list(result.columns)) == (0, ["soil", "geometry"])


@pytest.mark.parametrize(
    ("rest", "phrase"),
    [
        ("farms.gpkg -o out.parquet", "only GeoParquet, and not farms.gpkg"),
        ("soils.parquet -o out.gpkg", "only GeoParquet, and not out.gpkg"),
        ("soils.parquet --sliver-width 1 -o out.parquet", "cannot work by parts"),
    ],
)
def test_what_cannot_work_by_parts_is_refused(on_cluster, rest, phrase):
    assert_refused(f"overlay grid.parquet {rest} {on_cluster}", phrase)


def test_a_failing_task_leaves_no_output(on_cluster):
    layer("lines.parquet", [shapely.LineString([(0, 0), (1, 1)])])
    assert_refused(f"borders lines.parquet -o out.parquet {on_cluster}", "row 0")
