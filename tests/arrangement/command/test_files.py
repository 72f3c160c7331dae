"""Files are read as they are, and written whole or not at all."""

import datetime
import json
import os
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pyogrio
import pyogrio.raw
import pytest
import shapely

from tests.arrangement.command.running import (
    UTM,
    assert_refused,
    layer,
    made,
    read,
    run,
    snapshot,
)

SQUARE = shapely.box(0, 0, 1, 1)


@pytest.mark.parametrize("ending", ["gpkg", "parquet", "shp", "geojson", "fgb", "sqlite"])
def test_each_format_is_written_and_read_again(ending):
    pieces, notes = made("overlay farms.gpkg soils.parquet", f"pieces.{ending}")
    assert (pieces.crs, notes) == (UTM, "")
    soils, _ = made(f"dissolve pieces.{ending} --by soil --aggfunc cows=sum")
    assert (soils.area.tolist(), soils.cows.tolist()) == ([6, 4], [30, 60])


@pytest.mark.parametrize("ending", ["gpkg", "parquet"])
def test_long_integers_and_dates_survive_beside_missing_values(ending):
    day = datetime.date(2020, 2, 29)
    days = pd.array([day, None], pd.ArrowDtype(pyarrow.date32()))
    keys = pd.array([2**60 + 1, None], "Int64")
    frame = layer("keys.parquet", [SQUARE, shapely.box(1, 0, 2, 1)], key=keys, day=days)
    frame.to_file("keys.gpkg", use_arrow=True)
    made(f"overlay keys.{ending} soils.parquet --how union", "out.gpkg")
    table = pyogrio.read_arrow("out.gpkg")[1].to_pydict()
    assert (table["key"], table["day"]) == ([2**60 + 1, None, None, None], [day, None, None, None])


def test_kml_is_written_in_degrees():
    assert made("clean farms.gpkg", "out.kml")[0].to_crs(UTM).area.round(2).tolist() == [4, 4, 4]


def test_a_stored_index_is_a_column():
    read("farms.gpkg").set_index("farm").to_parquet("named.parquet")
    assert made("borders named.parquet --label farm")[0].left.tolist() == ["A", "B"]


def test_one_layer_of_several_must_be_named():
    read("soils.parquet").to_file("farms.gpkg", layer="soils")
    assert_refused("borders farms.gpkg -o out.gpkg", "'farms', 'soils'", "farms.gpkg:farms")
    assert_refused("borders farms.gpkg:soil -o out.gpkg", "'farms', 'soils'")
    assert len(made("overlay farms.gpkg:farms farms.gpkg:soils")[0]) == 4


def test_layers_that_differ_in_crs_are_projected_only_on_request():
    read("soils.parquet").to_crs(4326).to_file("soils.geojson")
    line = "overlay farms.gpkg soils.geojson"
    assert_refused(f"{line} -o out.gpkg", "--crs", UTM, "EPSG:4326 is that of soils.geojson")
    assert_refused(f"{line} --crs albers -o out.gpkg", "'albers' is no CRS", UTM)
    pieces, _ = made(f"{line} --crs {UTM}")
    assert (pieces.crs, pieces.area.sum()) == (UTM, pytest.approx(10))


def test_the_order_of_axes_is_no_difference_in_crs():
    layer("a.parquet", [SQUARE], crs="OGC:CRS84")
    layer("b.gpkg", [SQUARE], crs=4326)
    result, notes = made("overlay a.parquet b.gpkg")
    assert (len(result), notes) == (1, "")


def test_a_layer_with_no_crs_is_not_guessed_at():
    layer("bare.parquet", [SQUARE], crs=None)
    line = "overlay farms.gpkg bare.parquet"
    assert_refused(f"{line} -o out.gpkg", "bare.parquet has no CRS", f"--crs {UTM}")
    assert_refused(f"{line} --crs EPSG:5070 -o out.gpkg", "bare.parquet has no CRS")
    result, notes = made(f"{line} --crs {UTM}")
    assert (result.farm.tolist(), "is taken to be in" in notes) == (["A"], True)


def test_coordinates_that_do_not_suit_their_crs_are_refused():
    layer("wrong.gpkg", [shapely.box(5e5, 4e6, 6e5, 5e6)], crs=4326)
    assert_refused(f"clean wrong.gpkg --crs {UTM} -o out.gpkg", "row 0 is out of range")


@pytest.mark.filterwarnings("ignore:Non closed ring")
def test_rings_that_shapely_refuses_cost_no_row():
    unclosed, short = [[0, 0, 9], [2, 0, 9], [2, 2, 9], [0, 2, 9]], [[5, 5, 9], [5, 5, 9]]
    geometry = {"type": "MultiPolygon", "coordinates": [[short], [unclosed]]}
    Path("rough.geojson").write_text(json.dumps(geometry))
    result, notes = made("clean rough.geojson")
    assert result.geometry[0].equals(shapely.box(0, 0, 2, 2))
    assert "Closed the rings" in notes
    assert "Z coordinates" in notes


def test_a_feature_that_gdal_skips_is_told():
    geometry = shapely.geometry.mapping(SQUARE)
    features = [{"type": kind, "geometry": geometry} for kind in ("Feature", "feature")]
    Path("a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert "2 features, and GDAL reads 1" in made("clean a.geojson")[1]


def test_a_csv_file_has_its_geometry_once():
    Path("a.csv").write_text(f'code;wkt\n007;"{SQUARE.wkt}"\n')
    result, _ = made("clean a.csv")
    assert list(result.columns) == ["code", "geometry"]
    assert (result.code[0], result.area[0]) == ("007", 1)


def test_curves_are_read_as_sides():
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, -1, 0, 1, 0, -1, 0)
    blobs = np.array([circle], dtype=object)
    pyogrio.raw.write("round.gpkg", blobs, [], [], geometry_type="Unknown", crs=UTM)
    result, notes = made("clean round.gpkg")
    assert (result.area[0], "curves" in notes) == (pytest.approx(np.pi, rel=0.01), True)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_names_no_encoding_keeps_its_accents(encoding):
    layer("a.parquet", [SQUARE], name=["Doña Ana"]).to_file("a.shp", encoding=encoding)
    Path("a.cpg").unlink()
    result, notes = made("clean a.shp")
    assert (result.name[0], "Windows-1252" in notes) == ("Doña Ana", encoding != "utf-8")


@pytest.mark.parametrize(
    ("name", "content", "phrase"),
    [
        ("empty.gpkg", b"", "Cannot read empty.gpkg"),
        ("cut.geojson", b'{"type": "FeatureCollection", "features": [{', "Cannot read"),
        ("cut.parquet", b"PAR1 and no more", "Cannot read cut.parquet"),
        ("table.csv", b"a,b\n1,2\n", "a column WKT"),
    ],
)
def test_a_file_that_is_no_layer_gets_one_message(name, content, phrase):
    Path(name).write_bytes(content)
    assert_refused(f"borders {name} -o out.gpkg", phrase)


def test_plain_parquet_and_an_absent_file_get_one_message():
    pd.DataFrame({"a": [1]}).to_parquet("plain.parquet")
    assert_refused("borders plain.parquet -o out.gpkg", "not GeoParquet")
    assert_refused("borders absent.gpkg -o out.gpkg", "no file absent.gpkg")


def test_a_geopackage_takes_columns_that_clash_with_its_own_or_in_case():
    layer("a.parquet", [shapely.box(0, 0, 6, 2)], fid=[7], geom=["g"], SOIL=["?"], tags=[[1, 2]])
    result, notes = made("overlay a.parquet soils.parquet", "out.gpkg")
    assert result.drop(columns="geometry").values.tolist() == [
        [7, "g", "?", "[1, 2]", "clay"],
        [7, "g", "?", "[1, 2]", "sand"],
    ]
    assert "'soil' is written as 'soil_'" in notes


def test_what_a_format_cannot_hold_is_told_or_refused():
    layer("a.gpkg", [SQUARE], a_very_long_name=[1])
    assert "a_very_long_name" in made("clean a.gpkg", "out.shp")[1]
    assert_refused("clean a.gpkg -o out.xlsx", "Cannot write out.xlsx", ".gpkg")
    assert "does not keep the CRS" in run("clean a.gpkg -o out.geojsonl").err
    assert_refused("clip farms.gpkg a.gpkg --crs +proj=laea -o out.geojson", "name the CRS")
    layer("b.gpkg", [shapely.box(0, 0, 2, 2)])
    assert_refused("clip farms.gpkg b.gpkg -o out.shp", "one kind of geometry", ".gpkg")


@pytest.mark.parametrize(
    ("output", "phrase"),
    [
        ("-o farms.gpkg", "overwrite the input"),
        ("-o out.gpkg --losses ./farms.gpkg", "overwrite the input"),
        ("-o mask.dbf", "overwrite the input"),
        ("-o absent/out.gpkg", "Cannot write"),
        ("-o out.txt2", "names no format"),
        ("-o kept.parquet", "is a folder"),
        ("-o two.gpkg", "other layers, which would be lost: 'soils'"),
    ],
)
def test_a_bad_output_is_refused(output, phrase):
    layer("mask.shp", [SQUARE])
    Path("kept.parquet").mkdir()
    Path("kept.parquet/notes.txt").touch()
    read("soils.parquet").to_file("two.gpkg", layer="soils")
    assert_refused(f"clip farms.gpkg mask.shp {output}", phrase)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links")
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_the_input_is_refused_under_any_name(link):
    link(Path("alias.gpkg"), "farms.gpkg")
    assert_refused("clean farms.gpkg -o alias.gpkg", "overwrite the input")


def test_a_new_shapefile_leaves_nothing_of_the_old():
    layer("out.shp", [SQUARE])
    Path("out.qix").touch()
    layer("bare.parquet", [SQUARE, shapely.box(1, 0, 2, 1)], crs=None)
    result, _ = made("clean bare.parquet", "out.shp")
    assert (len(result), result.crs, Path("out.qix").exists()) == (2, None, False)


@pytest.mark.parametrize("step", [1, 7])
def test_an_interruption_leaves_the_old_shapefile_whole(monkeypatch, step):
    layer("out.shp", [SQUARE])
    before, calls = snapshot(), iter(range(99))

    def rename(path, target, rename=Path.rename):
        if next(calls) == step:
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename)
    assert run("clean farms.gpkg -o out.shp").status == 130
    assert snapshot() == before
