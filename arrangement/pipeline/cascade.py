"""A cascaded union: polygons that overlap deeply are united a few at a time, before the sweep.

Where n polygons overlap, their outlines cross about n² times, and nearly all of that is inside
their union. Each small union is exact, so the groups change only the time.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import ranges
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import Floats
from arrangement.pipeline.stages import combined
from arrangement.polygons.covering import Fill
from arrangement.polygons.outlines import Outline, given_outline, outline_of

GROUP = 40
DEPTH = 8  # From this many boxes on the average point of a group's box, it is united first.
ANY = np.array([False, True])


def cascaded(polygons: Linework, fill: Fill) -> list[Outline]:
    """Return outlines that have the same union as some polygons."""
    if len(polygons.kinds) <= GROUP:
        return [given_outline(polygons, fill)]
    parts, boxes = polygons.parts()

    def outline(chosen: NDArray[np.intp]) -> Outline:
        rings = ranges(parts[chosen], parts[chosen + 1] - parts[chosen])
        return given_outline(polygons.take(rings), fill)

    dense, rest = _dense_groups(boxes)
    if not dense:
        return [given_outline(polygons, fill)]
    done, united = [outline(rest)], [_union([outline(group)]) for group in dense]
    while dense:
        boxes = np.array([[*boxes[g, :2].min(axis=0), *boxes[g, 2:].max(axis=0)] for g in dense])
        dense, rest = _dense_groups(boxes)
        done += [united[i] for i in rest]
        united = [_union([united[i] for i in group]) for group in dense]
    return done


def is_deep(polygons: Linework) -> bool:
    """Say whether a cascade would save time."""
    return len(polygons.kinds) > GROUP and bool(_dense_groups(polygons.parts()[1])[0])


def _union(outlines: Sequence[Outline]) -> Outline:
    return outline_of(combined([outlines], ANY), 0)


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
