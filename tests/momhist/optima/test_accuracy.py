"""The pilot's rules on the test bed's densities, at a size that takes a few seconds."""

import numpy as np
import pytest

import momhist
from benchmarks.rules import rivals
from benchmarks.rules.densities import DENSITIES
from benchmarks.rules.publishing import squared_z_scores

pytestmark = pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")


def edges_by(rule):
    if rule == "numpy":
        return lambda data: np.histogram_bin_edges(data, "auto")
    return lambda data: momhist.histogram_bin_edges(data, rule)


def risks(rule, names, n, samples):
    """Return the L2 and Hellinger risks as shares of Birgé–Rozenholc's, and the false peaks."""
    ratios, peaks = [], []
    for name in names:
        density, rng = DENSITIES[name], np.random.default_rng(n)
        drawn = [np.sort(density.draw(n, rng)) for _ in range(samples)]
        ours, theirs = (
            np.mean([density.losses(data, choose(data)) for data in drawn], axis=0)
            for choose in (edges_by(rule), rivals.birge_rozenholc)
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


def test_adaptive_is_further_ahead_and_makes_almost_no_false_peaks():
    l2, hellinger, false_peaks = risks("adaptive", DENSITIES, 1000, 2)
    assert max(l2, hellinger) < 0.68
    assert false_peaks <= 0.1


def test_pretty_is_nearer_than_numpy_on_both_losses():
    ours, numpys = (risks(rule, DENSITIES, 1000, 2)[:2] for rule in ("pretty", "numpy"))
    assert (np.divide(ours, numpys) < 0.9).all()


def test_the_bars_of_pretty_scatter_as_chance_would_and_those_of_auto_do_not():
    assert 0.85 < np.mean(squared_z_scores(edges_by("pretty"), 100)) < 1.15
    assert np.mean(squared_z_scores(edges_by("auto"), 30)) < 0.7
