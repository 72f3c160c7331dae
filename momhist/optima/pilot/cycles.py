"""Days and weeks. Where times follow such a cycle, bins of other lengths *beat* against it."""

import numpy as np

from momhist.optima.pilot.distribution import Floats

PHASES = 168
SIGNIFICANT = 10  # Rayleigh's statistic exceeds this by chance once in 22,000 times.


def has_cycle(places: Floats, weights: Floats, period: float) -> bool:
    """Say whether the density rises and falls with a period, which is a share of the span."""
    totals = weights.cumsum()
    body = np.ptp(places[totals.searchsorted(totals[-1] * np.array([0.25, 0.75]))]) / period
    if body < 1 or len(places) < 4 * body:  # Too short, or too sparse, to show one.
        return False
    phases = np.bincount((places / period % 1 * PHASES).astype(int), weights, PHASES)
    amplitude = abs(np.fft.rfft(phases[:PHASES])[1]) / totals[-1]
    # A sample that starts and stops within a period has some amplitude without any cycle.
    return bool(totals[-1] * amplitude**2 > SIGNIFICANT and amplitude * np.pi * body > 1)
