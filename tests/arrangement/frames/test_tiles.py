"""Tiles, threads and small problems change no result."""

import numpy as np
import pytest
import shapely

from arrangement import CapacityError, GeometryError, dissolve_frame, overlay_frames, shared_borders
from arrangement.frames import jobs, tiles
from arrangement.runtime import capacity
from tests.arrangement.frames.cases import cells, every_how, frame_of, keys_of


def assert_same(found, expected):
    assert keys_of(found) == keys_of(expected)
    assert found.normalize().to_wkb().tolist() == expected.normalize().to_wkb().tolist()


def nearly(layer, seed):
    """Return a coverage whose vertices are a few floats away from another's."""
    points, places = np.unique(shapely.get_coordinates(layer), axis=0, return_inverse=True)
    points += np.random.default_rng(seed).integers(-2, 3, points.shape) * np.spacing(points)
    return shapely.set_coordinates(layer.copy(), points[places.ravel()])


@every_how
@pytest.mark.parametrize("kind", ["unrelated", "nearly the same"])
def test_tiny_tiles_give_the_coverage_of_one_sweep(how, kind, shrink):
    first = shapely.transform(cells(60, 0), lambda points: points * 0.7 + 1)
    second = nearly(first, 0) if kind == "nearly the same" else cells(90, 1, 1.5)
    left, right = frame_of(first, "left"), frame_of(second, "right")
    expected = overlay_frames(left, right, how)
    shrink("tiles")
    found = overlay_frames(left, right, how, workers=1)
    assert_same(found, expected)
    assert found.equals(overlay_frames(left, right, how, workers=3, progress=True))
    assert found.is_valid.all()
    pairs = found.sindex.query(found.geometry)
    one, other = found.geometry.to_numpy()[pairs[:, pairs[0] < pairs[1]]]
    assert not shapely.relate_pattern(one, other, "T********").any()
    assert not hasattr(shapely, "coverage_is_valid") or shapely.coverage_is_valid(found.geometry)


def streets(side):
    x, y = np.mgrid[:side, :side].reshape(2, -1)
    blocks = shapely.box(x + 0.1, y + 0.1, x + 0.9, y + 0.9)
    rim = shapely.segmentize(shapely.box(0, 0, side, side), 0.25).exterior
    return np.array([shapely.Polygon(rim, shapely.get_exterior_ring(blocks).tolist()), *blocks])


@every_how
def test_one_polygon_around_all_the_others_is_cropped_to_each_tile(how, shrink):
    left, right = frame_of(streets(8), "left"), frame_of(cells(150, 0, 9), "right")
    expected = overlay_frames(left, right, how)
    shrink("large")
    assert_same(overlay_frames(left, right, how), expected)


def test_a_tolerance_gives_rows_that_fit_in_any_order(shrink):
    shrink("tiles")
    left, right = frame_of(streets(6), "left"), frame_of(cells(30, 0, 6), "right")
    found, again = (
        overlay_frames(layer, right, "union", tolerance=0.04) for layer in (left, left[::-1])
    )
    assert_same(*(each.sort_values(["left", "right"]) for each in (found, again)))
    assert found.area.sum() == pytest.approx(found.union_all().area)
    assert found.area.sum() == pytest.approx(36)


def test_nested_bands_are_swept_once(monkeypatch):
    sizes = np.arange(1, 302)
    boxes = shapely.box(-sizes, -sizes, sizes, sizes)
    bands, sweeps = frame_of(shapely.difference(boxes[1:], boxes[:-1])), []
    monkeypatch.setattr(
        jobs, "found_in", lambda *a, real=jobs.found_in: sweeps.append(a) or real(*a)
    )
    found = overlay_frames(bands, bands.set_geometry(bands.translate(0.25, 0.25)))
    assert (len(sweeps), found.area.sum()) == (1, 601.75**2 - (8 - 1.75**2))


def test_a_result_that_cannot_fit_is_refused_before_it_is_made(monkeypatch):
    monkeypatch.setattr(capacity, "memory_limit", lambda: 4 * 10**9)
    discs = frame_of(
        shapely.buffer(shapely.points(np.random.default_rng(0).random((6000, 2))), 1, quad_segs=2)
    )
    with pytest.raises(CapacityError, match="about 36,000,000 rows"):
        overlay_frames(discs, discs)


@pytest.mark.parametrize("way", ["whole", "tiles", "large"])
def test_borders_are_the_lines_that_shapely_finds(way, shrink):
    shrink(way)
    for polygons in (cells(40, 0), streets(3)):
        found = shared_borders(frame_of(polygons).set_axis(-np.arange(len(polygons))))
        lines = shapely.line_merge(shapely.intersection(polygons.reshape(-1, 1).copy(), polygons))
        left, right = np.nonzero(np.triu(shapely.length(lines), 1))
        assert keys_of(found) == list(zip(-left, -right, strict=True))
        assert shapely.equals(found.geometry.to_numpy(), lines[left, right]).all()
        assert (found.geom_type == "LineString").all()
        assert found["length"].tolist() == pytest.approx(shapely.length(lines[left, right]))


def test_workers_must_be_a_count():
    with pytest.raises(GeometryError, match="workers must be at least 1"):
        shared_borders(frame_of([]), workers=0)


def test_points_in_one_place_make_one_tile(shrink):
    shrink("tiles")
    assert (
        len(tiles.tiles_of(np.zeros((1000, 4)), np.ones(1000, dtype=int), 999, (tiles.BOTH,))) == 1
    )


@pytest.mark.filterwarnings("error::arrangement.ArrangementWarning")
@pytest.mark.parametrize("kind", ["nested boxes", "routes", "discs and a point"])
def test_rows_that_lie_deep_on_one_another_need_little_memory(kind, monkeypatch):
    monkeypatch.setattr(capacity, "memory_limit", lambda: 10**7)
    sizes = np.arange(1, 1001)
    if kind == "nested boxes":
        boxes = frame_of(shapely.box(-sizes, -sizes, sizes, sizes))
        assert overlay_frames(boxes, boxes[:1], "difference").area.tolist() == list(
            4 * sizes[1:] ** 2 - 4
        )
    elif kind == "routes":
        routes = frame_of([shapely.LineString([(x, 0), (x + 1000, 0)]) for x in sizes])
        found = overlay_frames(routes, frame_of([shapely.box(0, -1, 1500, 1)]))
        assert found.length.tolist() == list(np.minimum(1000, 1500 - sizes))
    else:
        discs = shapely.buffer(
            shapely.points(np.random.default_rng(0).random((1000, 2))), 1, quad_segs=2
        )
        (union,) = dissolve_frame(frame_of([*discs, shapely.Point(9, 9)])).geometry
        assert [part.area for part in union.geoms] == pytest.approx(
            [shapely.union_all(discs).area, 0]
        )


def test_rows_in_scattered_parts_are_not_swept_again_and_again():
    corners = np.sort(np.random.default_rng(0).random((30_000, 2, 2)), axis=1).reshape(-1, 4)
    found = tiles.tiles_of(corners, np.full(30_000, 20), 15_000, (tiles.BOTH,))
    assert sum(len(tile.rows) for tile in found) < 3 * 30_000
