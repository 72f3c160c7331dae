"""Checks the caller's data and tallies its distinct values."""

from dataclasses import replace
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Option
from momhist.samples.column import Column
from momhist.samples.decimals import decimal_value
from momhist.samples.float_brackets import FloatBrackets, brackets_of_floats, brackets_of_objects
from momhist.samples.one_graph import computed_together
from momhist.samples.sample import Sample
from momhist.samples.value_range import given_ends, read_range, values_within
from momhist.samples.vectors import Mask, as_vector
from momhist.samples.weights import read_weights
from momhist.samples.zones import zone_of
from momhist.validation import choice


class NoValuesError(InputError):
    """Nothing is left to bin."""


def take_sample(
    data: Any,
    weights: Any = None,
    closed: str = "left",
    nan_policy: str = "raise",
    *,
    limits: Any = None,
    real_weights: bool = False,
) -> Sample:
    """`limits` is the option `range`, and `real_weights` allows weights that are not whole."""
    mirrored, omit = read_conventions(closed, nan_policy)
    column = data if isinstance(data, Column) else None
    exponent, skipped = (0, 0) if column is None else (column.exponent, column.missing)
    values, missing, weights = read_entries(data, weights)
    counts = None if weights is None else read_weights(weights, len(values), real_weights)
    used, infinite = usable_entries(values, missing, counts, omit, limits)
    outside = (
        len(infinite) if counts is None or counts.dtype.kind == "f" else counts[infinite].sum()
    )
    if not used.any():
        raise no_values(within_range=False)
    if not used.all():
        values, counts = values[used], None if counts is None else counts[used]

    is_real = counts is not None and counts.dtype.kind == "f"
    if counts is not None and is_real:  # Scaled, so that the squares cannot overflow.
        counts = np.column_stack([np.ones(len(counts)), counts, (counts / counts.max()) ** 2])
        heaviest = counts[:, 1].max()
    brackets: FloatBrackets | None = None
    if values.dtype == object and column is None:
        distinct, sums, brackets = _tally_objects(values, counts, np.flatnonzero(used), data)
    elif values.dtype == object:
        distinct, sums, brackets = _tally_long_decimals(Column(values, exponent), counts)
    else:
        distinct, sums = tally(values, counts)
        if distinct.dtype.kind not in "mM":
            floats = distinct if column is None else np.asarray(Column(distinct, exponent))
            brackets = brackets_of_floats(floats)
    repeats = np.array(sums[:, 0] if is_real else sums, np.int64)
    skipped += int(np.count_nonzero(missing))
    sample = Sample(distinct, exponent, repeats, brackets, mirrored, skipped, int(outside))
    if distinct.dtype.kind == "M":
        sample = replace(sample, zone=zone_of(data))
    kept = slice(None)
    if limits is not None:
        kept = values_within(sample, read_range(sample, limits))
        sample = part_of(sample, kept)
    if not is_real:
        return sample
    _, masses, squares = sums[kept].T
    size = (masses.sum() / heaviest) ** 2 / squares.sum() if squares.any() else 1
    return replace(sample, masses=masses.copy(), effective_size=float(size))


def read_conventions(closed: str, nan_policy: str) -> tuple[bool, bool]:
    """Return whether bins are closed on the right, and whether missing values are left out."""
    return (
        choice("closed", closed, ("left", "right")) == "right",
        choice("nan_policy", nan_policy, ("raise", "omit")) == "omit",
    )


def no_values(within_range: bool) -> NoValuesError:
    if within_range:
        return NoValuesError("There is no data: no value lies within ", Option("range"), ".")
    return NoValuesError("There is no data: the sample has no values.")


def usable_entries(
    values: NDArray[Any], missing: Mask, counts: NDArray[Any] | None, omit: bool, limits: Any
) -> tuple[Mask, NDArray[np.intp]]:
    """Return which entries to tally, and the positions of infinities that the range leaves out."""
    # A missing value is in no range, so numpy leaves it out too.
    if not omit and limits is None:
        require_present(missing)
    used = ~missing if counts is None else ~missing & (counts > 0)
    if values.dtype.kind == "f" and (infinite := np.isinf(values)).any():
        _require_excluded(values, infinite & ~missing, limits)
        return used & ~infinite, np.flatnonzero(used & infinite)
    return used, np.empty(0, np.intp)


def read_entries(data: Any, weights: Any) -> tuple[NDArray[Any], Mask, Any]:
    """Return the values, where they are missing, and the weights, which a `Column` may bring."""
    if not isinstance(data, Column):
        data, weights = computed_together(data, weights)
        return *as_vector(data), weights
    if weights is not None and data.weights is not None:
        raise InputError("The column has weights of its own. Leave out ", Option("weights"), ".")
    return *as_vector(data.values), data.weights if weights is None else weights


def require_present(missing: Mask) -> None:
    if missing.any():
        raise InputError(
            f"The value at position {np.argmax(missing)} is missing (NaN, None, NaT or masked). "
            "Remove it, or pass ",
            Option("nan_policy", "omit"),
            ".",
        )


def _require_excluded(values: NDArray[Any], infinite: Mask, limits: Any) -> None:
    low, high = given_ends(limits)
    stray = infinite & np.where(values < 0, low is None, high is None)
    if stray.any():
        raise InputError(
            f"The value at position {np.argmax(stray)} is infinite, and no bin can hold it."
        )


def part_of(sample: Sample, kept: slice) -> Sample:
    """Return some of the distinct values, which are in the caller's order."""
    repeats = sample.repeats[kept]
    if not len(repeats):
        raise no_values(within_range=True)
    return replace(
        sample,
        distinct=sample.distinct[kept],
        repeats=repeats,
        brackets=sample.brackets and FloatBrackets._make(side[kept] for side in sample.brackets),
        outside=sample.outside + sample.n - int(repeats.sum()),
        masses=None if sample.masses is None else sample.masses[kept],
    )


def tally(values: NDArray[Any], counts: NDArray[Any] | None) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the distinct values, and for each the sum of its rows of `counts`, to read only."""
    if values.dtype.kind in "mM":  # Integers sort much faster.
        ticks, counts = tally(values.astype(np.int64), counts)
        return ticks.view(values.dtype.newbyteorder("=")), counts
    kind: Any = "stable" if values.dtype == object else None  # That one is quick if nearly sorted.
    if counts is None:
        values = np.sort(values, kind=kind)
    else:
        order = np.argsort(values, kind=kind)
        values, counts = values[order], counts[order]
    is_new = np.append(True, values[1:] != values[:-1])
    if is_new.all():
        return values, np.broadcast_to(np.int64(1), len(values)) if counts is None else counts
    starts = np.flatnonzero(is_new)
    if counts is None:
        return values[starts], np.diff(starts, append=len(values))
    return values[starts], np.add.reduceat(counts, starts)


def _tally_long_decimals(
    column: Column, counts: NDArray[Any] | None
) -> tuple[NDArray[Any], NDArray[Any], FloatBrackets]:
    """Python's integers compare slowly, so their floats put them nearly in order first."""
    floats = np.asarray(column)
    order = np.argsort(floats)
    values = column.values[order]
    distinct, repeats = tally(values, None)
    sums = repeats if counts is None else tally(values, counts[order])[1]
    return distinct, sums, brackets_of_floats(floats[order][np.cumsum(repeats) - 1])


def exact_objects(values: NDArray[np.object_], places: NDArray[Any]) -> NDArray[np.object_]:
    """Return the values as rationals. `places` are their positions, for errors."""
    pairs = zip(values, places.tolist(), strict=True)
    exact = (decimal_value(value, f"The value at position {place}") for value, place in pairs)
    return np.fromiter(exact, object, len(values))


def _tally_objects(
    values: NDArray[np.object_], counts: NDArray[Any] | None, places: NDArray[Any], data: Any
) -> tuple[NDArray[Any], NDArray[Any], FloatBrackets]:
    exact = exact_objects(values, places)
    distinct, counts = tally(exact, counts)
    # A float is compared at its binary value, whatever decimal it stands for.
    binary = [
        mpq(*value.as_integer_ratio()) if isinstance(value, float | np.floating) else number
        for value, number in zip(values, exact, strict=True)
    ]
    as_numpy_sees_it = data if isinstance(data, np.ndarray) else np.array(values.tolist())
    stays_exact = as_numpy_sees_it.dtype.kind == "O"
    return (
        distinct,
        counts,
        brackets_of_objects(binary, np.searchsorted(distinct, exact), stays_exact),
    )
