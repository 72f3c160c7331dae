"""Labels the faces of a mesh with the polygons that cover them.

A walk goes from face to face along a tree, and back the same way. Crossing a segment changes its
ring's winding number, and the fill rule says whether that enters or leaves a polygon. A face's
*rank* is its turn in the walk. So a polygon covers a few ranges of ranks, however many faces those
hold, and polygons that are deeply nested need no more room than others.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.indices import NONE, Indices, nones, ranges, root_of
from arrangement.runtime import capacity
from arrangement.runtime.kernels import inline, kernel
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.spans import Spans

Fill: TypeAlias = Literal["evenodd", "nonzero", "positive", "structure"]
FILLS = get_args(Fill)
EVENODD, NONZERO, POSITIVE, STRUCTURE, OPEN = range(5)  # The last is for lines, and fills nothing.
IS_HOLE, SOURCE, RULE = range(3)


@dataclass(eq=False, repr=False)
class Cover:
    """Range i is the ranks starts[i]:stops[i], and the polygon sources[i] covers those faces."""

    ranks: Indices
    """For each face."""
    sources: Indices
    starts: Indices
    stops: Indices

    def sums(self, weights: NDArray[Any]) -> NDArray[Any]:
        """Return the total weight of the polygons on each face. The weights must add exactly."""
        steps = np.zeros((len(self.ranks) + 1, *weights.shape[1:]), dtype=weights.dtype)
        weights = weights.take(self.sources, 0)
        np.add.at(steps, self.starts, weights)
        np.subtract.at(steps, self.stops, weights)
        return steps.cumsum(axis=0).take(self.ranks, 0)

    def pairs(self, faces: NDArray[Any]) -> tuple[Indices, Indices]:
        """Return some faces, each as often as polygons cover it, and those. Both are sorted."""
        faces = faces[np.argsort(self.ranks[faces])].astype(np.int64)
        starts, stops = (self.ranks[faces].searchsorted(end) for end in (self.starts, self.stops))
        advice = "So many polygons overlap that it is better to ask only for depths or sums."
        count = int((stops - starts).sum())
        capacity.require(count, "entries", "listing each face's polygons", advice, 40)
        keys = faces[ranges(starts, stops - starts)] << 32
        keys |= self.sources.repeat(stops - starts)
        keys.sort()
        return (keys >> 32).astype(np.int32), keys.astype(np.int32)

    def all_pairs(self) -> tuple[Indices, Indices]:
        return self.pairs(np.arange(len(self.ranks)))

    def covers(self, sources: NDArray[Any], faces: NDArray[Any]) -> NDArray[np.bool_]:
        """Say whether each polygon covers the face beside it."""
        # The ranges of one polygon do not overlap, so a rank is inside one after an odd count.
        asked = sources.astype(np.int64) << 32 | self.ranks[faces]
        return np.asarray(self._bounds.searchsorted(asked, "right") % 2 == 1)

    @cached_property
    def _bounds(self) -> NDArray[np.int64]:
        ends = np.stack([self.starts, self.stops])
        return np.sort(self.sources.astype(np.int64) << 32 | ends, None)

    def maxima(self, values: NDArray[Any]) -> NDArray[np.int64]:
        """Return the greatest value of the polygons on each face, or NONE. None may be negative.

        Two blocks whose length is a power of two span any range, and each passes its value on to
        its halves.
        """
        levels, values = np.frexp(self.stops - self.starts)[1] - 1, values[self.sources]
        blocks = np.full(len(self.ranks), NONE, dtype=np.int64)
        for level in range(levels.max(initial=0), -1, -1):
            size, here = 1 << level, levels == level
            blocks[size:] = np.maximum(blocks[size:], blocks[:-size])
            np.maximum.at(blocks, self.starts[here], values[here])
            np.maximum.at(blocks, self.stops[here] - size, values[here])
        return blocks[self.ranks]

    def only(self, is_kept: NDArray[np.bool_]) -> "Cover":
        """Return the labels of the polygons that are marked."""
        kept = is_kept[self.sources]
        return Cover(self.ranks, self.sources[kept], self.starts[kept], self.stops[kept])

    def copied(self, models: NDArray[Any]) -> "Cover":
        """Return the labels with which each face has the polygons of its model."""
        return replace(self, ranks=self.ranks[models])


def fill_rule(fill: Fill) -> int:
    if fill not in FILLS:
        raise GeometryError(f"fill must be one of {', '.join(map(repr, FILLS))}, not {fill!r}")
    return FILLS.index(fill)


def cover_of(
    mesh: SegmentMesh, spans: Spans, rings: NDArray[np.intp], table: Indices, inputs: int
) -> Cover:
    """Label the faces, given the span and the ring of each segment, and a row for each ring."""
    faces, halves = len(mesh.lowest), len(mesh.face)
    forest, exits = np.empty((2, faces), dtype=np.int32)
    siblings, notes = np.empty(halves, np.int32), np.zeros((3, halves // 2 + 1), np.int32)
    crossed = _span_faces(
        mesh.face, spans, forest, exits, siblings, notes, np.zeros(len(spans.starts) + 2, np.int32)
    )
    onward = notes[0]
    ranks, found = nones(faces), np.empty((3, 2 * crossed), dtype=np.int32)
    count = _walk(
        mesh.face,
        spans,
        rings,
        table,
        exits,
        siblings,
        onward,
        nones(halves // 2),
        np.empty((crossed, 2), dtype=np.int32),
        np.zeros((3, len(table)), dtype=np.int32),
        np.zeros((2, inputs), dtype=np.int32),
        forest,
        ranks,
        found,
    )
    return Cover(ranks, found[0, :count], found[1, :count], found[2, :count])


@kernel
def _span_faces(
    face: Indices,
    spans: Spans,
    forest: Indices,
    exits: Indices,
    siblings: Indices,
    notes: Indices,
    buckets: Indices,
) -> int:
    """Join the faces by Kruskal's method. Return how many segments the tree's edges carry.

    The walk pays for each segment that it crosses, so the edges with the fewest come first. `exits`
    and `siblings` list the tree's half-edges around each face. The first row of `notes` leads from
    each place in `spans.edges` to the first from there on that is in the tree.
    """
    edges, onward, counts, order = spans.edges, notes[0], notes[1], notes[2]
    for segment in range(len(spans.starts)):
        counts[spans.starts[segment]] += 1
        counts[spans.stops[segment]] -= 1
    for place in range(len(edges)):
        counts[place + 1] += counts[place]
        buckets[counts[place] + 1] += 1
    for count in range(1, len(buckets)):
        buckets[count] += buckets[count - 1]
    for place in range(len(edges)):
        order[buckets[counts[place]]] = place
        buckets[counts[place]] += 1
    for each in range(len(forest)):
        forest[each], exits[each] = each, NONE
    crossed = 0
    for turn in range(len(edges)):
        edge = int(edges[order[turn]])
        left, right = root_of(forest, face[2 * edge]), root_of(forest, face[2 * edge + 1])
        if left != right:
            forest[max(left, right)], onward[order[turn]] = min(left, right), 1
            crossed += int(counts[order[turn]])
            for half in range(2 * edge, 2 * edge + 2):
                siblings[half], exits[face[half]] = exits[face[half]], half
    onward[len(edges)] = len(edges)
    for place in range(len(edges) - 1, -1, -1):
        onward[place] = place if onward[place] else onward[place + 1]
    return crossed


@kernel
def _walk(
    face: Indices,
    spans: Spans,
    rings: NDArray[np.intp],
    table: Indices,
    exits: Indices,
    siblings: Indices,
    onward: Indices,
    first_entry: Indices,
    entries: Indices,
    ring_notes: Indices,
    source_notes: Indices,
    way_back: Indices,
    ranks: Indices,
    found: Indices,
) -> int:
    """Rank the faces, and list each range's source, start and stop. Return how many ranges."""
    shells, windings, scores = ring_notes[0], ring_notes[1], ring_notes[2]
    parts_over, entered = source_notes[0], source_notes[1]
    for ring in range(len(table)):
        shells[ring] = shells[ring - 1] if table[ring, IS_HOLE] else ring
    total = 0
    for segment in range(len(rings)):  # Give each edge of the tree a linked list of its segments.
        place = int(onward[spans.starts[segment]])
        while place < spans.stops[segment] and table[rings[segment], RULE] != OPEN:
            entries[total, 0], entries[total, 1] = segment, first_entry[spans.edges[place]]
            first_entry[spans.edges[place]] = total
            place, total = int(onward[place + 1]), total + 1
    here = count = ranks[0] = 0
    seen = 1
    while here or exits[0] != NONE:
        half = int(exits[here])
        if half == NONE:
            half = int(way_back[here])
        else:
            exits[here] = siblings[half]
            if ranks[face[half ^ 1]] != NONE:
                continue
        entry = int(first_entry[half >> 1])
        while entry != NONE:
            segment, entry = entries[entry, 0], int(entries[entry, 1])
            ring = rings[segment]
            shell, source, rule = shells[ring], table[ring, SOURCE], table[ring, RULE]
            step = 1 if (half & 1) != spans.backward[segment] else -1  # From right to left is +1.
            if rule == STRUCTURE:  # The shell scores 1 while it winds around, and each hole −1.
                windings[ring] += step
                step = int(windings[ring] != 0) - int(windings[ring] != step)
                step = step if ring == shell else -step
            change = _fills(rule, scores[shell] + step) - _fills(rule, scores[shell])
            scores[shell] += step
            parts_over[source] += change
            if change > 0 and parts_over[source] == 1:
                entered[source] = seen
            elif change < 0 and parts_over[source] == 0 and entered[source] < seen:
                found[0, count], found[1, count], found[2, count] = source, entered[source], seen
                count += 1
        here = int(face[half ^ 1])
        if ranks[here] == NONE:
            ranks[here], way_back[here] = seen, half ^ 1
            seen += 1
    return count


@inline
def _fills(rule: int, score: int) -> int:
    if rule == EVENODD:
        return int(score & 1)
    return int(score != 0 if rule == NONZERO else score > 0)
