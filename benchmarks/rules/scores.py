"""Our optima beside numpy's `stone` and astropy's Knuth on real data, all scored from their edges.

python -m benchmarks.rules.scores
"""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from astropy.stats import knuth_bin_width
from numpy.typing import NDArray
from scipy.special import gammaln

import momhist
from benchmarks.rules.tables import print_table
from benchmarks.sizes import sized

Floats = NDArray[np.float64]
Score = Callable[[Floats, Floats], float]

ROOT = Path(__file__).parents[2]
COLUMNS = [
    ("momhist/examples/faithful.csv", "eruptions"),
    ("momhist/examples/faithful.csv", "waiting"),
    ("tests/data/galaxies.csv", "velocity"),
    ("tests/data/nile.csv", "flow"),
]


def ucv(data: Floats, edges: Floats) -> float:
    n, counts = len(data), np.histogram(data, edges)[0]
    return float((2 - (n + 1) / n**2 * (counts**2).sum()) / ((n - 1) * np.diff(edges).mean()))


def knuth(data: Floats, edges: Floats) -> float:
    n, counts = len(data), np.histogram(data, edges)[0]
    prior = len(counts) * gammaln(0.5) - gammaln(len(counts) / 2) + gammaln(n + len(counts) / 2)
    return float(n * math.log(np.diff(edges).mean()) + prior - gammaln(counts + 0.5).sum())


def best_pinned(data: Floats, score: Score, max_bins: int) -> Floats:
    """Return the best edges that run from the minimum to the maximum, as both peers' do."""
    candidates = (np.histogram_bin_edges(data, bins) for bins in range(1, max_bins + 1))
    return min(candidates, key=lambda edges: score(data, edges))


def rows(rule: str, score: Score, peer: Callable[[Floats], Floats]) -> Iterator[list[object]]:
    for file, column in sized(COLUMNS, tiny=COLUMNS[:1]):
        data = np.asarray(momhist.read(ROOT / file, column=column), dtype=np.float64)
        free = momhist.optimize(data, rule, step=None)
        choices = (
            free.edges,
            momhist.histogram_bin_edges(data, rule),
            best_pinned(data, score, free.max_bins),
            peer(data),
        )
        cells = (f"{score(data, edges):.5g} ({len(edges) - 1})" for edges in choices)
        yield [f"{Path(file).stem}: {column}", free.max_bins, *cells]


def main() -> None:
    titles = ["data", "limit", "`step=None`", '`step="auto"`', "best pinned"]
    print_table(
        [*titles, "numpy `stone`"],
        rows("ucv", ucv, lambda data: np.histogram_bin_edges(data, "stone")),
    )
    print_table(
        [*titles, "astropy Knuth"],
        rows("knuth", knuth, lambda data: knuth_bin_width(data, return_bins=True)[1]),
    )


if __name__ == "__main__":
    main()
