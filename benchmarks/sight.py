"""Rays and sight: the comparisons of `side_by_side`, and how they scale, for asv."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from arrangement import SegmentArrangement
from benchmarks import maps
from benchmarks.figures import Row, faster, longer, require_equal
from benchmarks.peers import cgal
from benchmarks.sizes import sized
from benchmarks.trials import Run, compile_at_once, here, interleaved

HOUSES_A_SIDE, MORE_HOUSES_A_SIDE = sized((70, 221), tiny=(3, 4))
VIEWPOINTS, SIGHT_LINES = sized((500, 100_000), tiny=(3, 10))
COASTS = "world-atlas@2.0.2", "land-50m", "land"


@cache
def town(side: int, bend: float = 0) -> maps.Layer:
    """Return houses of many sizes, each turned and moved in its own plot of a square grid.

    Unless that is bent, one can see along its streets from end to end.
    """
    random, count = np.random.default_rng(0), side * side
    centres = np.mgrid[:side, :side].reshape(2, -1).T @ [1, 1j] + (0.5 + 0.5j) * (1 - side)
    centres += bend * (np.sin(centres.imag / 4) + 1j * np.sin(centres.real / 4))
    centres += random.uniform(-0.1, 0.1, (count, 2)) @ [1, 1j]
    corners = random.uniform(0.15, 0.28, (count, 2)) @ [[1, -1, -1, 1], [1j, 1j, -1j, -1j]]
    corners = centres[:, None] + corners * np.exp(1j * random.uniform(0, np.pi, (count, 1)))
    return shapely.polygons(np.stack([corners.real, corners.imag], axis=2))


def coasts() -> maps.Layer:
    return shapely.get_parts(shapely.union_all(maps.areas(*COASTS)))


def walls_of(obstacles: maps.Layer) -> Any:
    """Return the sides of some polygons and of a box around them, as an (n, 2, 2) array."""
    frame = shapely.box(*shapely.total_bounds(obstacles) + np.array([-1, -1, 1, 1]))
    points, rings = shapely.get_coordinates(
        shapely.get_rings([*obstacles, frame]), return_index=True
    )
    is_side = (rings[1:] == rings[:-1]) & (points[1:] != points[:-1]).any(axis=1)
    return np.stack([points[:-1], points[1:]], axis=1)[is_side]


def open_air(obstacles: maps.Layer, count: int) -> Any:
    """Return random points among some polygons."""
    bounds = shapely.total_bounds(obstacles) + np.array([-0.5, -0.5, 0.5, 0.5])
    points = np.random.default_rng(1).uniform(bounds[:2], bounds[2:], (4 * count, 2))
    inside = shapely.STRtree(shapely.points(points)).query(obstacles, "intersects")[1]
    return np.delete(points, inside, axis=0)[:count]


def views(name: str, make: Callable[[], maps.Layer]) -> Iterator[Row]:
    obstacles = make()
    walls, eyes = walls_of(obstacles), open_air(obstacles, VIEWPOINTS)

    def look() -> Any:
        return SegmentArrangement(walls).visibility_polygons(eyes, workers=1)

    def peer() -> Run:
        seconds, areas = cgal.run_visibility(walls, eyes)
        if not np.allclose(areas, expected, rtol=1e-8, atol=0):
            raise SystemExit(f"The areas seen {name} differ from CGAL's.")
        return Run(seconds)

    expected = shapely.area(look())
    ours, theirs = interleaved(here(lambda: len(look())), nullcontext(peer))
    work = f"Visibility polygons of {len(eyes):,} points {name}, {len(walls):,} walls"
    yield faster(work, ours, "CGAL's triangular expansion", theirs)


def sight_lines() -> Iterator[Row]:
    houses = town(HOUSES_A_SIDE)
    walls, starts = walls_of(houses), open_air(houses, SIGHT_LINES)
    # Far pairs are nearly all blocked, so these are a few houses apart.
    ends = starts + np.random.default_rng(0).normal(0, 3, starts.shape)

    def peer() -> int:
        lines = shapely.linestrings(np.stack([starts, ends], axis=1))
        blocked = shapely.STRtree(shapely.linestrings(walls)).query(lines, "intersects")[0]
        return len(lines) - len(np.unique(blocked))

    ours, theirs = interleaved(
        here(lambda: int(SegmentArrangement(walls).sees(starts, ends).sum())), here(peer)
    )
    require_equal(ours, theirs)
    work = f"{len(starts):,} lines of sight among {len(houses):,} houses"
    yield faster(work, ours, "shapely with an STRtree", theirs)


def larger_town() -> Iterator[Row]:
    for streets, bend in (("straight", 0), ("winding", 1)):
        eyes = open_air(town(HOUSES_A_SIDE, bend), VIEWPOINTS)
        towns = (town(side, bend) for side in (MORE_HOUSES_A_SIDE, HOUSES_A_SIDE))
        looks = (
            partial(SegmentArrangement(walls_of(each)).visibility_polygons, eyes, workers=1)
            for each in towns
        )
        large, small = interleaved(*(here(lambda look=look: len(look())) for look in looks))
        work = f"The views alone, among {MORE_HOUSES_A_SIDE**2:,} houses on {streets} streets"
        yield longer(work, large, f"{HOUSES_A_SIDE**2:,} houses", small)


class Town:
    params = ([HOUSES_A_SIDE, MORE_HOUSES_A_SIDE],)
    param_names = ("houses a side",)

    def setup(self, side: int) -> None:
        compile_at_once()
        self.walls, self.eyes = walls_of(town(side)), open_air(town(HOUSES_A_SIDE), VIEWPOINTS)
        SegmentArrangement(walls_of(town(2))).visibility_polygons([(0, 0)])

    def time_views(self, side: int) -> None:
        SegmentArrangement(self.walls).visibility_polygons(self.eyes, workers=1)

    def peakmem_views(self, side: int) -> None:
        self.time_views(side)


COMPARISONS: dict[str, Callable[[], Iterator[Row]]] = {
    "views-town": partial(views, "among houses", partial(town, HOUSES_A_SIDE)),
    "views-sea": partial(views, "at sea", coasts),
    "sight-lines": sight_lines,
    "views-larger": larger_town,
}
