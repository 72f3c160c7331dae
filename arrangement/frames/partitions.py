"""Runs a job on frames in memory, or as a graph of tasks if one is a dask-geopandas frame.

    partitions ─► pack ─► boxes ─► plan ─┬──────────────┐
                    └────────────► deal ◄┘ ─► stack ─► deal ─► blocks ─► partitions of the result

The plan is the one that a job in memory would have, so the results are the same. It sees only the
rows' boxes. The rows are then dealt to the *blocks*, which are runs of nearby tiles. That takes two
rounds: first to *regions* of about √n blocks, where the hands of about √n partitions are stacked.
In one round, each block would read a little of every partition, and a worker that had put them on
disk would load them all again for it.
Every task is a pure function, so dask can repeat one that a dead worker took with it.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from operator import getitem
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError
from arrangement.frames.editions import Reconciling
from arrangement.frames.jobs import Job, in_order, report_blanks
from arrangement.frames.pieces import Entries
from arrangement.frames.tables import (
    Finish,
    Reader,
    Table,
    dimensions_of,
    distinct_dimensions,
    is_lazy,
    schema_of,
    table_of,
)
from arrangement.frames.tiles import LayerTile, tiles_of
from arrangement.geometry.cropping import Cropper
from arrangement.geometry.indices import NONE, offsets_of
from arrangement.geometry.linework import Linework, joined
from arrangement.interop.geo import import_shapely
from arrangement.runtime.warning import SINK
from arrangement.runtime.workers import Pace

ROWS_PER_PARTITION = 100_000  # For a frame in memory beside one that is not.


class Work(NamedTuple):
    job: Job
    read: Reader
    finish: Finish
    reconciling: Reconciling = Reconciling()

    def frame(self, left: Any, right: Any, pace: Pace) -> Any:
        """Return what `finish` makes: a frame, which is lazy if a layer is."""
        if not (is_lazy(left) or is_lazy(right)):
            return self.in_memory(left, right, pace)
        schema = self._schema(left, right)
        blocks = [_task(_conformed, block, schema) for block in self.blocks(left, right)]
        return lazy_frame(blocks, schema)

    def in_memory(self, left: Any, right: Any, pace: Pace) -> Any:
        layers = [self.read(frame, self.job.noun(side)) for side, frame in enumerate((left, right))]
        tables, lefts, both = list(map(table_of, (left, right), layers)), len(left), joined(layers)
        del layers
        job, shapely, given = self.job, import_shapely(), np.asarray(left.geometry)
        if tables[0].all_dimensions == {0} and not self.reconciling.tolerance:
            is_plain = (shapely.get_type_id(given) <= 0) & (
                shapely.get_coordinate_dimension(given) <= 2
            )
            job = job._replace(wanted=job.wanted._replace(points=given if is_plain.all() else None))
        return self.finish(tables[0], tables[1], job.run(both, lefts, self.reconciling, pace))

    def blocks(self, left: Any, right: Any) -> list[Any]:
        """Return a task for each block, which gives what `finish` makes of it."""
        for name in ("tolerance", "sliver_width"):
            if getattr(self.reconciling, name):
                raise GeometryError(
                    f"{name} cannot work on dask frames: what it does in one place can depend on "
                    "rows far away, and no worker holds them all. Call compute() on them first."
                )
        lefts, rights = (
            [
                _task(_pack, part, self.read, f"{self.job.noun(side)} of partition {number}")
                for number, part in enumerate(partitions_of(frame))
            ]
            for side, frame in enumerate((left, right))
        )
        packed, count = lefts + rights, len(lefts) + len(rights)
        width = math.isqrt(count - 1) + 1
        left_stacks, right_stacks = (
            [side[i : i + width] for i in range(0, len(side), width)]
            for side in (range(len(lefts)), range(len(lefts), count))
        )
        stacks, extents = left_stacks + right_stacks, [_task(_extents, part) for part in packed]
        plan = _task(_plan, extents, tuple(stacks), len(left_stacks), width, self.job)
        hands, tasks = [_task(getitem, plan, count + i) for i in range(count)], []
        for region, first in enumerate(range(0, count, width)):
            stacked = [
                _task(_stacked, [_task(_deal, packed[i], hands[i], region) for i in stack])
                for stack in stacks
            ]
            for number in range(first, min(first + width, count)):
                block, hand = (_task(getitem, plan, i) for i in (number, 2 * count + number))
                parts = (_task(_deal, part, hand, i) for i, part in enumerate(stacked))
                tasks.append(_task(self._block, block, *parts))
        return tasks

    def _block(self, block: "_Block", *parts: "_Part") -> Any:
        import pandas

        both, rows = joined([part.linework for part in parts]), block.rows
        lefts, dimensions = int(rows.searchsorted(block.lefts)), dimensions_of(both)
        halves = parts[: block.left_parts], parts[block.left_parts :]
        first, second = (pandas.concat([part.frame for part in half]) for half in halves)
        left = Table(first, rows[:lefts], dimensions[:lefts], block.dimensions[0])
        right = Table(second, rows[lefts:] - block.lefts, dimensions[lefts:], block.dimensions[1])
        tiles = [tile._replace(rows=rows.searchsorted(tile.rows)) for tile in block.tiles]
        found = self.job.swept(Cropper(both), tiles, lefts, Pace())
        name, key = self.job.namer(block.lefts), self.job.keyer(block.lefts)
        with warnings_forwarded():
            report_blanks(
                both, found, self.job.wanted.fill, lambda i: name(rows[i]), lambda i: key(rows[i])
            )
            return self.finish(left, right, in_order(found.results, lefts))

    def _schema(self, left: Any, right: Any) -> Any:
        """Finish a sample of each kind of result, since missing values widen a column's type."""
        from dask.dataframe.utils import meta_nonempty
        from pandas.api.types import infer_dtype

        samples = (
            meta_nonempty(without_attrs(schema_of(frame).iloc[:0])) for frame in (left, right)
        )
        first, second = (
            Table(each, np.arange(2), np.full(2, NONE), frozenset()) for each in samples
        )
        pairs = np.array([(0, 0), (0, NONE), (NONE, 0)])[list(self.job.wanted.kinds)]
        results = Entries(pairs[:, 0], pairs[:, 1], np.full(len(pairs), None))
        with warnings.catch_warnings(action="ignore"):
            sample = self.finish(first, second, results)
        # Parquet has no type for Python's truth values among NaNs.
        objects = sample.loc[:, sample.dtypes == "object"]
        flags = [name for name in objects if infer_dtype(objects[name]) == "boolean"]
        return sample.astype(dict.fromkeys(flags, "boolean")).iloc[:0]


class _Part(NamedTuple):
    """Rows with their geometry as linework, which is compact and quick to send."""

    frame: Any
    linework: Linework

    def __sizeof__(self) -> int:
        return int(self.frame.memory_usage().sum() + self.linework.points.rounded.nbytes)


class _Block(NamedTuple):
    tiles: list[LayerTile]
    rows: NDArray[Any]
    """All that its tiles sweep."""
    lefts: int
    left_parts: int
    dimensions: tuple[frozenset[int], ...]


def partitions_of(frame: Any) -> list[Any]:
    if is_lazy(frame):
        return list(frame.to_delayed())
    import dask

    starts = range(0, max(len(frame), 1), ROWS_PER_PARTITION)
    return [dask.delayed(frame.iloc[i : i + ROWS_PER_PARTITION], traverse=False) for i in starts]


def without_attrs(frame: Any) -> Any:
    """Return a shallow copy. dask-geopandas leaves a series in `attrs`, which pandas trips on."""
    frame = frame.copy(deep=False)
    frame.attrs = {}
    return frame


def lazy_frame(tasks: list[Any], schema: Any) -> Any:
    import dask.dataframe

    with dask.config.set({"dataframe.convert-string": False}):  # Or any object would become text.
        return dask.dataframe.from_delayed(tasks, meta=schema, verify_meta=False)


@contextmanager
def warnings_forwarded() -> Iterator[None]:
    """On a cluster, send our warnings to the client, since nobody reads a worker's log."""
    try:
        import distributed

        distributed.get_worker()
    except (ImportError, ValueError):
        yield
        return
    token = SINK.set(distributed.warn)
    try:
        yield
    finally:
        SINK.reset(token)


def _task(function: Any, *arguments: Any) -> Any:
    """Hide the plain arguments in a closure, or dask would take our named tuples apart."""
    import dask
    from dask.delayed import Delayed

    given = [None if isinstance(each, Delayed | list) else each for each in arguments]
    places = [i for i, each in enumerate(arguments) if isinstance(each, Delayed | list)]

    def call(*results: Any) -> Any:
        computed = dict(zip(places, results, strict=True))
        return function(*(computed.get(i, each) for i, each in enumerate(given)))

    call.__name__ = function.__name__.strip("_")
    return dask.delayed(call, pure=False)(*(arguments[i] for i in places))


def _pack(frame: Any, read: Reader, noun: str) -> _Part:
    import geopandas

    with warnings_forwarded():
        linework, rest = read(frame, noun), without_attrs(frame)
    blanks = np.full(len(frame), None, dtype=object)
    rest[frame.active_geometry_name] = geopandas.array.GeometryArray(blanks, frame.crs)
    return _Part(rest, linework)


def _extents(part: _Part) -> tuple[NDArray[Any], ...]:
    cropper = Cropper(part.linework)
    return cropper.boxes, cropper.sizes, dimensions_of(part.linework)


def _plan(
    extents: list[tuple[NDArray[Any], ...]],
    stacks: tuple[range, ...],
    left_stacks: int,
    width: int,
    job: Job,
) -> list[Any]:
    """Return the blocks, each partition's rows by region, and each block's rows by stack."""
    boxes, sizes, dimensions = map(np.concatenate, zip(*extents, strict=True))
    offsets, count = offsets_of(np.array([len(each[1]) for each in extents])), len(extents)
    firsts = offsets[[stack.start for stack in stacks]]
    lefts = int(firsts[left_stacks])
    tiles = tiles_of(boxes, sizes, lefts, job.wanted.kinds)
    ends = offsets_of(np.array([len(tile.rows) for tile in tiles], dtype=np.intp))
    places = ends[:-1] * count // max(ends[-1], 1)
    present = tuple(map(distinct_dimensions, np.split(dimensions, [lefts])))
    blocks, to_regions, to_blocks = [], [], []
    for block in range(count):
        own = [tiles[i] for i in np.flatnonzero(places == block)]
        blocks.append(_Block(own, _all_rows(own), lefts, left_stacks, present))
    for region in (blocks[i : i + width] for i in range(0, count, width)):
        rows = _all_rows(region)
        to_regions.append(_hands(rows, offsets[:-1]))
        starts = rows.searchsorted(firsts)
        to_blocks += [_hands(rows.searchsorted(block.rows), starts) for block in region]
    return [*blocks, *zip(*to_regions, strict=True), *to_blocks]


def _all_rows(owners: list[LayerTile] | list[_Block]) -> NDArray[Any]:
    rows = np.sort(np.concatenate([np.empty(0, np.intp), *(each.rows for each in owners)]))
    return rows[np.diff(rows, prepend=NONE) > 0]  # np.unique hashes, which is far slower here.


def _hands(rows: NDArray[Any], starts: NDArray[Any]) -> list[NDArray[Any]]:
    """Split ascending rows among parts that begin at `starts`, and count them within each."""
    hands = np.split(rows, rows.searchsorted(starts[1:]))
    return [hand - start for hand, start in zip(hands, starts, strict=True)]


def _deal(part: _Part, hands: list[NDArray[Any]], number: int) -> _Part:
    rows, given = hands[number], part.linework
    taken = given.take(np.flatnonzero(np.isin(given.sources, rows)))
    linework = taken._replace(sources=rows.searchsorted(taken.sources), inputs=len(rows))
    return _Part(part.frame.take(rows), linework)


def _stacked(parts: list[_Part]) -> _Part:
    import pandas

    frames, lineworks = zip(*parts, strict=True)
    return _Part(pandas.concat(frames), joined(lineworks))


def _conformed(frame: Any, schema: Any) -> Any:
    """Give a block the types of the whole, which has missing values where the block may not."""
    for place, (own, kind) in enumerate(zip(frame.dtypes, schema.dtypes, strict=True)):
        if own != kind:
            column = frame.iloc[:, place]
            frame.isetitem(place, column.astype("category" if kind == "category" else kind))
    return frame
