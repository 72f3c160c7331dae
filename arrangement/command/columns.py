"""What the verbs do with the columns that their flags name."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arrangement.command.inputs import InputLayer
from arrangement.command.messages import CommandError
from arrangement.errors import named
from arrangement.frames.dissolve import dissolve_frame
from arrangement.frames.partitions import lazy_frame, partitions_of
from arrangement.frames.tables import is_lazy, schema_of
from arrangement.runtime.terminal import tell

OF_NUMBERS = ("sum", "mean", "median")
FUNCTIONS = ("first", "last", *OF_NUMBERS, "min", "max", "count")


def dissolved(
    layer: InputLayer, by: Sequence[str], typed: Sequence[str], keywords: dict[str, Any]
) -> Any:
    """Return the groups as rows. Rows whose group is missing make one too, so that none is lost."""
    layer.require_columns(*by)
    groups, functions = list(dict.fromkeys(by)), {}
    for text in typed:
        column, _, function = text.rpartition("=")
        if not column or function not in FUNCTIONS:
            raise CommandError(
                f"--aggfunc takes COLUMN=FUNCTION, not {text!r}. "
                f"The functions are {', '.join(FUNCTIONS)}."
            )
        (layer.require_numbers if function in OF_NUMBERS else layer.require_columns)(column)
        if column in functions or column in groups:
            raise CommandError(f"The column {column!r} can be in --by or --aggfunc only once.")
        functions[column] = function
    if not functions and set(layer.columns) - set(groups):
        tell("Each column has its group's first value. For a total, add --aggfunc COLUMN=sum.")
    aggfunc = functions or "first"
    return dissolve_frame(
        layer.frame, groups or None, aggfunc, not groups, observed=True, dropna=False, **keywords
    )


def beside(target: Any, values: Any) -> Any:
    """Put new columns beside the target's own. A shared name gets suffixes, as in an overlay."""
    new = [name for name in values.columns if name != schema_of(values).active_geometry_name]
    for name in (shared := [name for name in new if name in target.columns]):
        tell(f"The target has {name!r} too. That becomes {name}_2, and the new one is {name}_1.")

    def joined(own: Any, found: Any) -> Any:
        own = own.rename(columns={name: f"{name}_2" for name in shared})
        found = found[new].rename(columns={name: f"{name}_1" for name in shared})
        return own.join(found)

    return _by_partition(joined, target, values)


def indexed(layer: InputLayer, column: str) -> Any:
    layer.require_columns(column)
    return _by_partition(lambda part: part.set_index(column), layer.frame)


def scores(layer: InputLayer, column: str) -> Any:
    layer.require_numbers(column)
    if rows := np.flatnonzero(layer.frame[column].isna()).tolist():
        raise CommandError(
            f"--priority needs a number in every row, and {column!r} has none in "
            f"{named('row {}'.format, rows)}."
        )
    return layer.frame[column].to_numpy()


def _by_partition(function: Any, *frames: Any) -> Any:
    """Apply a function to frames that have the same partitions, with no shuffle to align them."""
    if not is_lazy(frames[0]):
        return function(*frames)
    import dask

    parts = zip(*map(partitions_of, frames), strict=True)
    tasks = [dask.delayed(function, pure=False)(*each) for each in parts]
    return lazy_frame(tasks, function(*map(schema_of, frames)))
