"""Sets of segments, each an (n, 2, 2) array of floats, and a polygon with lines to cut it."""

import math

import numpy as np
from numpy.typing import NDArray

from benchmarks.maps import COUNTIES, atlas

Floats = NDArray[np.float64]

MAP_ORIGIN = (500_000, 4_000_000)


def long_segments(n: int) -> Floats:
    """Return segments between random points of a square. Nearly a quarter of the pairs cross."""
    return np.random.default_rng(0).random((n, 2, 2))


def short_segments(n: int) -> Floats:
    """Return segments at map coordinates, spread evenly. At any n, each crosses about two."""
    random = np.random.default_rng(0)
    starts = random.uniform(0, 30 * math.sqrt(n), (n, 2)) + MAP_ORIGIN
    return np.stack([starts, starts + random.uniform(-65, 65, (n, 2))], axis=1)


def cornered_segments(n: int) -> Floats:
    """Return short segments, nine tenths of which lie in a millionth of the area."""
    few, most = short_segments(n // 10), short_segments(n - n // 10)
    return np.concatenate([few, (most - MAP_ORIGIN) / 3000 + MAP_ORIGIN])


def parallel_segments(n: int) -> Floats:
    """Return long diagonal segments. None cross, but the boxes around any two overlap."""
    starts = np.random.default_rng(0).permutation(n)[:, None] * [1.0, -1.0]
    return np.stack([starts, starts + 2 * n], axis=1)


def rough_plan(rooms: int, error: float) -> Floats:
    """Return a turned plan of rooms², laid like bricks, whose ends are off by up to `error`."""
    floors = [[(0, y), (rooms, y)] for y in range(rooms + 1)]
    sides = [[(x, 0), (x, rooms)] for x in (0, rooms)]
    walls = [
        [(x - y % 2 / 2, y), (x - y % 2 / 2, y + 1)] for x in range(1, rooms) for y in range(rooms)
    ]
    ends = 4 * np.array([*floors, *sides, *walls]) @ [[0.8, 0.6], [-0.6, 0.8]] + MAP_ORIGIN
    return ends + np.random.default_rng(0).uniform(-error, error, ends.shape)


def county_sides() -> Floats:
    """Return every side of every US county's rings, so that an inland border is there twice."""
    rings = (ring for county in atlas(*COUNTIES).values() for part in county for ring in part)
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def outline(n: int) -> Floats:
    """Return the n corners of an island inside the square from −1 to 1, rough at every scale."""
    random, waves = np.random.default_rng(0), np.arange(1, n // 2 + 1)
    phases = np.exp(2j * np.pi * random.random(len(waves)))
    bays = np.fft.irfft(np.append(0, phases / waves**1.2), n)
    corners = (0.7 + 0.3 * bays / np.abs(bays).max()) * np.exp(2j * np.pi * np.arange(n) / n)
    return np.column_stack([corners.real, corners.imag])


def lines_across(n: int) -> NDArray[np.int64]:
    """Return rows (a, b, c) of lines in random directions that pass within 0.7 of the origin."""
    random = np.random.default_rng(0)
    angles, distances = random.uniform(0, np.pi, n), random.uniform(-0.7, 0.7, n)
    return (np.column_stack([np.cos(angles), np.sin(angles), distances]) * 2**30).astype(np.int64)
