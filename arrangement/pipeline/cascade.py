"""A cascaded union: polygons that overlap deeply are united a few at a time, before the sweep.

Where n polygons overlap, their outlines cross about n² times, and nearly all of that is inside
their union. Each small union is exact, so the groups change only the time.
"""

import math

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import ranges
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import Floats
from arrangement.pipeline.stages import combined
from arrangement.polygons.covering import Fill
from arrangement.polygons.outlines import Operand, Outline, outline_of

GROUP = 40
DEPTH = 8  # From this many boxes on the average point of a group's box, it is united first.
ANY = np.array([False, True])


def cascaded(polygons: Linework, fill: Fill) -> Operand:
    """Return an operand that has the same union as some polygons."""
    if len(polygons.kinds) <= GROUP:
        return fill, [polygons]
    parts, boxes = polygons.parts()

    def some(chosen: NDArray[np.intp]) -> Linework:
        rings = ranges(parts[chosen], parts[chosen + 1] - parts[chosen])
        return polygons.take(rings)

    dense, rest = _dense_groups(boxes)
    if not dense:
        return fill, [polygons]
    done: list[Linework | Outline] = [some(rest)]
    united = [union((fill, [some(group)])) for group in dense]
    while dense:
        boxes = np.array([[*boxes[g, :2].min(axis=0), *boxes[g, 2:].max(axis=0)] for g in dense])
        dense, rest = _dense_groups(boxes)
        done += [united[i] for i in rest]
        united = [union((fill, [united[i] for i in group])) for group in dense]
    return fill, done


def is_deep(polygons: Linework) -> bool:
    """Say whether a cascade would save time."""
    return len(polygons.kinds) > GROUP and bool(_dense_groups(polygons.parts()[1])[0])


def union(operand: Operand) -> Outline:
    return outline_of(combined([operand], ANY), 0)


def _dense_groups(boxes: Floats) -> tuple[list[NDArray[np.intp]], NDArray[np.intp]]:
    """Group neighbours, as a packed R-tree does. Return the dense groups, and the other boxes."""
    count = len(boxes)
    strip = GROUP * math.ceil(math.sqrt(count / GROUP))
    with np.errstate(all="ignore"):
        order = np.argsort(boxes[:, 0] + boxes[:, 2])
        order = order[np.lexsort(((boxes[:, 1] + boxes[:, 3])[order], np.arange(count) // strip))]
        low, high, starts = boxes[order, :2], boxes[order, 2:], np.arange(0, count, GROUP)
        around = np.maximum.reduceat(high, starts) - np.minimum.reduceat(low, starts)
        is_dense = np.add.reduceat((high - low).prod(axis=1), starts) > DEPTH * around.prod(axis=1)
    is_dense &= count > GROUP
    dense = [order[start : start + GROUP] for start in starts[is_dense]]
    return dense, order[~is_dense.repeat(GROUP)[:count]]
