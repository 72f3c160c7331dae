"""The flags that several verbs share. Nothing here waits for numpy."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Group, Parameter

EDITIONS = Group("Maps that disagree", sort_key=2)
RUNNING = Group("Large jobs", sort_key=3)


def _require_distance(_: Any, value: float) -> None:
    if not 0 <= value < math.inf:
        raise ValueError("It must be a finite distance of 0 or more.")


def _require_count(_: Any, value: int | None) -> None:
    if value is not None and value < 1:
        raise ValueError("It must be at least 1.")


Distance = Annotated[float, Parameter(validator=_require_distance, show_default=False)]
Columns = Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)]
Tolerance = Annotated[
    Distance,
    Parameter(
        group=EDITIONS, help="First join corners and sides within this distance, in the CRS's unit."
    ),
]
SliverWidth = Annotated[
    Distance,
    Parameter(
        group=EDITIONS,
        help="Give each piece that has no room for a circle this wide to a neighbour.",
    ),
]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """How to read the layers, and where to write.

    Parameters
    ----------
    output
        The file to write. Its ending gives the format, such as .gpkg, .parquet, .shp or .geojson.
        With .png, .svg or .pdf, the result is drawn.
    crs
        Project the layers to this CRS first, such as EPSG:5070.
    fill
        What a polygon covers if its rings cross.
    losses
        Also write the input rows that were lost or much changed to this file.
    """

    output: Annotated[Path, Parameter(alias="-o")]
    crs: str | None = None
    fill: Literal["evenodd", "nonzero", "positive", "structure"] = "evenodd"
    losses: Path | None = None


@Parameter(name="*", group=RUNNING)
@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """Where to run the job.

    Parameters
    ----------
    workers
        How many threads; by default one for each core.
    scheduler
        Run on the dask.distributed cluster at this address, from GeoParquet to a folder of it.
    """

    workers: Annotated[int | None, Parameter(validator=_require_count)] = None
    scheduler: str | None = None


LOCALLY = RunOptions()
