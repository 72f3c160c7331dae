"""Tells what an input is, by its type. An attribute's name would mislead: a data frame has one for
every column.
"""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.optional_types import is_a


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def are_shapely(inputs: Any) -> bool:
    base = getattr(sys.modules.get("shapely"), "Geometry", None)
    kinds = set(map(type, inputs)) - {type(None)} if base else set()
    return base is not None and bool(kinds) and all(issubclass(kind, base) for kind in kinds)


def geometry_column(item: Any) -> NDArray[Any] | None:
    """Return the geometries of a data frame, a GeoSeries or its values, and otherwise None."""
    if is_a(item, "geopandas", "GeoDataFrame") and item.active_geometry_name in item.columns:
        item = item.geometry
    elif is_a(item, "pandas", "DataFrame") and "geometry" in item.columns:
        item = item["geometry"]
    elif not is_a(item, "geopandas", "GeoSeries") and not is_a(
        item, "geopandas.array", "GeometryArray"
    ):
        return None
    return np.asarray(item, dtype=object)


def settled(item: Any) -> Any:
    """Return a list in place of an iterator, so that it can be read twice."""
    return list(item) if hasattr(type(item), "__next__") else item
