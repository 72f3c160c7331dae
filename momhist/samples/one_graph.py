"""Reads values and weights that are both dask's from one graph, so that their rows stay paired.

dask optimises each collection for itself. Two columns of a shuffled frame then get a shuffle each,
and a shuffle gives its rows in any order.
"""

import sys
from collections import Counter
from typing import Any
from uuid import uuid4

from arrangement.runtime.optional_types import is_a
from arrangement.runtime.warning import warn
from momhist.errors import MomhistWarning

_UNORDERED_TASKS = ("diskshuffle-", "shuffle-transfer-", "hash-join-transfer-")


def is_lazy(data: Any) -> bool:
    """The method alone does not tell: xarray has it even where dask is not installed."""
    dask = sys.modules.get("dask") if hasattr(type(data), "__dask_graph__") else None
    return dask is not None and bool(dask.is_dask_collection(data))


def is_frame(data: Any) -> bool:
    return is_a(data, "dask.dataframe", "Series") or is_a(data, "dask.dataframe", "DataFrame")


def computed_together(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return both in memory if both are lazy, or lists of lazy groups; otherwise as they are."""
    if _are_groups(data) and _are_groups(weights) and len(data) == len(weights):
        groups, their_weights = zip(*map(computed_together, data, weights), strict=True)
        return groups, their_weights
    if not (is_lazy(data) and is_lazy(weights)):
        return data, weights
    import dask

    data, weights = (
        _joined(computed) if is_frame(given) else computed
        for given, computed in zip(
            (data, weights), dask.compute(*in_one_graph(data, weights)), strict=True
        )
    )
    return data, weights


def in_one_graph(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return both, with a list of delayed partitions in place of a Series or a data frame."""
    if is_frame(data) and is_frame(weights) and _steps(data) & _steps(weights):
        return _optimised_together(data, weights) or (_as_written(data), _as_written(weights))
    data, weights = (side.to_delayed() if is_frame(side) else side for side in (data, weights))
    first, second = _shuffles(data), _shuffles(weights)
    if first and second and first != second:
        warn(
            MomhistWarning(
                "The values and the weights come from two shuffles, which give their rows in any "
                "order, so they may be wrongly paired. Pass two columns of one dask frame, "
                "without making arrays of them."
            )
        )
    return data, weights


def paired_chunks(data: Any, weights: Any) -> list[tuple[Any, Any]]:
    """Return the delayed chunks of two arrays or lists of partitions that are cut alike."""
    from dask.core import flatten
    from dask.highlevelgraph import HighLevelGraph

    if isinstance(data, list) or isinstance(weights, list):
        sides = (side if isinstance(side, list) else side.to_delayed() for side in (data, weights))
        return list(zip(*sides, strict=True))
    # Optimised apart, each would get its own copy of a task that they share.
    keys = list(flatten([data.__dask_keys__(), weights.__dask_keys__()]))
    graph = HighLevelGraph.merge(data.__dask_graph__(), weights.__dask_graph__())
    chunks = _delayed(data.__dask_optimize__(graph, keys), keys)
    return list(zip(chunks[: data.npartitions], chunks[data.npartitions :], strict=True))


def _are_groups(data: Any) -> bool:
    return isinstance(data, list | tuple) and bool(data) and is_lazy(data[0])


def _joined(partitions: list[Any]) -> Any:
    from dask.dataframe.dispatch import concat

    # An empty partition may be of another type, which would spread to the rest.
    return concat([part for part in partitions if len(part)] or partitions)


def _steps(frame: Any) -> set[str]:
    return {step._name for step in frame.expr.walk()}  # noqa: SLF001 (dask's name for its key)


def _optimised_together(data: Any, weights: Any) -> tuple[list[Any], list[Any]] | None:
    """Return partitions that read only the columns needed, unless that repeats a shared step."""
    if data.divisions != weights.divisions:
        return None
    pairs = data.map_partitions(
        _pair, weights, meta=("pair", float), align_dataframes=False, enforce_metadata=False
    )
    try:
        optimised = pairs.optimize(fuse=False).expr
        counts = {side.npartitions for side in optimised.dependencies()}
    except AssertionError:  # dask has cut the two into different numbers of partitions.
        return None
    before, after = _census(pairs.expr.lower_completely()), _census(optimised)
    if len(counts) > 1 or any(after[kind] > count for kind, count in before.items()):
        return None
    partitions = _as_written(pairs.optimize())
    return [pair[0] for pair in partitions], [pair[1] for pair in partitions]


def _pair(data: Any, weights: Any) -> tuple[Any, Any]:
    return data, weights


def _census(expression: Any) -> Counter[str]:
    """Count the steps of each kind, but for choices of columns: the optimiser adds those freely."""
    kinds = (type(step).__name__ if step.dependencies() else "source" for step in expression.walk())
    return Counter(kind for kind in kinds if kind != "Projection")


def _as_written(frame: Any) -> list[Any]:
    """Return the partitions with no more optimising, so that a shared step keeps its one key."""
    return _delayed(frame.__dask_graph__(), frame.__dask_keys__())


def _delayed(graph: Any, keys: list[Any]) -> list[Any]:
    from dask.delayed import Delayed
    from dask.highlevelgraph import HighLevelGraph

    layer = f"chunks-{uuid4().hex}"
    graph = HighLevelGraph.from_collections(layer, graph)
    return [Delayed(key, graph, layer=layer) for key in keys]


def _shuffles(side: Any) -> set[str]:
    """Return the names of the steps in its graph that leave the order of rows to chance."""
    graph = (side[0] if isinstance(side, list) else side).__dask_graph__() or ()
    names = {key[0] if isinstance(key, tuple) else key for key in graph}
    return {name for name in names if str(name).startswith(_UNORDERED_TASKS)}
