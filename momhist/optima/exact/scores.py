"""The two forms that the published scores take. Lower is better.

Each depends on the counts only through their number and Σφ(v), where φ is convex and φ(0) = 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import gmpy2
from gmpy2 import lngamma, log, mpq

from momhist.samples.decimals import Rational

SQUARE, ENTROPY, LOG_GAMMA = range(3)
"""φ(v) is v², v·ln v, or lnΓ(v + ½) − lnΓ(½)."""

PRECISION = 192  # Bits. Logarithmic scores are irrational, so this is where they tie.


@dataclass(frozen=True)
class Risk:
    """An estimate of the integrated squared error: (α − β·Σv²) / h."""

    alpha: Callable[[int], Rational]
    beta: Callable[[int], Rational]
    phi = SQUARE

    def score(self, counts: Sequence[int], width: Rational) -> Any:
        n = sum(counts)
        return (self.alpha(n) - self.beta(n) * sum(v * v for v in counts)) / width


@dataclass(frozen=True)
class Likelihood:
    """A negative log likelihood: n·ln h − Σφ(v) + penalty(n, bins), which grows with the bins."""

    phi: int
    penalty: Callable[[int, int], Any]

    def score(self, counts: Sequence[int], width: Rational) -> Any:
        n, half = sum(counts), mpq(1, 2)
        with gmpy2.context(precision=PRECISION):
            empty = lngamma(half)
            fit = gmpy2.fsum(
                v * log(v) if self.phi == ENTROPY else lngamma(v + half) - empty
                for v in counts
                if v
            )
            return n * log(width) - fit + self.penalty(n, len(counts))
