"""The linear regions of a random ReLU network on the plane: ours, and by clipping in numpy."""

from typing import Any

import numpy as np

from arrangement import ConvexPartition, box

REACH = 3


def relu_layers(depth: int, width: int) -> list[tuple[Any, Any]]:
    """Return each layer's weights, drawn as He and others (2015) do, and its biases."""
    random, inputs = np.random.default_rng(0), [2, *[width] * (depth - 1)]
    return [
        (random.normal(0, np.sqrt(2 / size), (width, size)), random.normal(0, 0.5, width))
        for size in inputs
    ]


def refined_regions(layers: list[tuple[Any, Any]]) -> int:
    cells, maps = ConvexPartition(box(-REACH, -REACH, REACH, REACH)), np.eye(3)[None, :2]
    for weights, biases in layers:
        units = weights @ maps + biases[:, None] * [0, 0, 1]
        cells = cells.refine(units)
        maps = units[cells.parents] * (cells.signs > 0)[..., None]
    return len(cells.face_polygons().bounded)


def clipped_regions(layers: list[tuple[Any, Any]]) -> int:
    """Clip in floats, one polygon at a time, but only by the units that cut its parent."""
    square = REACH * np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)])
    regions = [(square, np.eye(3)[:2])]
    for weights, biases in layers:
        finer = []
        for polygon, affine in regions:
            units, parts = weights @ affine + biases[:, None] * [0, 0, 1], [polygon]
            heights = polygon @ units[:, :2].T + units[:, 2]
            for unit in units[(heights.min(axis=0) < 0) & (heights.max(axis=0) > 0)]:
                parts = [half for part in parts for half in _halves(part, unit)]
            for part in parts:
                is_active = units[:, :2] @ part.mean(axis=0) + units[:, 2] > 0
                finer.append((part, units * is_active[:, None]))
        regions = finer
    return len(regions)


def _halves(polygon: Any, line: Any) -> list[Any]:
    heights = polygon @ line[:2] + line[2]
    if heights.min() >= 0 or heights.max() <= 0:
        return [polygon]
    above, below = [], []
    for corner, height in enumerate(heights):
        if height * (before := heights[corner - 1]) < 0:
            last = polygon[corner - 1]
            above.append(last + (polygon[corner] - last) * (before / (before - height)))
            below.append(above[-1])
        (above if height > 0 else below).append(polygon[corner])
    return [np.array(above), np.array(below)]
