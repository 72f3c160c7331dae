"""Checks that a mesh is the arrangement of its lines. Only the predicate is trusted."""

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import InvariantError
from arrangement.geometry.indices import NONE
from arrangement.geometry.region import offset, region_of_sides
from arrangement.geometry.rows import cross, dot, parallel
from arrangement.lines.builder import Builder
from arrangement.lines.mesh import INFINITY
from arrangement.lines.predicate import orientation
from arrangement.lines.row_table import RowTable
from arrangement.runtime.kernels import kernel

Integers = NDArray[np.int64]


def validate(builder: Builder) -> None:
    mesh, edges = builder.mesh, builder.size("edges")
    halves = np.arange(2 * edges)
    after = mesh.next[: 2 * edges].astype(np.int64)
    line = mesh.line[:edges].astype(np.int64).repeat(2)
    rows = mesh.first_line + builder.size("lines")
    _require(np.array_equal(np.sort(after), halves), "every half-edge follows exactly one other")
    _require(((line >= 0) & (line < rows)).all(), "every edge lies on a known line")

    face, vertex = _orbits(after), _orbits(after ^ 1)
    faces, vertices = np.count_nonzero(face == halves), np.count_nonzero(vertex == halves)
    _require(faces == builder.size("faces") + 1, "the count of faces is right")
    _require(vertices - edges + faces == 2, "Euler's formula holds")

    rim = mesh.rim[: builder.size("rim")].astype(np.int64)
    outside = (line < mesh.first_line) & (halves % 2 == 1)
    _require(np.array_equal(np.sort(rim ^ 1), halves[outside]), "the rim has the region's edges")
    _require(np.array_equal(after[rim ^ 1], np.roll(rim, 1) ^ 1), "the rim is in order")

    if builder.is_pencil:
        _check_strips(builder, halves[~outside], after, line)
    else:
        _check_corners(builder, halves[~outside], after, line, vertex)
    _check_lines(builder, line, vertex, vertex[rim])


def _require(condition: bool | np.bool_, invariant: str) -> None:
    if not condition:
        raise InvariantError(f"broken invariant: {invariant}")


def _orbits(permutation: Integers) -> Integers:
    """Label each element with the least member of its cycle, by pointer doubling."""
    label: Integers = np.arange(len(permutation))
    while (label[permutation] < label).any():
        np.minimum(label, label[permutation], out=label)
        permutation = permutation[permutation]
    return label


def _check_strips(builder: Builder, inner: Integers, after: Integers, line: Integers) -> None:
    _require(np.array_equal(after[after[inner]], inner), "a strip has two edges")
    for pair in zip(inner.tolist(), after[inner].tolist(), strict=True):
        if INFINITY not in line[list(pair)]:
            near, far = (builder.rows[line[edge]] * (-1) ** (edge & 1) for edge in pair)
            facing = parallel(near, far) and dot(near, (*far[:2], 0)) < 0
            _require(facing and offset(near) + offset(far) > 0, "a strip has a width")


def _check_corners(
    builder: Builder, inner: Integers, after: Integers, line: Integers, vertex: Integers
) -> None:
    def head_sides(edges: Integers, lines: Integers) -> Integers:
        signs = np.empty_like(edges)
        _orientations(builder.table, line[edges], line[after[edges]], lines, signs)
        signs *= 1 - 2 * ((edges ^ after[edges]) & 1)
        return signs

    turns = head_sides(after[inner], line[inner]) * (1 - 2 * (inner & 1))
    _require((turns > 0).all(), "every face turns left at every vertex")
    concurrent = head_sides(inner, line[after[after[inner] ^ 1]])
    _require((concurrent == 0).all(), "the edges at a vertex meet in one point")
    w = head_sides(inner, np.full_like(inner, INFINITY))
    _require((w >= 0).all(), "no vertex lies beyond infinity")
    finite = len(np.unique(vertex[inner[w > 0]]))
    _require(finite == builder.size("vertices"), "the count of vertices is right")


def _check_lines(builder: Builder, line: Integers, vertex: Integers, on_rim: Integers) -> None:
    """Each line runs from rim to rim, repeats one that does, or misses the region."""
    first, rows = builder.mesh.first_line, len(builder.rows)
    meetings, arms = np.unique((vertex * rows + line)[line >= first], return_counts=True)
    ends = meetings[arms != 2]
    _require(np.isin(ends // rows, on_rim).all(), "a line ends only on the rim")
    end_counts = np.bincount(ends % rows, minlength=rows)

    region = region_of_sides(builder.sides)
    probes = [(*point, 1) for point in (*region.vertices, region.interior_point)]
    for ray in region.rays:
        probes += [(*ray.origin, 1), (*ray.direction, 0)]
    if len(region.halfplanes) < 2:  # Its rays do not span a half-plane or the whole plane.
        spanning = [side[:2] for side in region.halfplanes] or [(1, 0), (0, 1), (-1, -1)]
        probes += [(*direction, 0) for direction in spanning]
    for row, own in enumerate(builder.lines, first):
        carrier = int(builder.mesh.carrier[row])
        _require(end_counts[row] == (2 if carrier == 2 * row else 0), "a line has two ends")
        if carrier == NONE:
            heights = [dot(own, probe) for probe in probes]
            _require(not min(heights) < 0 < max(heights), "a line without edges misses the region")
        else:
            other = builder.rows[carrier >> 1] * (-1) ** (carrier & 1)
            same = not any(cross(own, other)) and dot(own, other) > 0
            _require(same and end_counts[carrier >> 1] == 2, "a repeated line has its carrier")


@kernel
def _orientations(
    lines: RowTable, first: Integers, second: Integers, third: Integers, signs: Integers
) -> None:
    for index in range(len(signs)):
        signs[index] = orientation(lines, first[index], second[index], third[index])
