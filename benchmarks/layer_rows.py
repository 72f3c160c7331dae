"""The comparisons of `side_by_side` that go from GeoDataFrames to a result."""

import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import shapely

import arrangement
from benchmarks import layer_cluster, layer_maps
from benchmarks.figures import Row, cost, faster, longer, ratio, require_equal, scaled
from benchmarks.layer_maps import LAYOUTS, Pair
from benchmarks.layers import warm_up
from benchmarks.trials import Runs, Work, interleaved, once, unwarmed

PARCELS, FEW_PARCELS = LAYOUTS["parcels"][1], LAYOUTS["roads"][1]
SECONDS_FOR_ROUNDS = 5.0  # There are many rows, and the fewest rounds of most take longer.
GEOPANDAS = "`geopandas.overlay`"


@cache
def layout(name: str) -> Pair:
    make, size = LAYOUTS[name]
    return make(size)


def timed(*works: Callable[[], Any]) -> list[Runs]:
    """Take turns at some jobs. Each one's count is the length of its result."""
    warm_up()
    with warnings.catch_warnings(action="ignore"):
        sides = (unwarmed(lambda work=work: len(work())) for work in works)
        return interleaved(*sides, seconds=SECONDS_FOR_ROUNDS)


def our_overlay(pair: Pair, **options: Any) -> Callable[[], Any]:
    return partial(arrangement.overlay_frames, *pair, **{"workers": 1} | options)


def their_overlay(pair: Pair) -> Callable[[], Any]:
    return lambda: _unindexed(pair[0]).overlay(_unindexed(pair[1]), keep_geom_type=True)


def absent(work: str, package: str) -> Row:
    return work, f"Not measured: it needs the package {package}", "", ""


def against_geopandas(work: str, pair: Pair) -> Row:
    ours, theirs = timed(our_overlay(pair), their_overlay(pair))
    # GeoPandas rounds its crossings, so its count may differ a little from the exact one.
    peer = f"{GEOPANDAS}, {theirs[0].count:,} rows"
    return faster(f"{work}: {ours[0].count:,} rows", ours, peer, theirs)


def parcels() -> Iterator[Row]:
    pair = layout("parcels")
    sedona = [_sedona(pair)] if find_spec("sedonadb") else []
    one, two, theirs, *other = timed(
        our_overlay(pair), our_overlay(pair, workers=2), their_overlay(pair), *sedona
    )
    require_equal(one, theirs)
    work = f"Overlay {len(pair[0]):,} parcels with {len(pair[1]):,}: {one[0].count:,} rows"
    yield faster(work, one, GEOPANDAS, theirs)
    for runs in other:
        require_equal(one, runs)
        yield faster("The same", one, "SedonaDB", runs)
    if not other:
        yield absent("The same, against SedonaDB", "sedonadb")
    yield faster("The same on two threads", two, "One thread", one)


def _sedona(pair: Pair) -> Callable[[], Any]:
    import sedonadb

    def run() -> Any:
        database = sedonadb.connect()
        database.sql("SET datafusion.execution.target_partitions = 1").execute()
        for name, frame in zip("ab", pair, strict=True):
            database.create_data_frame(frame).to_view(name)
        return database.sql(
            "SELECT a.number AS number_1, b.number AS number_2, "
            "ST_Intersection(a.geometry, b.geometry) AS geometry "
            "FROM a JOIN b ON ST_Intersects(a.geometry, b.geometry)"
        ).to_pandas()

    return run


def larger() -> Iterator[Row]:
    """One run each, in a new process that reads the layers, so that making them sets no peak."""
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            [f"{folder}/{size}-{side}.parquet" for side in "ab"] for size in ("small", "large")
        )
        for paths, pair in ((small, layout("parcels")), (large, layer_maps.parcels(4 * PARCELS))):
            for path, frame in zip(paths, pair, strict=True):
                frame.to_parquet(path)
        few, ours, theirs = (
            once(_stored_overlay, *each) for each in ((small, True), (large, True), (large, False))
        )
    require_equal(ours, theirs)
    yield (
        f"Overlay {len(pair[0]):,} parcels with {len(pair[1]):,}, once",
        cost(ours),
        f"{GEOPANDAS}: {cost(theirs)}",
        f"{ratio(theirs, ours)} as fast, "
        f"in {ours[0].peak_bytes / theirs[0].peak_bytes:.0%} of the memory",
    )
    each_row = f"{ratio(ours, scaled(few, ours[0].count))} the time for each row"
    yield "The same", cost(ours), f"A quarter as many: {cost(few)}", each_row


def _stored_overlay(paths: list[str], is_ours: bool) -> Work:
    import geopandas

    if is_ours:
        warm_up()
    pair = geopandas.read_parquet(paths[0]), geopandas.read_parquet(paths[1])
    work = our_overlay(pair) if is_ours else their_overlay(pair)
    return lambda: len(work())


def against_one_sweep(name: str, description: str) -> Iterator[Row]:
    pair = layout(name)
    both = np.concatenate([frame.geometry.values for frame in pair])
    ours, whole, polygons = timed(
        our_overlay(pair),
        lambda: arrangement.Overlay(both).face_depths(),
        lambda: arrangement.Overlay(both).to_shapely(),
    )
    work = f"{description.format(LAYOUTS[name][1])}, with a shifted copy: {ours[0].count:,} rows"
    yield longer(work, ours, "One `Overlay`, to its depths", whole)
    yield longer("The same", ours, "One `Overlay`, to shapely polygons", polygons)


def discs() -> Iterator[Row]:
    count = LAYOUTS["discs"][1]
    yield against_geopandas(f"{count:,} overlapping discs with two boxes", layout("discs"))
    pair = layer_maps.discs_and_counties(count)
    yield against_geopandas(f"{count:,} overlapping discs with the counties", pair)


def roads() -> Iterator[Row]:
    pair = layout("roads")
    yield against_geopandas(f"{len(pair[0]):,} roads with {len(pair[1]):,} parcels", pair)


def rivers() -> Iterator[Row]:
    pair = layer_maps.rivers()
    yield against_geopandas(f"{len(pair[0]):,} rivers with the counties", pair)


def points() -> Iterator[Row]:
    places, cells = pair = layout("points")
    ours, theirs, joined = timed(
        our_overlay(pair), their_overlay(pair), lambda: places.sjoin(_unindexed(cells))
    )
    require_equal(ours, joined)
    work = f"{len(places):,} points with {len(cells):,} parcels"
    yield faster(work, ours, GEOPANDAS, theirs)
    yield faster("The same", ours, "`geopandas.sjoin`", joined)


def _unindexed(frame: Any) -> Any:
    """Return a frame as if it had just been read, without the spatial index of an earlier round."""
    return layer_maps.frame(frame.geometry.values, frame.crs)


def clip() -> Iterator[Row]:
    lines, cells = layout("roads")
    mask = cells.iloc[::3]
    ours, theirs = timed(
        partial(arrangement.clip_frame, lines, mask, workers=1),
        lambda: _unindexed(lines).clip(mask),
    )
    require_equal(ours, theirs)
    work = f"Clip {len(lines):,} roads by {len(mask):,} scattered parcels"
    yield faster(work, ours, "`geopandas.clip`", theirs)


def interpolate() -> Iterator[Row]:
    work = f"Interpolate a count from {PARCELS:,} parcels to as many"
    if find_spec("tobler") is None:
        yield absent(work, "tobler")
        return
    from tobler.area_weighted import area_interpolate

    def keeping(side: Callable[..., Any], **options: Any) -> Any:
        values[side] = side(*layout("parcels"), ["number"], **options)["number"]
        return values[side]

    values: dict[Any, Any] = {}
    layout("parcels")
    ours, theirs = timed(
        partial(keeping, arrangement.interpolate_areas, workers=1),
        partial(keeping, area_interpolate),
    )
    if not np.allclose(*values.values(), rtol=1e-4, atol=0.1):  # tobler's areas are float32.
        raise SystemExit(f"{work}: the values differ.")
    yield faster(work, ours, "tobler", theirs)


def dissolve() -> Iterator[Row]:
    cells = layout("parcels")[0]
    x, y = shapely.get_coordinates(cells.centroid).T.clip(0, PARCELS**0.5 * 0.999999)
    for columns, rows in ((4, 3), (round(PARCELS**0.5 / 2),) * 2):
        places = (x * columns // PARCELS**0.5) * rows + y * rows // PARCELS**0.5
        frame = cells.assign(group=places)
        ours, theirs, coverage = timed(
            partial(arrangement.dissolve_frame, frame, "group", workers=1),
            partial(frame.dissolve, "group"),
            partial(frame.dissolve, "group", method="coverage"),
        )
        require_equal(ours, theirs)
        work = f"Dissolve {len(frame):,} parcels into {ours[0].count:,} groups"
        yield faster(work, ours, "GeoPandas", theirs)
        yield faster("The same", ours, "Its method for coverages", coverage)


def borders() -> Iterator[Row]:
    cells = layout("roads")[1]
    work = f"The borders of {len(cells):,} parcels, with their lengths"
    if find_spec("libpysal") is None:
        yield absent(work, "libpysal")
        return
    from libpysal.graph import Graph

    def weights() -> range:
        return range(Graph.build_contiguity(cells, by_perimeter=True).n_edges // 2)

    ours, theirs = timed(partial(arrangement.shared_borders, cells, workers=1), weights)
    require_equal(ours, theirs)
    yield faster(work, ours, "libpysal's weights by perimeter", theirs)


def editions() -> Iterator[Row]:
    pair = layer_maps.editions()
    ours, plain = timed(
        our_overlay(pair, how="identity", fixed="left", sliver_width=2000),
        our_overlay(pair, how="identity", tolerance=2000),
    )
    work = f"Two editions of the counties, without slivers of 2 km: {ours[0].count:,} rows"
    yield longer(work, ours, f"With a tolerance of 2 km, {plain[0].count:,} rows", plain)


def growth() -> Iterator[Row]:
    small, large = (layer_maps.shaken(size) for size in (FEW_PARCELS // 2, 5 * FEW_PARCELS))
    jobs = {
        "Remove the slivers between {:,} parcels and a shaken copy": lambda pair: our_overlay(
            pair, how="identity", fixed="left", sliver_width=0.02
        ),
        "`clean_coverage` of {:,} shaken parcels, with a priority": lambda pair: partial(
            arrangement.clean_coverage, pair[1], gap_width=0.02, priority=pair[1].number
        ),
    }
    for work, job in jobs.items():
        few, many = timed(job(small), job(large))
        yield longer(work.format(len(large[0])), many, "A tenth as many", few)


COMPARISONS: dict[str, Callable[[], Iterator[Row]]] = {
    f"layers-{name}": rows
    for name, rows in {
        "parcels": parcels,
        "larger": larger,
        "streets": partial(against_one_sweep, "streets", "A polygon with {:,} holes, its blocks"),
        "bands": partial(against_one_sweep, "bands", "{:,} nested bands"),
        **{each.__name__: each for each in (discs, roads, rivers, points, clip, interpolate)},
        **{each.__name__: each for each in (dissolve, borders, editions, growth)},
        "cluster": layer_cluster.overlay,
    }.items()
}
