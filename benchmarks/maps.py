"""Layers of polygons, as arrays of shapely geometries.

The counties are the Census Bureau's of 2017, and the countries Natural Earth's, as Mike Bostock's
us-atlas and world-atlas simplify them. The tiny size downloads nothing, and has a few squares.
"""

import json
import subprocess
import tarfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from benchmarks.sizes import sized

Layer = NDArray[np.object_]

FOLDER = Path(__file__).resolve().parents[1] / "build"
COUNTIES = "us-atlas@3.0.1", "counties-10m", "counties"
PROJECTED_COUNTIES = "us-atlas@3.0.1", "counties-albers-10m", "counties"
COUNTRIES = "world-atlas@2.0.2", "countries-10m", "countries"


@cache
def atlas(package: str, file: str, layer: str) -> dict[int, list[list[Any]]]:
    """Return the parts of each area, and the closed rings of each part."""
    if sized(False, tiny=True):
        square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
        return {i: [[(square + at) / 10]] for i, at in enumerate(np.ndindex(4, 4))}
    with tarfile.open(_downloaded(package)) as archive:
        topology = json.load(archive.extractfile(f"package/{file}.json"))
    # TopoJSON stores each border once, as steps on a grid. Arc ~i is arc i backwards.
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + shift for steps in topology["arcs"]]

    def ring(numbers: list[int]) -> Any:
        first, *rest = (arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in numbers)
        return np.concatenate([first, *(arc[1:] for arc in rest)])

    return {
        index: [
            list(map(ring, part))
            for part in ([area["arcs"]] if area["type"] == "Polygon" else area["arcs"])
        ]
        for index, area in enumerate(topology["objects"][layer]["geometries"])
        if area["type"]
    }


def _downloaded(package: str) -> Path:
    path = FOLDER / f"{package.replace('@', '-')}.tgz"
    if not path.exists():
        FOLDER.mkdir(exist_ok=True)
        try:
            command = ["npm", "pack", "--silent", package]
            subprocess.run(command, cwd=FOLDER, check=True, stdout=subprocess.DEVNULL)
        except (OSError, subprocess.CalledProcessError) as error:
            raise SystemExit(f"The maps are downloaded with npm: {error}") from None
    return path


@cache
def areas(*name: str) -> Layer:
    """Return an atlas's areas, made valid, since shapely cannot unite them otherwise."""
    layer = []
    for parts in atlas(*name).values():
        kept = ([ring for ring in part if len(ring) > 3] for part in parts if len(part[0]) > 3)
        polygons = [shapely.Polygon(shell, holes) for shell, *holes in kept]
        layer.append(polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons))
    valid = shapely.make_valid(layer, method="structure", keep_collapsed=False)
    return valid[~shapely.is_empty(valid)]


def canada() -> Layer:
    """Return the country with the most vertices, and the same turned by one degree."""
    country = max(areas(*COUNTRIES), key=shapely.get_num_coordinates)
    return np.array([country, shapely.affinity.rotate(country, 1)])


def discs(count: int, radius: float) -> Layer:
    """Return regular polygons of 32 sides, whose centres are in the unit square."""
    centres = shapely.points(np.random.default_rng(0).random((count, 2)))
    return shapely.buffer(centres, radius, quad_segs=8)


def voronoi_cells(count: int, around: Layer) -> Layer:
    """Return the cells of random points in the box around a layer."""
    bounds = shapely.total_bounds(around)
    sites = shapely.multipoints(
        np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (count, 2))
    )
    return shapely.get_parts(shapely.voronoi_polygons(sites))


def parcels(count: int, seed: int) -> Layer:
    """Return a coverage of Voronoi cells of about unit area, with bent sides and 24 vertices."""
    side = count**0.5
    sites = shapely.multipoints(np.random.default_rng(seed).uniform(0, side, (count, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites))
    cells = cells[(np.abs(shapely.bounds(cells) - side / 2) < side / 2 + 3).all(axis=1)]
    points, rings = shapely.get_coordinates(cells, return_index=True)
    is_side = rings[1:] == rings[:-1]
    starts, ends = points[:-1][is_side], points[1:][is_side]
    # These sums do not depend on a side's direction, so its two cells get the same points.
    middles = (starts + ends) / 2
    corners = np.stack([starts, (starts + middles) / 2, middles, (middles + ends) / 2], axis=1)
    corners[:, 1:] += 0.02 * np.abs(ends - starts)[:, None, ::-1] * np.sin(40 * corners[:, 1:])
    return shapely.polygons(
        shapely.linearrings(corners.reshape(-1, 2), indices=rings[1:][is_side].repeat(4))
    )


def roads(count: int, side: float) -> Layer:
    """Return wandering lines of 60 vertices that start in a square."""
    random = np.random.default_rng(0)
    headings = random.uniform(0, 2 * np.pi, (count, 1)) + random.normal(0, 0.2, (count, 60)).cumsum(
        1
    )
    steps = np.stack([np.cos(headings), np.sin(headings)], axis=2) / 5
    return shapely.linestrings(random.uniform(0, side, (count, 1, 2)) + steps.cumsum(1))


def streets(side: int) -> Layer:
    """Return one polygon with a hole for each block of a square town, and then the blocks."""
    x, y = np.mgrid[:side, :side].reshape(2, -1)
    blocks = shapely.box(x + 0.1, y + 0.1, x + 0.9, y + 0.9)
    rim = shapely.box(0, 0, side, side).exterior
    return np.append(shapely.polygons(rim, shapely.get_exterior_ring(blocks)), blocks)


def nested_bands(count: int) -> Layer:
    boxes = nested_boxes(count + 1)
    return shapely.difference(boxes[1:], boxes[:-1])


def shaken(layer: Layer, error: float) -> Layer:
    """Move each area's vertices on their own, so that neighbours no longer fit."""
    random = np.random.default_rng(0)

    def shake(points: Any) -> Any:
        distinct, places = np.unique(points, axis=0, return_inverse=True)
        return points + random.uniform(-error, error, distinct.shape)[places]

    return np.array([shapely.transform(area, shake) for area in layer])


def nested_boxes(count: int) -> Layer:
    sizes = np.arange(1, count + 1)
    return shapely.box(-sizes, -sizes, sizes, sizes)


def shifted_boxes(count: int) -> Layer:
    """Return boxes in a row that all overlap, and so do their tops and their bottoms."""
    starts = np.arange(count)
    return shapely.box(starts, 0, starts + count, 1)
