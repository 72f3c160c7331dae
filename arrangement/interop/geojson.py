"""Reading GeoJSON, and anything that gives itself as that through `__geo_interface__`."""

from collections.abc import Iterator, Mapping
from typing import Any

from arrangement.errors import GeometryTypeError
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL
from arrangement.interop.kinds import is_list

_KINDS = {"Point": POINT, "LineString": LINE, "LinearRing": LINE, "Polygon": SHELL}
_DEPTHS = {POINT: 0, LINE: 1, SHELL: 2}
_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_MEMBERS |= dict.fromkeys(["MultiPoint", "MultiLineString", "MultiPolygon"], "coordinates")


def is_geometry(item: Any) -> bool:
    return isinstance(item, Mapping) or (
        hasattr(type(item), "__geo_interface__")
        or "__geo_interface__" in getattr(item, "__dict__", ())
    )


def is_blank(item: Any) -> bool:
    """Say whether something is a Feature with no geometry."""
    geo = item if isinstance(item, Mapping) else {}
    return geo.get("type") == "Feature" and geo.get("geometry") is None


def mapping_of(item: Any) -> Mapping[str, Any] | None:
    geo = getattr(item, "__geo_interface__", item)
    return geo if isinstance(geo, Mapping) else None


def members(geo: Mapping[str, Any]) -> list[Any]:
    """Return the parts of a collection, or else a list of just the geometry."""
    kind = str(geo.get("type"))
    if kind not in _MEMBERS:
        return [geo]
    if not is_list(parts := _member(geo, _MEMBERS[kind])):
        raise GeometryTypeError(f"the {_MEMBERS[kind]} of a {kind} must be a list")
    if kind.startswith("Multi"):
        return [{"type": kind[5:], "coordinates": part} for part in parts]
    return list(parts)


def contents(geo: Mapping[str, Any]) -> list[Any] | None:
    """Return what a feature or a collection holds, and None for a simple geometry."""
    if (kind := str(geo.get("type"))) == "Feature":
        return [_member(geo, "geometry")]
    return members(geo) if kind in _MEMBERS else None


def simple_paths(geo: Mapping[str, Any]) -> Iterator[tuple[Any, int]]:
    """Yield the paths of a point, a line or a polygon, without their z coordinates."""
    if (name := str(geo.get("type"))) not in _KINDS:
        raise GeometryTypeError(f"{name!r:.60} is no type of GeoJSON geometry")
    if len(paths := _member(geo, "coordinates")):
        for _ in range(2 - _DEPTHS[_KINDS[name]]):
            paths = [paths]
        for place, path in enumerate(paths):
            yield [point[:2] for point in path], HOLE if place else _KINDS[name]


def _member(geo: Mapping[str, Any], name: str) -> Any:
    if name not in geo:
        has = ", ".join(map(repr, geo))
        raise GeometryTypeError(f"a {geo['type']} needs the member {name!r}, and has only {has}")
    return geo[name]
