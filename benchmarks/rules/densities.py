"""The 16 densities of Simensen, Christensen and Hjort (2025), and a histogram's losses on them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

_TAIL = np.geomspace(1e-10, 1e-2, 800)
_LEVELS = np.concatenate([np.linspace(0, 1, 5001), _TAIL, 1 - _TAIL])


@dataclass(frozen=True)
class Mixture:
    parts: list[tuple[float, Any]]
    """Each a weight and a scipy distribution."""
    has_l2: bool = True
    """Whether the square of the density has a finite integral."""

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        sizes = rng.multinomial(n, [weight for weight, _ in self.parts])
        pairs = zip(sizes, self.parts, strict=True)
        return np.concatenate([part.rvs(size, random_state=rng) for size, (_, part) in pairs])

    @cached_property
    def _cells(self) -> tuple[Floats, Floats]:
        """Return knots between which the density is nearly constant, and the mass below each."""
        knots = np.concatenate([part.ppf(_LEVELS) for _, part in self.parts])
        knots = np.unique(knots[np.isfinite(knots)].round(13))
        return knots, np.sum([weight * part.cdf(knots) for weight, part in self.parts], axis=0)

    @cached_property
    def peaks(self) -> int:
        knots = self._cells[0]
        middles = ((knots[1:] + knots[:-1]) / 2)[np.diff(knots) > 1e-9]
        return count_peaks(np.sum([w * part.pdf(middles) for w, part in self.parts], axis=0))

    @cached_property
    def _integrals(self) -> tuple[Floats, float]:
        """Return ∫√f up to each knot, and ∫f²."""
        knots, below = self._cells
        masses, lengths = np.diff(below).clip(0), np.diff(knots)
        return np.append(0, np.sqrt(masses * lengths).cumsum()), masses**2 @ (1 / lengths)

    def losses(self, data: Floats, edges: Floats) -> tuple[float, float, int, int]:
        """Return √∫(f − g)², √∫(√f − √g)², and how many more and fewer peaks g has than f."""
        (knots, below), (root_below, square) = self._cells, self._integrals
        heights = np.histogram(data, edges, density=True)[0]
        masses, roots = (np.diff(np.interp(edges, knots, part)) for part in (below, root_below))
        l2 = square - 2 * heights @ masses + heights**2 @ np.diff(edges)
        hellinger = 2 - 2 * np.sqrt(heights) @ roots
        return (
            np.sqrt(max(l2, 0)) if self.has_l2 else np.nan,
            np.sqrt(max(hellinger, 0)),
            max(count_peaks(heights) - self.peaks, 0),
            max(self.peaks - count_peaks(heights), 0),
        )


def count_peaks(heights: Floats) -> int:
    """Count the local maxima. Heights that differ only by rounding errors are level."""
    slopes = np.sign(np.diff((heights / heights.max()).round(9), prepend=0, append=0))
    return int((np.diff(slopes[slopes != 0]) < 0).sum())


def _uniform(low: float, high: float) -> Any:
    return stats.uniform(low, high - low)


def _steps(edges: Any) -> Mixture:
    masses = [0.01, 0.18, 0.16, 0.07, 0.06, 0.01, 0.06, 0.37, 0.06, 0.02]
    return Mixture([(m, _uniform(*ends)) for m, ends in zip(masses, pairwise(edges), strict=True)])


_norm = stats.norm
DENSITIES = {
    "normal": Mixture([(1, _norm())]),
    "uniform": Mixture([(1, _uniform(0, 1))]),
    "chi-square": Mixture([(1, stats.chi2(1))], has_l2=False),
    "lognormal": Mixture([(1, stats.lognorm(1))]),
    "Laplace": Mixture([(1, stats.laplace())]),
    "arcsine": Mixture([(1, stats.beta(0.5, 0.5))], has_l2=False),
    "claw": Mixture([(0.5, _norm()), *((0.1, _norm(k / 2 - 1, 0.1)) for k in range(5))]),
    "skewed bimodal": Mixture([(0.75, _norm()), (0.25, _norm(1.5, 1 / 3))]),
    "asymmetric claw": Mixture(
        [(0.5, _norm()), *((2 ** (1 - k) / 31, _norm(k + 0.5, 2**-k / 10)) for k in range(-2, 3))]
    ),
    "sawtooth": Mixture([(0.1, stats.triang(0.5, left, 2)) for left in range(-10, 10, 2)]),
    "triangle": Mixture([(1, stats.triang(0.5, -1, 2))]),
    "marronite": Mixture([(1 / 3, _norm(-20, 0.25)), (2 / 3, _norm())]),
    "harp": Mixture([(0.2, _norm(*p)) for p in [(0, 0.5), (5, 1), (15, 2), (30, 4), (60, 8)]]),
    "trimodal uniform": Mixture(
        [(0.25, _uniform(-20.1, -20)), (0.5, _uniform(-1, 1)), (0.25, _uniform(20, 20.1))]
    ),
    "regular steps": _steps(np.linspace(0, 1, 11)),
    "irregular steps": _steps([0, 0.02, 0.07, 0.14, 0.44, 0.53, 0.56, 0.67, 0.77, 0.91, 1]),
}
