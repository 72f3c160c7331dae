"""The rows of an overlay of two layers: which polygon of each is in a row, and its own polygon."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, offsets_of, ranges, successors
from arrangement.geometry.linework import Linework, joined
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.interop.reading import read_polygons
from arrangement.operations.polygon_set import polygon_sets
from arrangement.polygons.areas import Areas
from arrangement.polygons.cascade import ANY, thinned
from arrangement.polygons.covering import Cover, Fill
from arrangement.polygons.merging import Groups
from arrangement.polygons.outlines import selected
from arrangement.views.segment_topology import OverlayTopology

BOTH, LEFT, RIGHT = range(3)
OVERLAPS_PER_BATCH = 8
SAMPLED = 50


def overlaid_rows(
    left: Linework, right: Linework, kept: list[int], fill: Fill, tolerance: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return each row's left and right polygon, or NONE, and its shapely polygon.

    Where a layer's polygons cross one another matters to no row. So a layer in which many do is
    swept in batches, each thin enough to have few such crossings.
    """
    lefts, rights = _batches(left), _batches(right)
    if len(lefts) == len(rights) == 1:
        return _swept(left, right, kept, fill, tolerance)
    jobs = [(*pair, BOTH) for pair in product(lefts, rights)] if BOTH in kept else []
    if LEFT in kept:
        jobs += product(lefts, [right if len(rights) == 1 else _union(right, fill)], [LEFT])
    if RIGHT in kept:
        jobs += product([left if len(lefts) == 1 else _union(left, fill)], rights, [RIGHT])
    found = [_swept(first, second, [kind], fill, tolerance) for first, second, kind in jobs]
    pairs, polygons = (np.concatenate(columns, axis=-1) for columns in zip(*found, strict=True))
    order = np.lexsort((pairs[1], pairs[0], pairs[1] == NONE, pairs[0] == NONE))
    return pairs[:, order], polygons[order]


def _batches(layer: Linework) -> list[Linework]:
    """Deal a layer's polygons into batches, by a guess at how many others each one overlaps."""
    if len(layer.kinds) <= SAMPLED:
        return [layer]
    (parts, boxes), (x, y) = layer.parts(), layer.points.rounded.T
    with np.errstate(all="ignore"):
        after = successors(layer.offsets)
        areas = np.abs(
            np.add.reduceat((x + x[after] - 2 * x[0]) * (y[after] - y), layer.offsets[:-1])
        )
        shares = np.nan_to_num(
            areas[parts[:-1]] / 2 / (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
        ).clip(0, 1)
    sample = boxes[:: len(boxes) // SAMPLED + 1]
    meeting = [
        ((boxes[:, :2] < box[2:]) & (boxes[:, 2:] > box[:2])).all(axis=1) @ shares for box in sample
    ]
    count = max(int(np.mean(meeting)) // OVERLAPS_PER_BATCH, 1)
    batch = np.random.default_rng(0).integers(count, size=layer.inputs)[layer.sources]
    return (
        [layer.take(np.flatnonzero(batch == each)) for each in range(count)]
        if count > 1
        else [layer]
    )


def _union(layer: Linework, fill: Fill) -> Linework:
    return read_polygons(polygon_sets(selected([thinned(layer, fill)], ANY)))._replace(
        inputs=layer.inputs
    )


def _swept(
    left: Linework, right: Linework, kept: list[int], fill: Fill, tolerance: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    if not tolerance:
        left = left if LEFT in kept else left.near(right)
        right = right if RIGHT in kept else right.near(left)

    def name(source: int) -> str:
        return f"left row {source}" if source < left.inputs else f"right row {source - left.inputs}"

    topology = OverlayTopology(joined([left, right]), tolerance, fill, name)
    groups, pairs = _rows(topology.cover, left.inputs, right.inputs, kept)
    polygons = _polygons(Areas(topology.mesh, groups))
    present = ~import_shapely().is_empty(polygons)
    return pairs[:, present], polygons[present]


def _polygons(areas: Areas) -> NDArray[Any]:
    if not areas.overlap:
        return shapely_polygons(areas.layer)
    # Rounded together, a row would get a corner wherever one that overlaps it crosses its border.
    polygons = shapely_polygons(areas.roughly_rounded())
    if (invalid := ~import_shapely().is_valid(polygons)).any():
        polygons[invalid] = shapely_polygons(areas.layer)[invalid]
    return polygons


def _rows(cover: Cover, lefts: int, rights: int, kept: list[int]) -> tuple[Groups, NDArray[Any]]:
    """Return the faces of each row, and its left and its right polygon, or NONE."""
    count = len(cover.ranks)
    in_left, in_right = cover.sums(np.eye(2, dtype=np.intp).repeat([lefts, rights], axis=0)).T > 0
    kinds = np.where(in_left, np.where(in_right, BOTH, LEFT), RIGHT)
    faces, sources = cover.pairs(np.flatnonzero(np.isin(kinds, kept)))
    is_left = sources < lefts
    left_faces, right_faces = faces[is_left], faces[~is_left]
    left, right = sources[is_left].astype(np.int64), sources[~is_left].astype(np.int64) - lefts
    left_depths, right_depths = (np.bincount(f, minlength=count) for f in (left_faces, right_faces))
    # One polygon past the last stands for none, so that the keys sort as the rows do.
    found: list[tuple[Indices, NDArray[Any]]] = []
    width, block = rights + 1, (lefts + 1) * (rights + 1)
    if BOTH in kept:
        depths = right_depths[left_faces]
        partners = right[ranges(offsets_of(right_depths)[left_faces], depths)]
        found.append((left_faces.repeat(depths), left.repeat(depths) * width + partners))
    if LEFT in kept:
        alone = right_depths[left_faces] == 0
        found.append((left_faces[alone], block + left[alone] * width + rights))
    if RIGHT in kept:
        alone = left_depths[right_faces] == 0
        found.append((right_faces[alone], block + lefts * width + right[alone]))
    faces, keys = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    pairs = np.array(np.divmod(keys[order[starts]] % block, width))
    pairs[pairs == [[lefts], [rights]]] = NONE
    return Groups(faces[order], np.append(starts, len(keys))), pairs
