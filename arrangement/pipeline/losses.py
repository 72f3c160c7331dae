"""Accounts for the inputs that a tolerance or a repair took away, or changed much.

The result is what is judged, since an input can vanish while each of its rings keeps an area. Sums
over the rings pick the inputs that may have suffered, and a sweep of each on its own decides.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import ArrangementWarning, named
from arrangement.geometry.linework import HOLE, SHELL, Linework
from arrangement.geometry.points import Floats, distinct_points
from arrangement.pipeline.stages import Graph, labelled
from arrangement.polygons.covering import Fill
from arrangement.polygons.merging import Groups, grouped, merged
from arrangement.runtime.warning import warn
from arrangement.snapping.moves import dimensions_lost
from arrangement.snapping.stage import Snapping
from arrangement.sweep.mesh import SegmentMesh

POINTS_PER_SWEEP = 1 << 18


class Sizes(NamedTuple):
    """For each input, how many parts it has, and its area in floats."""

    parts: NDArray[Any]
    areas: Floats


class Losses(NamedTuple):
    """For each input, whether nothing is left of it, and else whether it changed much."""

    lost: NDArray[np.bool_]
    changed: NDArray[np.bool_]

    def report(
        self, cause: str, name: Callable[[int], str], key: Callable[[int], Any] = int
    ) -> None:
        """Warn, if there are any. The warning lists an input by its `key`."""
        lost, changed = (np.flatnonzero(marks).tolist() for marks in self)
        text = [f"Nothing is left of {named(name, lost)}."] * bool(lost)
        if changed:
            text += [
                f"These were cut, or lost a part or most of their area: {named(name, changed)}."
            ]
        if text:
            listed = (map(key, inputs) for inputs in (lost, changed))
            warn(ArrangementWarning(" ".join([*text, cause]), *listed))


def blame(tolerance: float) -> str:
    return f"The tolerance of {tolerance:g} did that. A smaller one may keep them."


def accounted(polygons: Linework, fill: Fill, tolerance: float) -> Graph:
    """Label the faces, and warn of what the tolerance cost."""
    graph = labelled(polygons, fill, Snapping(tolerance))
    if tolerance:
        found = losses(polygons, graph.linework, fill, tolerance)
        found.report(blame(tolerance), "polygon {}".format)
    return graph


def path_losses(given: Linework, snapped: Linework, tolerance: float) -> Losses:
    """Judge path by path, as suits lines, and rings that stand for no area."""
    before, after = dimensions_lost(given, snapped, tolerance)
    is_left = (after >= before) | (after > 0) & (given.kinds < SHELL)
    shrank, remains = (
        np.bincount(given.sources[paths], minlength=given.inputs) > 0
        for paths in (after < before, is_left)
    )
    return Losses(shrank & ~remains, shrank & remains)


def losses(
    given: Linework, snapped: Linework, fill: Fill, tolerance: float, result: Sizes | None = None
) -> Losses:
    """Compare the inputs with a `result`, or else with what snapping made of them."""
    lost, changed = path_losses(given, snapped, tolerance)
    if result is None and snapped is given:
        return Losses(lost, changed)
    if result is None:
        result = measured(snapped, fill, _touches_itself(snapped) | lost | changed)
    with np.errstate(all="ignore"):
        before = measured(given, fill, _differ(ring_sums(given), result) | lost | changed)
        changed |= lost | _differ(before, result)
    is_polygon = np.bincount(given.sources[given.kinds == SHELL], minlength=given.inputs) > 0
    lost = np.where(is_polygon, (before.parts > 0) & (result.parts == 0), lost)
    return Losses(lost, changed & ~lost)


def vanished(given: Linework, snapped: Linework, fill: Fill, tolerance: float) -> NDArray[np.bool_]:
    """Mark the inputs of which snapping left nothing. Only those with little area need a sweep."""
    is_small = ~(ring_sums(snapped).areas > ring_sums(given).areas / 2)
    return losses(given.only(is_small), snapped.only(is_small), fill, tolerance).lost


def measured(inputs: Linework, fill: Fill, swept: NDArray[np.bool_]) -> Sizes:
    """Return the true sizes of the inputs that are marked, and those of valid ones for the rest."""
    sizes, counts = ring_sums(inputs), np.bincount(inputs.point_sources(), minlength=len(swept))
    batches = np.where(swept, (counts * swept).cumsum() // POINTS_PER_SWEEP, -1)
    for batch in np.unique(batches[swept]):
        chosen = batches == batch
        graph = labelled(inputs.only(chosen), fill, problems=chosen.cumsum() - 1)
        groups = grouped(*graph.cover.all_pairs(), inputs.inputs)
        for column, found in zip(sizes, sizes_of(graph.mesh, groups), strict=True):
            column[chosen] = found[chosen]
    return sizes


def sizes_of(mesh: SegmentMesh, groups: Groups) -> Sizes:
    return Sizes(np.diff(merged(mesh, groups).polygons), groups.sums(mesh.face_areas()))


def _differ(before: Sizes, after: Sizes) -> NDArray[np.bool_]:
    return np.asarray((before.parts != after.parts) | (after.areas < before.areas / 2))


def ring_sums(inputs: Linework) -> Sizes:
    """Return the sizes that the inputs have if they are valid."""
    signs = (inputs.kinds == SHELL).astype(np.float64) - (inputs.kinds == HOLE)
    with np.errstate(all="ignore"):
        areas = np.bincount(inputs.sources, signs * np.abs(inputs.areas()[0]), inputs.inputs)
    shells = inputs.sources[inputs.kinds == SHELL]
    return Sizes(np.bincount(shells, minlength=inputs.inputs), areas.astype(np.float64))


def _touches_itself(inputs: Linework) -> NDArray[np.bool_]:
    """Say which inputs come to a point twice. Snapping changes no other's parts."""
    sources = inputs.point_sources()
    _, numbers = distinct_points(inputs.points, sources)
    arrives = np.diff(numbers, prepend=0) != 0
    arrives[inputs.offsets[:-1]] = False
    is_repeated = np.bincount(numbers[arrives], minlength=len(numbers))[numbers] > 1
    return np.bincount(sources[is_repeated], minlength=inputs.inputs) > 0
