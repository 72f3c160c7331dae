"""Brings the layers into one CRS, or says why it cannot."""

from contextlib import suppress
from typing import Any

import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError, ProjError

from arrangement.command.inputs import InputLayer
from arrangement.command.messages import CommandError
from arrangement.frames.tables import is_lazy, schema_of
from arrangement.runtime.terminal import tell


def in_one_crs(layers: list[InputLayer], typed: str | None) -> list[InputLayer]:
    known = [layer for layer in layers if layer.frame.crs is not None]
    unknown = " and ".join(layer.name for layer in layers if layer.frame.crs is None)
    if typed is None and not known:
        return layers
    try:
        crs = known[0].frame.crs if typed is None else CRS.from_user_input(typed)
    except CRSError:
        raise CommandError(f"{typed!r} is no CRS. {_choices(layers)}") from None
    is_shared = all(_is_same(layer.frame.crs, crs) for layer in known)
    if unknown and known and (typed is None or not is_shared):
        # Projecting one layer and not the other would most likely tear them apart.
        own = spelled(known[0].frame.crs)
        raise CommandError(
            f"{unknown} has no CRS, and {known[0].name} is in {own}. If both are, use --crs {own}. "
            "If not, give the file its CRS first."
        )
    if typed is None and not is_shared:
        raise CommandError(f"The layers differ in CRS. {_choices(layers)}")
    if unknown:
        tell(f"With no CRS of its own, {unknown} is taken to be in {spelled(crs)} already.")
    return [_in_crs(layer, crs) for layer in layers]


def spelled(crs: Any) -> str:
    """Return a short text that --crs takes."""
    if authority := crs.to_authority():
        return ":".join(authority)
    return repr(crs.srs if len(crs.srs) < 100 else crs.name)


def _is_same(first: Any, second: Any) -> bool:
    return bool(first.equals(second, ignore_axis_order=True))  # Files always have x first.


def _choices(layers: list[InputLayer]) -> str:
    known = [layer for layer in layers if layer.frame.crs is not None]
    offers = [f"{spelled(layer.frame.crs)} is that of {layer.name}" for layer in known]
    if known and all(layer.frame.crs.is_geographic for layer in known):
        with suppress(RuntimeError, ValueError):  # It may be empty, or at a pole.
            if not is_lazy(frame := known[0].frame):
                offers.append(f"{spelled(frame.estimate_utm_crs())} is the UTM zone there")
    return f"Choose one with --crs: {'; '.join(offers) or 'a code such as EPSG:5070'}."


def _in_crs(layer: InputLayer, crs: Any) -> InputLayer:
    frame = layer.frame
    if not is_lazy(frame):
        return layer._replace(frame=_projected(frame, crs, layer.name))
    schema = _projected(schema_of(frame), crs, layer.name)
    return layer._replace(frame=frame.map_partitions(_projected, crs, layer.name, meta=schema))


def _projected(frame: Any, crs: Any, name: str) -> Any:
    if frame.crs is None or _is_same(frame.crs, crs):
        return frame.set_crs(crs, allow_override=True)
    problem = f"Cannot project {name} from {spelled(frame.crs)} to {spelled(crs)}"
    try:
        frame = frame.to_crs(crs)
    except ProjError as error:
        raise CommandError(f"{problem}: {error}") from None
    if len(rows := frame.index[np.isinf(frame.bounds.to_numpy()).any(axis=1)]):
        raise CommandError(f"{problem}: row {rows[0]} is out of range. Is the file's CRS right?")
    return frame
