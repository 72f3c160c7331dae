"""Seeded lines of every kind of number, and regions of every shape."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from arrangement import Arrangement

REFERENCE = json.loads((Path(__file__).parents[1] / "data" / "lines.json").read_text())

SQUARE_WITH_DIAGONALS = [(1, 0, 0), (1, 0, -1), (0, 1, 0), (0, 1, -1), (1, -1, 0), (1, 1, -1)]
TRIANGLE = [(1, 0, 0), (0, 1, 0), (1, 1, -1)]

REGIONS = {
    "plane": [],
    "half-plane": [(1, 1, 1)],
    "strip": [(0, 1, 1), (0, -1, 2)],
    "wedge": [(1, 0, 1), (-1, 2, 2)],
    "half-strip": [(1, 0, 1), (-1, 0, 2), (0, 1, 1)],
    "open polygon": [(1, 0, 2), (1, 1, 2), (0, 1, 2), (-1, 2, 5)],
    "box": [(1, 0, 2), (-1, 0, 2), (0, 1, 1), (0, -1, 2)],
}


def small(rng):
    return tuple(rng.randint(-2, 2) for _ in range(3))


def parallel(rng):
    """Mostly one direction, so that the first lines often make no vertex."""
    a, b = rng.choice([(0, 1)] * 5 + [(1, 1)])
    scale = rng.choice([-2, -1, 1, 2])
    return a * scale, b * scale, rng.randint(-4, 4)


def huge(rng):
    """Small lines scaled up, and some of them then moved by a hair."""
    scale = rng.getrandbits(rng.choice([20, 31, 53, 64, 120, 300, 700])) + 1
    return tuple(value * scale + rng.choice([0, 0, 0, 1, -1]) for value in small(rng))


def rational(rng):
    return tuple(Fraction(rng.randint(-4, 4), rng.randint(1, 3)) for _ in range(3))


def tenths(rng):
    """Floats that would be degenerate if they were decimals."""
    return tuple(rng.randint(-3, 3) * 0.1 for _ in range(3))


def wide(rng):
    exponents = [-300, -150, 0, 0, 150, 300, rng.randint(-300, 300)]
    return tuple(
        rng.choice([0, 1, -1, rng.random()]) * 10.0 ** rng.choice(exponents) for _ in "abc"
    )


KINDS = {kind.__name__: kind for kind in (small, parallel, huge, rational, tenths, wide)}


def draw_lines(kind, count, seed):
    rng, lines = random.Random(f"{kind} {seed}"), []
    while len(lines) < count:
        if any((line := KINDS[kind](rng))[:2]):
            lines.append(line)
    return lines


def samples(kind, region, repeats=2, count=7):
    """Yield some lines, the region's half-planes, and their arrangement."""
    for seed in range(repeats):
        lines = draw_lines(kind, count, f"{region} {seed}")
        yield lines, REGIONS[region], Arrangement(lines, within=REGIONS[region])


def counts(arr):
    return len(arr.vertices), len(arr.edges), len(arr.faces)


def sign_vectors(arr):
    return list(map(tuple, arr.face_signs().tolist()))


every_region = pytest.mark.parametrize("region", REGIONS)
every_kind = pytest.mark.parametrize("kind", KINDS)
degenerate_kinds = pytest.mark.parametrize("kind", ["small", "parallel"])
reference_sets = pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
