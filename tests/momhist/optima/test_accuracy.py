"""The pilot's rules on the test bed's densities, at a size that takes a few seconds."""

import numpy as np
import pytest

import momhist
from benchmarks.rules import rivals
from benchmarks.rules.densities import DENSITIES

pytestmark = pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")


def risks(rule, names, n, samples):
    """Return the L2 and Hellinger risks as shares of Birgé–Rozenholc's, and the false peaks."""
    ratios, peaks = [], []
    for name in names:
        density, rng = DENSITIES[name], np.random.default_rng(n)
        drawn = [np.sort(density.draw(n, rng)) for _ in range(samples)]
        ours, theirs = (
            np.mean([density.losses(data, choose(data)) for data in drawn], axis=0)
            for choose in (lambda x: momhist.histogram_bin_edges(x, rule), rivals.birge_rozenholc)
        )
        ratios.append(ours[:2] / theirs[:2])
        peaks.append(ours[2])
    return *np.exp(np.nanmean(np.log(ratios), axis=0)), np.mean(peaks)


def test_auto_is_well_ahead_of_birge_and_rozenholc():
    l2, hellinger, _ = risks("auto", DENSITIES, 200, 3)
    assert l2 < 0.82
    assert hellinger < 0.87


def test_smoothing_pays_on_smooth_densities():
    assert risks("auto", ["normal", "triangle", "skewed bimodal"], 1000, 10)[0] < 0.77


def test_finding_jumps_pays_on_densities_that_have_them():
    assert risks("auto", ["trimodal uniform", "regular steps"], 5000, 3)[0] < 1
