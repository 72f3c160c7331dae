"""Made-up samples of the kinds whose numbers are hard to show and to copy."""

import numpy as np

_random = np.random.default_rng(1)

PRICES = _random.lognormal(13.8, 0.35, 30).round(2).tolist()
DAYS = np.datetime64("2023-03-01") + _random.gamma(3, 90, 30).astype(int)
MOMENTS = np.datetime64("2023-03-01T06:00:07.250") + _random.gamma(3, 9e6, 30).astype(int)
DURATIONS = MOMENTS - MOMENTS.min()
