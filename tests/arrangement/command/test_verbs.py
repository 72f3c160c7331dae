"""Each verb gives what can be worked out by hand."""

import subprocess
import sys
from pathlib import Path

import pytest
import shapely
from PIL import Image

from arrangement.command import verbs
from tests.arrangement.command.running import assert_refused, layer, made, read, run

VERBS = ["overlay", "clip", "dissolve", "interpolate", "borders", "clean"]


def test_an_overlay_has_both_layers_columns_and_a_summary():
    result = run("overlay farms.gpkg soils.parquet --how identity -o out.gpkg")
    assert result == (
        0,
        "Read 3 rows of farms.gpkg and 2 rows of soils.parquet.\n"
        "Wrote 5 rows to out.gpkg, in EPSG:32617.\n",
        "",
    )
    pieces = read("out.gpkg")
    assert list(pieces.farm + pieces.soil.fillna("")) == ["Aclay", "Bclay", "Bsand", "Csand", "C"]
    assert pieces.area.tolist() == [4, 2, 2, 2, 2]


def test_a_clip_keeps_what_only_touches_unless_told_not_to():
    layer("mask.geojson", [shapely.box(1, 0, 4, 1)])
    assert made("clip farms.gpkg mask.geojson")[0].area.tolist() == [1, 2, 0]
    assert made("clip farms.gpkg mask.geojson --keep-geom-type")[0].farm.tolist() == ["A", "B"]


def test_a_dissolve_keeps_the_rows_that_have_no_group():
    owners, _ = made("dissolve farms.gpkg --by owner --aggfunc cows=sum --aggfunc farm=last")
    assert owners.owner.fillna("").tolist() == ["X", ""]
    assert (list(owners.cows), list(owners.farm)) == ([30, 40], ["B", "C"])
    assert owners.area.tolist() == [8, 4]


def test_a_dissolve_says_that_it_keeps_first_values():
    whole, notes = made("dissolve farms.gpkg")
    assert (whole.area.tolist(), whole.cows.tolist()) == ([12], [10])
    assert "first value" in notes


def test_interpolated_values_stand_beside_the_targets_columns():
    line = "interpolate farms.gpkg soils.parquet --extensive cows --categorical farm"
    soils, _ = made(line)
    assert (list(soils.soil), list(soils.cows)) == (["clay", "sand"], [20, 50])
    assert soils.farm_B.tolist() == pytest.approx([1 / 3, 1 / 2])
    assert made(f"{line} --no-allocate-total")[0].cows.tolist() == [20, 30]


def test_interpolating_does_not_replace_a_column_of_the_target():
    layer("all.gpkg", [shapely.box(0, 0, 4, 2)], cows=[7])
    result, notes = made("interpolate farms.gpkg all.gpkg --intensive cows")
    assert (result.cows_1[0], result.cows_2[0]) == (15, 7)
    assert "cows_2" in notes


def test_borders_name_their_neighbours_by_position_or_by_a_column():
    assert made("borders farms.gpkg")[0].to_wkt().values.tolist() == [
        [0, 1, 2, "LINESTRING (2 0, 2 2)"],
        [1, 2, 2, "LINESTRING (4 0, 4 2)"],
    ]
    assert made("borders farms.gpkg --label farm")[0].right.tolist() == ["B", "C"]


def test_cleaning_follows_a_priority_and_an_outline():
    layer("plots.shp", shapely.box([0, 2], 0, [3, 5], 1), old=[1, 2], new=[2, 1])
    layer("town.gpkg", [shapely.box(1, 0, 7, 1)])
    assert made("clean plots.shp --priority old")[0].area.tolist() == [2, 3]
    assert made("clean plots.shp --priority new --outline town.gpkg")[0].area.tolist() == [2, 4]


def test_cleaning_closes_narrow_gaps_and_joins_near_corners():
    ring = shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 1.5, 3)
    layer("plots.gpkg", [ring, shapely.box(4.01, 0, 5, 4)])
    assert made("clean plots.gpkg --gap-width 1")[0].area[0] == 16
    assert made("clean plots.gpkg --tolerance 0.1")[0].area.sum() == pytest.approx(19)


@pytest.mark.parametrize("option", ["--sliver-width 0.5", "--tolerance 0.5"])
def test_a_fixed_layer_keeps_its_borders(option):
    layer("old.gpkg", shapely.box([0, 2.25, 4.25], 0, [2.25, 4.25, 6], 2), sheep=[1, 2, 4])
    pieces, _ = made(f"overlay farms.gpkg old.gpkg --fixed left {option}")
    assert (pieces.area.tolist(), pieces.sheep.tolist()) == ([4, 4, 4], [1, 2, 4])
    line = f"interpolate old.gpkg farms.gpkg --extensive sheep --fixed target {option}"
    assert made(line)[0].sheep.tolist() == [1, 2, 4]


def test_the_lost_and_changed_rows_are_written_as_they_were():
    shapes = [shapely.box(0, 0, 9, 9), shapely.box(1, 1, 2, 2), shapely.box(4, -1, 6, 8)]
    layer("plots.gpkg", shapes, name=["big", "inside", "mostly"], rank=[2, 1, 1])
    assert "--losses FILE" in made("clean plots.gpkg --priority rank")[1]
    made("clean plots.gpkg --priority rank --losses lost.gpkg")
    lost = read("lost.gpkg")
    assert lost[["input", "row", "fate", "name"]].values.tolist() == [
        ["plots.gpkg", 1, "lost", "inside"],
        ["plots.gpkg", 2, "changed", "mostly"],
    ]
    assert lost.area.tolist() == [1, 18]


def test_losses_name_their_layer_and_replace_an_older_list():
    layer("thin.gpkg", [shapely.box(0, 0, 6, 1), shapely.box(0, 1.5, 6, 1.51)])
    made("overlay farms.gpkg thin.gpkg --tolerance 0.1 --losses lost.csv")
    assert read("lost.csv")[["input", "row", "fate"]].values.tolist() == [
        ["thin.gpkg", "1", "lost"]
    ]
    made("overlay farms.gpkg thin.gpkg --losses lost.csv")
    assert len(read("lost.csv")) == 0


def test_advice_is_in_flags_and_the_flags_work():
    twice = shapely.Polygon([(0, 0), (1, 0), (1, 1), (0, 1)] * 2)
    layer("twice.gpkg", [twice])
    assert "--fill structure" in made("overlay twice.gpkg farms.gpkg")[1]
    assert made("overlay twice.gpkg farms.gpkg --fill structure")[0].area.tolist() == [1]
    layer("wells.gpkg", [shapely.Point(1, 1)])
    assert "--no-keep-geom-type" in made("overlay farms.gpkg wells.gpkg")[1]
    assert made("overlay farms.gpkg wells.gpkg --no-keep-geom-type")[0].farm.tolist() == ["A"]
    layer("heap.gpkg", shapely.box([0, 1], 0, 2, 1), crs=4326)
    notes = made("borders heap.gpkg")[1]
    assert "`arrangement clean`" in notes
    assert "in degrees, as WGS 84 is. Add --crs" in notes
    assert "Distances are in degrees" in made("clean heap.gpkg --gap-width 1")[1]


@pytest.mark.parametrize(
    ("line", "phrases"),
    [
        ("dissolve farms.gpkg --by Owner", ["'Owner'", "'farm', 'owner', 'cows'"]),
        ("dissolve farms.gpkg --aggfunc cows=total", ["sum, mean"]),
        ("dissolve farms.gpkg --aggfunc farm=sum", ["no numbers", "'cows'"]),
        ("dissolve farms.gpkg --by cows --aggfunc cows=sum", ["only once"]),
        ("borders farms.gpkg --label name", ["'farm', 'owner'"]),
        ("interpolate farms.gpkg soils.parquet", ["--extensive", "'cows'"]),
        ("interpolate farms.gpkg soils.parquet --intensive farm", ["no numbers", "'cows'"]),
        ("clean farms.gpkg --priority farm", ["no numbers", "'cows'"]),
        ("clean farms.gpkg --gap-width -1", ["--gap-width", "0 or more"]),
        ("clean farms.gpkg --losses out.gpkg", ["the same file"]),
        ("clip farms.gpkg soils.parquet --workers 0", ["--workers", "at least 1"]),
        ("overlay farms.gpkg soils.parquet --how all", ["symmetric_difference"]),
    ],
)
def test_a_wrong_flag_gets_the_choices(line, phrases):
    assert_refused(f"{line} -o out.gpkg", *phrases)


def test_points_have_no_borders():
    layer("wells.gpkg", [shapely.Point(1, 1)])
    assert_refused("borders wells.gpkg -o out.gpkg", "row 0: expected a polygon, not a point.\n")


def test_a_missing_priority_is_refused():
    layer("plots.gpkg", shapely.box([0, 1], 0, 2, 1), rank=[1, None])
    assert_refused("clean plots.gpkg --priority rank -o out.gpkg", "none in row 1")


@pytest.mark.parametrize(
    "line",
    [
        "overlay farms.gpkg soils.parquet",
        "borders farms.gpkg",
        "interpolate farms.gpkg soils.parquet --extensive cows",
    ],
)
def test_a_picture_has_colour(line):
    assert run(f"{line} -o map.png").status == 0
    with Image.open("map.png") as picture:
        assert picture.convert("RGB").convert("HSV").getchannel("S").getextrema()[1] > 50


def test_an_empty_result_is_written_and_drawn():
    layer("far.gpkg", [shapely.box(50, 50, 60, 60)])
    assert list(made("clip farms.gpkg far.gpkg", "out.gpkg")[0].columns[:1]) == ["farm"]
    assert "Wrote 0 rows" in run("clip farms.gpkg far.gpkg -o map.svg").out
    assert "<svg" in Path("map.svg").read_text()


def test_a_missing_library_gets_the_extra_to_install(monkeypatch):
    monkeypatch.setattr(verbs, "find_spec", lambda name: None if name == "geopandas" else True)
    assert_refused("borders farms.gpkg -o out.gpkg", '"momhist[geopandas]"')


@pytest.mark.parametrize("verb", VERBS)
def test_help_lists_each_verb_and_gives_an_example(verb):
    assert f" {verb} " in run("--help").words
    assert run(f"{verb} --help").words.count(f"arrangement {verb} ") >= 2


def test_help_does_not_load_numpy():
    script = (
        "import sys; from arrangement.command import main\n"
        f"for words in [['--version'], ['--help'], *([verb, '--help'] for verb in {VERBS})]:\n"
        "    assert main(words) == 0\n"
        "assert not {'numpy', 'momhist'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "arrangement", "borders", "farms.gpkg", "-o", "out.gpkg"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Wrote 2 rows" in done.stdout
