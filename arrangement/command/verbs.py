"""The command's six verbs. Their docstrings are the help."""

from contextlib import AbstractContextManager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

import arrangement
from arrangement.command.messages import CommandError
from arrangement.command.options import (
    EDITIONS,
    LOCALLY,
    Columns,
    Distance,
    FileOptions,
    RunOptions,
    SliverWidth,
    Tolerance,
)

if TYPE_CHECKING:
    from arrangement.command.session import Session


def overlay(
    left: str,
    right: str,
    /,
    *,
    files: FileOptions,
    how: Literal[
        "intersection", "union", "identity", "symmetric_difference", "difference"
    ] = "intersection",
    keep_geom_type: bool | None = None,
    tolerance: Tolerance = 0,
    fixed: Annotated[Literal["left", "right"] | None, Parameter(group=EDITIONS)] = None,
    sliver_width: SliverWidth = 0,
    running: RunOptions = LOCALLY,
) -> None:
    """Cut two layers by one another, and give each piece the columns of both.

    Example: `arrangement overlay parcels.gpkg soils.parquet --how union -o pieces.parquet`

    Parameters
    ----------
    left
        A layer of points, lines or polygons.
    right
        Another.
    how
        Which pieces to keep.
    keep_geom_type
        Keep only geometry of the left layer's kind. That is the default, with a warning if it
        costs rows.
    fixed
        The layer that is the authority, and keeps its borders.
    """
    with _session([left, right], files, running, tolerance or sliver_width) as session:
        first, second = session.frames
        result = arrangement.overlay_frames(
            first,
            second,
            how,
            keep_geom_type=keep_geom_type,
            tolerance=tolerance,
            fixed=fixed,
            sliver_width=sliver_width,
            **session.keywords,
        )
        session.write(result)


def clip(
    layer: str,
    mask: str,
    /,
    *,
    files: FileOptions,
    keep_geom_type: Annotated[bool, Parameter(negative=(), show_default=False)] = False,
    running: RunOptions = LOCALLY,
) -> None:
    """Keep the part of a layer that is inside a mask.

    Example: `arrangement clip roads.gpkg district.geojson -o inside.gpkg`

    Parameters
    ----------
    layer
        A layer of points, lines or polygons.
    mask
        A layer of polygons.
    keep_geom_type
        Leave out the lines and points in which a row only touches the mask.
    """
    with _session([layer, mask], files, running, last_is_whole=True) as session:
        frame, area = session.frames
        session.write(arrangement.clip_frame(frame, area, keep_geom_type, **session.keywords))


def dissolve(
    layer: str,
    /,
    *,
    files: FileOptions,
    by: Columns = (),
    aggfunc: Columns = (),
    running: RunOptions = LOCALLY,
) -> None:
    """Unite the rows of each group.

    Example: `arrangement dissolve counties.shp --by state --aggfunc people=sum -o states.gpkg`

    Parameters
    ----------
    layer
        A layer of points, lines or polygons.
    by
        A column whose values are the groups; repeat it for several. By default all rows are one.
    aggfunc
        Keep a column, as COLUMN=FUNCTION; repeat it for several. The functions are first, last,
        sum, mean, median, min, max and count. By default, every column keeps its first value.
    """
    with _session([layer], files, running) as session:
        from arrangement.command.columns import dissolved

        session.write(dissolved(session.layers[0], by, aggfunc, session.keywords))


def interpolate(
    source: str,
    target: str,
    /,
    *,
    files: FileOptions,
    extensive: Columns = (),
    intensive: Columns = (),
    categorical: Columns = (),
    allocate_total: bool = True,
    tolerance: Tolerance = 0,
    fixed: Annotated[Literal["source", "target"] | None, Parameter(group=EDITIONS)] = None,
    sliver_width: SliverWidth = 0,
    running: RunOptions = LOCALLY,
) -> None:
    """Carry values from one set of polygons to another, by their shared areas.

    Example: `arrangement interpolate tracts.gpkg wards.gpkg --extensive people -o out.gpkg`

    Parameters
    ----------
    source
        The polygons that have the values.
    target
        The polygons that get them, beside their own columns.
    extensive
        A column of counts, such as people; repeat it for several.
    intensive
        A column of rates, to be averaged by area.
    categorical
        A column of classes. Each class gives a column with its share of the area.
    allocate_total
        Share all of a source's count among the targets that it meets, even if it juts out.
    fixed
        The layer that is the authority, and keeps its borders.
    """
    with _session([source, target], files, running, tolerance or sliver_width) as session:
        from arrangement.command.columns import beside

        giver, taker = session.layers
        giver.require_numbers(*extensive, *intensive)
        giver.require_columns(*categorical)
        if not (names := [*extensive, *intensive, *categorical]):
            raise CommandError(
                f"Name a column with --extensive, --intensive or --categorical. {giver.choices()}"
            )
        values = arrangement.interpolate_areas(
            giver.frame,
            taker.frame,
            extensive,
            intensive,
            categorical,
            allocate_total=allocate_total,
            tolerance=tolerance,
            fixed=fixed,
            sliver_width=sliver_width,
            **session.keywords,
        )
        result = beside(taker.frame, values)
        shown = next((n for name in names for n in (f"{name}_1", name) if n in result), None)
        session.write(result, colour=shown)


def borders(
    layer: str,
    /,
    *,
    files: FileOptions,
    label: str | None = None,
    running: RunOptions = LOCALLY,
) -> None:
    """Find which polygons border on one another, and along what lines.

    Example: `arrangement borders counties.gpkg --label name -o borders.gpkg`

    Parameters
    ----------
    layer
        A layer of polygons.
    label
        The column that names the two neighbours. By default they are numbered from 0.
    """
    with _session([layer], files, running) as session:
        from arrangement.command.columns import indexed

        frame = session.frames[0] if label is None else indexed(session.layers[0], label)
        session.write(arrangement.shared_borders(frame, **session.keywords))


def clean(
    layer: str,
    /,
    *,
    files: FileOptions,
    tolerance: Tolerance = 0,
    gap_width: Annotated[Distance, Parameter(group=EDITIONS)] = 0,
    priority: Annotated[str | None, Parameter(group=EDITIONS)] = None,
    outline: Annotated[str | None, Parameter(group=EDITIONS)] = None,
) -> None:
    """Mend polygons that should tile, so that none overlap and neighbours fit.

    Example: `arrangement clean parcels.shp --gap-width 1 --losses lost.csv -o mended.gpkg`

    Parameters
    ----------
    layer
        A layer of polygons.
    gap_width
        Fill each enclosed gap that has no room for a circle this wide.
    priority
        A column of numbers. The higher polygon keeps its outline against the lower.
    outline
        A layer whose area the result must tile exactly.
    """
    names = [layer] if outline is None else [layer, outline]
    with _session(names, files, LOCALLY, tolerance or gap_width) as session:
        from arrangement.command.columns import scores

        frame, *around = session.frames
        ranks = None if priority is None else scores(session.layers[0], priority)
        with session.waiting("Cleaning"):
            polygons = arrangement.clean_coverage(
                frame,
                tolerance=tolerance,
                gap_width=gap_width,
                fill=files.fill,
                priority=ranks,
                outline=around[0] if around else None,
            )
        session.write(frame.set_geometry(polygons, crs=frame.crs))


def _session(
    names: list[str],
    files: FileOptions,
    running: RunOptions,
    distance: float = 0,
    last_is_whole: bool = False,
) -> "AbstractContextManager[Session]":
    on_cluster = running.scheduler is not None
    needed = ["geopandas", "pyogrio", "pyarrow", "scipy"] + ["dask_geopandas"] * on_cluster
    if lacking := [name for name in needed if find_spec(name) is None]:
        extra = "dask-geopandas" if on_cluster else "geopandas"
        raise CommandError(f'This needs {lacking[0]}. Install "momhist[{extra}]".')
    from arrangement.command.session import opened

    return opened(names, files, running, distance, last_is_whole)


VERBS = overlay, clip, dissolve, interpolate, borders, clean
