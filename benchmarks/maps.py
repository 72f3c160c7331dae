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
