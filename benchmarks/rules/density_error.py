"""How well each rule estimates a known density, by its integrated squared error.

python -m benchmarks.rules.density_error
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from astropy.stats import knuth_bin_width
from scipy import integrate, stats

import momhist
from benchmarks.rules.scores import Floats, best_pinned, ucv
from benchmarks.rules.tables import print_table
from benchmarks.sizes import sized
from momhist.optima.rules import RULES

SAMPLES_OF_SIZE = sized({50: 200, 500: 40}, tiny={30: 2})
BASELINE = "numpy `auto`"
NUMPY_RULES = ("auto", "fd", "scott", "sturges", "doane", "rice", "sqrt", "stone")

# Each is an equal mixture of its parts.
DENSITIES = {
    "normal": [stats.norm()],
    "two peaks": [stats.norm(-1.5, 0.5), stats.norm(1.5, 1)],
    "lognormal": [stats.lognorm(0.5)],
    "exponential": [stats.expon()],
}


def pinned_ucv(data: Floats) -> Floats:
    """Our `ucv` with the origin pinned and the same limit on bins: what the free origin changes."""
    return best_pinned(data, ucv, max(6, int(np.ceil(2 * np.cbrt(len(data))))))


CHOOSERS: dict[str, Callable[[Floats], Floats]] = {
    **{
        f"`{rule}`": partial(momhist.histogram_bin_edges, rule=rule, workers=1)
        for rule in ("mom", *RULES)
    },
    "`ucv`, pinned": pinned_ucv,
    **{f"numpy `{rule}`": partial(np.histogram_bin_edges, bins=rule) for rule in NUMPY_RULES},
    "astropy Knuth": lambda data: knuth_bin_width(data, return_bins=True)[1],
}


def draw(parts: list[Any], n: int, rng: np.random.Generator) -> Floats:
    sizes = rng.multinomial(n, np.full(len(parts), 1 / len(parts)))
    return np.concatenate(
        [part.rvs(size, random_state=rng) for part, size in zip(parts, sizes, strict=True)]
    )


def integral_of_square(parts: list[Any]) -> float:
    low, high = min(p.ppf(1e-9) for p in parts), max(p.isf(1e-9) for p in parts)
    return float(integrate.quad(lambda x: np.mean([p.pdf(x) for p in parts]) ** 2, low, high)[0])


def errors(parts: list[Any], n: int, samples: int) -> dict[str, Floats]:
    """Return each rule's ∫(histogram − density)² on the same seeded samples."""
    rng, square = np.random.default_rng(n), integral_of_square(parts)
    found = {name: np.empty(samples) for name in CHOOSERS}
    for index in range(samples):
        data = draw(parts, n, rng)
        for name, choose in CHOOSERS.items():
            heights, edges = np.histogram(data, choose(data), density=True)
            masses = np.diff(np.mean([part.cdf(edges) for part in parts], axis=0))
            found[name][index] = square - 2 * heights @ masses + heights**2 @ np.diff(edges)
    return found


def ratio(ours: Floats, baseline: Floats) -> str:
    """Spell a ratio of means, with its standard error by the delta method for paired samples."""
    value = ours.mean() / baseline.mean()
    error = (ours - value * baseline).std(ddof=1) / np.sqrt(len(ours)) / baseline.mean()
    return f"{value:.2f} ± {error:.2f}"


def main() -> None:
    warnings.filterwarnings("ignore", "The number of bins estimated may be suboptimal")
    for n, samples in SAMPLES_OF_SIZE.items():
        columns = [errors(parts, n, samples) for parts in DENSITIES.values()]
        rows = [
            [name, *(ratio(column[name], column[BASELINE]) for column in columns)]
            for name in CHOOSERS
            if name != BASELINE
        ]
        rows.append([f"error of {BASELINE}", *(f"{c[BASELINE].mean():.4f}" for c in columns)])
        print_table([f"n = {n}, {samples} samples", *DENSITIES], rows)


if __name__ == "__main__":
    main()
