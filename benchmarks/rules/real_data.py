"""How near `adaptive` stays to real columns, and how often `pretty` leaves rows empty.

python -m benchmarks.rules.real_data
"""

import warnings
from itertools import islice

import numpy as np

import momhist
from benchmarks.rules.densities import Floats
from benchmarks.rules.publishing import real_columns
from benchmarks.rules.tables import print_table
from benchmarks.sizes import sized

COLUMNS, SEED = sized(100, tiny=2), 2026


def gap(data: Floats, found: momhist.Histogram) -> float:
    """Return the greatest distance from the histogram's distribution function to the sample's."""
    data = np.sort(data)
    drawn = np.interp(data, found.edges, np.cumsum([0, *found.counts]))
    before, after = data.searchsorted(data), data.searchsorted(data, "right")
    return float(max((drawn - after).max(), (before - drawn).max()) / len(data))


def main() -> None:
    warnings.simplefilter("ignore", momhist.MomhistWarning)
    columns = list(islice(real_columns(SEED), COLUMNS))
    gaps = np.array([gap(data, momhist.optimize(data, "adaptive")) for data in columns])
    gaps[gaps <= 1.63 / np.sqrt(list(map(len, columns)))] = 0
    rows = [[f"`adaptive` has a gap over {most}", str((gaps > most).sum())] for most in (0.1, 0.03)]
    for overflow in (False, True):
        tables = [momhist.optimize(data, "pretty", overflow=overflow).counts for data in columns]
        assert list(map(sum, tables)) == list(map(len, columns))
        sparse = sum(4 * counts.count(0) >= len(counts) for counts in tables)
        rows.append([f"`pretty` with `{overflow=}` has a quarter of its rows empty", str(sparse)])
    print_table([f"of {COLUMNS} columns", "number"], rows)
    print(f"The greatest gap beyond chance is {gaps.max():.3f}.")


if __name__ == "__main__":
    main()
