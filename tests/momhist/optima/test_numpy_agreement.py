"""For any type, weights and range: edges increase, nothing in range is lost, and numpy agrees."""

import numpy as np
import pytest

import momhist
from momhist import PrecisionError

FLOATS = ["f2", "f4", "f8", ">f8", "g"]
INTEGERS = ["?", "i1", "u1", "i4", "i8", "u8"]
TIMES = ["M8[Y]", "M8[M]", "M8[W]", "M8[D]", "M8[s]", "M8[ns]", "m8[M]", "m8[h]", "m8[ns]"]
CALLS = 40


def draw_values(rng, dtype):
    size = rng.choice([1, 2, 4, 9, 40])
    if dtype.kind == "f":
        centre, spread = rng.choice([0, 0.3, -10464]), rng.choice([1e-3, 1, 1000])
        return (centre + spread * rng.normal(size=size).round(rng.choice([0, 1, 17]))).astype(dtype)
    steps = rng.integers(0, rng.choice([2, 5, 120]), size)
    if dtype.kind in "iu" and dtype.itemsize == 8 and rng.random() < 0.5:
        steps = 2**62 + steps * 2**40
    return (steps % 2 if dtype.kind == "b" else steps).astype(dtype)


def draw_range(rng, values):
    """Ends on values, where most can go wrong, in any of the types that a caller might hold."""
    ends = list(np.sort(rng.choice(values, 2)) if rng.random() < 0.6 else np.sort(values)[[0, -1]])
    if values.dtype.kind not in "mM":
        kinds = [float, np.float64, int if values.dtype.kind in "biu" else values.dtype.type]
        ends = sorted(map(kinds[rng.integers(3)], ends))
    return [None, (ends[0], None), (None, ends[1]), ends, ends, ends][rng.integers(6)]


def draw_call(rng, dtype):
    values, count = draw_values(rng, dtype), int(rng.choice([1, 3, 10]))
    is_positive = dtype.kind != "M" and (values.astype(float) > 0).all()
    scale = "log" if is_positive else "linear"
    options = [
        {"bins": "auto"},
        {"bins": "adaptive"},
        {"bins": "pretty"},
        {"bins": str(rng.choice(["auto", "adaptive", "pretty"])), "scale": scale},
        {"tolerance": 0.01},
        {"bins": count},
        {"bins": count, "rule": "auto"},
        {"rule": str(rng.choice(["mom", "aic"])), "max_bins": 4},
    ][rng.integers(8)]
    weights = [None, rng.integers(1, 5, len(values)), rng.random(len(values)) + 0.01]
    weights = weights[rng.integers(3 if "bins" in options else 2)]
    closed = "right" if rng.random() < 0.3 else "left"
    return values, {
        **options,
        "range": draw_range(rng, values),
        "weights": weights,
        "closed": closed,
    }


def within(values, limits):
    low, high = limits or (None, None)
    keep = np.ones(len(values), bool)
    if values.dtype.kind not in "mM" and low is not None and low == high:
        return abs(values.astype(np.longdouble) - low) < 0.5
    return keep & (low is None or values >= low) & (high is None or values <= high)


def numpy_counts(values, edges, weights, closed):
    if closed == "left":
        return np.histogram(values, edges, weights=weights)[0]
    ranks = np.unique(np.concatenate([edges, values]), return_inverse=True)[1]
    mirrored = -ranks[: len(edges)][::-1]
    return np.histogram(-ranks[len(edges) :], mirrored, weights=weights)[0][::-1]


def is_too_fine(values, options):
    """Whether the type may have too few values in the range for the edges."""
    kept = values[within(values, options["range"])]
    if values.dtype.kind in "mM":
        is_indivisible = np.datetime_data(values.dtype)[0] in ("M", "ns")
        return is_indivisible and np.ptp(kept.astype(np.int64)) <= 20
    return float(kept.max()) - float(kept.min()) <= 20 * np.spacing(abs(float(kept[0])))


def check(values, options):
    try:
        counts, edges = momhist.histogram(values, **options)
    except PrecisionError:
        assert is_too_fine(values, options)
        return
    values = values.astype(np.uint8) if values.dtype == bool else values
    weights = np.ones(len(values)) if options["weights"] is None else options["weights"]
    assert (edges[1:] > edges[:-1]).all()
    assert counts.sum() >= weights[within(values, options["range"])].sum() - 1e-9
    low, high = options["range"] or (0, 1)
    if values.dtype.kind in "mM" and low == high and is_too_fine(values, options):
        return  # No two edges hold one month alone: numpy's last bin includes both its ends.
    assert counts == pytest.approx(
        numpy_counts(values, edges, weights, options["closed"]), abs=1e-9
    )


@pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")
@pytest.mark.parametrize(("seed", "dtype"), list(enumerate(FLOATS + INTEGERS + TIMES)))
def test_edges_increase_no_value_in_range_is_dropped_and_numpy_gets_our_counts(seed, dtype):
    rng = np.random.default_rng(seed)
    for _ in range(CALLS):
        check(*draw_call(rng, np.dtype(dtype)))
