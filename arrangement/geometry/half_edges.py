"""What both meshes have in common: how half-edges are numbered, and the three dimensions.

Edge e has two half-edges, each the other's twin, and each with its face on its left.

         forward(e) = 2e
    • ─────────────────────► •
      ◄─────────────────────
       backward(e) = 2e + 1

The helpers take one number or an array.
"""

from typing import Any, TypeVar

from numpy.typing import NDArray

from arrangement.geometry.indices import Indices

OUTSIDE, VERTEX, EDGE, FACE = -1, 0, 1, 2

Index = TypeVar("Index", int, NDArray[Any])


def twin(half: Index) -> Index:
    return half ^ 1


def edge_of(half: Index) -> Index:
    return half >> 1


def forward(edge: Index) -> Index:
    return 2 * edge


def backward(edge: Index) -> Index:
    return 2 * edge + 1


def direction(half: Index) -> Index:
    """Return +1 for a forward half-edge, and −1 for a backward one."""
    return 1 - 2 * (half & 1)


def star(following: Indices, edge: int) -> list[int]:
    """Return the half-edges that end where `edge` does, clockwise from it on."""
    edges = [edge]
    while (other := twin(int(following[edges[-1]]))) != edge:
        edges.append(other)
    return edges
