"""How shapes of class E with many bins grow rare as a normal sample grows.

python -m benchmarks.rules.class_e
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import momhist
from benchmarks.rules.tables import mean_and_error, print_table
from benchmarks.sizes import sized

SIZES = sized([100, 300, 1000, 3000, 10_000, 30_000, 100_000], tiny=[20, 40])
SAMPLES = sized(8, tiny=2)
LARGEST_LISTED = 1000


def share_of_class_e(data: NDArray[np.float64], max_bins: int) -> float:
    """Return the percentage of class E among the shapes with more than half the bins allowed."""
    tally = momhist.analyze(data, max_bins, min_bins=max_bins // 2 + 1, keep="", workers=1).tally
    return 100 * tally["E"] / sum(tally.values())


def rows() -> Iterator[list[object]]:
    for n in SIZES:
        samples = np.random.default_rng(n).normal(size=(SAMPLES, n))
        optima = [momhist.optimize(data, "mom", workers=1) for data in samples]
        limit = optima[0].max_bins
        share = ""
        if n <= LARGEST_LISTED:
            share = mean_and_error([share_of_class_e(data, limit) for data in samples], ".2f") + "%"
        bins = sorted(optimum.bins for optimum in optima)
        in_class_e = sum(optimum.consistency == "E" for optimum in optima)
        yield [f"{n:,}", limit, share, f"{in_class_e} of {SAMPLES}", " ".join(map(str, bins))]


def main() -> None:
    print_table(["n", "limit", "fine shapes in E", "best is in E", "bins of the best"], rows())


if __name__ == "__main__":
    main()
