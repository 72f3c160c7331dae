"""Forecasts, limits and bad options."""

import numpy as np
import pytest

import momhist
from arrangement.runtime import capacity
from momhist import InputError, InputTypeError, LimitError
from tests.momhist.strategies import WEBER, medium


@pytest.mark.parametrize("kind", ["normal", "uniform", "heavy-tailed", "clustered"])
@pytest.mark.parametrize("min_bins", [1, 10])
def test_the_estimate_is_close_for_data_without_coincidences(kind, min_bins):
    data = medium(kind, 200)
    total = momhist.analyze(data, 10, min_bins=min_bins, keep="").total
    assert momhist.estimate(data, 10, min_bins=min_bins).shapes == pytest.approx(total, rel=0.2)


def test_rounded_data_has_fewer_shapes_than_estimated():
    data = medium("rounded", 500)
    assert 1 < momhist.estimate(data, 10).shapes / momhist.analyze(data, 10).total < 4


def test_keeping_less_is_forecast_to_need_less_memory():
    data = medium("normal", 3000)
    assert momhist.estimate(data, keep="E").bytes < momhist.estimate(data).bytes / 2


@pytest.mark.parametrize("function", [momhist.analyze, momhist.stream])
def test_a_vast_job_is_refused_with_the_estimate_and_the_ways_out(function):
    with pytest.raises(LimitError, match=r"about [\d,]{14,} shapes.*max_bins.*max_shapes"):
        function(medium("normal", 100_000))


def test_a_job_past_the_memory_limit_is_told_to_keep_less():
    with pytest.raises(LimitError, match=r"GB.*keep.*max_memory"):
        momhist.analyze(medium("normal", 10_000))


def test_a_small_container_lowers_the_default_memory_limit_and_no_other(monkeypatch):
    monkeypatch.setattr(capacity, "memory_limit", lambda: 10**8)
    with pytest.raises(LimitError, match=r"limit of 0\.1 GB that this machine or container has"):
        momhist.analyze(WEBER)
    assert momhist.analyze(WEBER, max_memory=4e9).total == 123


def test_the_default_threads_are_the_containers_cores(monkeypatch):
    monkeypatch.setattr(capacity, "core_limit", lambda: 37)
    assert momhist.estimate(WEBER) == momhist.estimate(WEBER, workers=37)
    assert momhist.estimate(WEBER) != momhist.estimate(WEBER, workers=1)


@pytest.mark.parametrize("name", ["max_shapes", "max_memory"])
@pytest.mark.parametrize("lifted", [None, float("inf"), 10**400], ids=["none", "inf", "vast"])
def test_a_limit_can_be_lowered_or_lifted(name, lifted):
    with pytest.raises(LimitError, match=name):
        momhist.analyze(WEBER, **{name: 50})
    assert momhist.analyze(WEBER, **{name: lifted}).total == 123


@pytest.mark.parametrize(
    ("data", "bins"),
    [
        (np.arange(27), 6),
        (np.arange(28), 7),
        (np.arange(125), 10),
        (np.arange(126), 11),
        ([0, 1, 3] * 100, 4),
        ([k * 0.1 for k in range(10)] * 100, 10),
        ([0, 1, 10_001] * 9, 6),
    ],
)
def test_default_max_bins_grows_with_the_sample_up_to_its_grid(data, bins):
    assert momhist.analyze(data).max_bins == bins


def test_the_default_max_bins_is_never_past_the_limit():
    analysis = momhist.analyze([1.1, 3.111111, 3.111112], weights=[10**12] * 3)
    assert sum(analysis.best.counts) == 3 * 10**12


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("max_bins", 0, InputError),
        ("max_bins", 2.5, InputTypeError),
        ("max_bins", True, InputTypeError),
        ("max_bins", 10**9, LimitError),
        ("min_bins", 0, InputError),
        ("min_bins", 7, InputError),
        ("variance", "sample", InputError),
        ("skewness", None, InputError),
        ("closed", "both", InputError),
        ("nan_policy", "propagate", InputError),
        ("delta", 0, InputError),
        ("delta", float("nan"), InputError),
        ("delta", [1], InputTypeError),
        ("keep", "EF", InputError),
        ("keep", 5, InputTypeError),
        ("workers", 0, InputError),
        ("executor", "threads", InputTypeError),
        ("max_shapes", -1, InputError),
        ("max_memory", "4 GB", InputError),
    ],
)
def test_a_bad_option_is_named_in_its_error(name, value, error):
    with pytest.raises(error, match=name):
        momhist.analyze(WEBER, **{"max_bins": 6, name: value})


@pytest.mark.parametrize("share", [-0.1, 5, float("nan")])
def test_a_band_must_be_a_share(share):
    with pytest.raises(InputError, match="band"):
        momhist.analyze(WEBER).select(band=share)


def test_polygons_cannot_be_cut_off_within_the_range():
    with pytest.raises(InputError, match="max_width"):
        momhist.analyze(WEBER).shapes.polygons(max_width=5.24)


def test_an_analysis_reports_its_options():
    options = {"variance": "density", "skewness": "fisher-pearson", "closed": "right", "delta": 0.5}
    analysis = momhist.analyze(WEBER, 5, min_bins=2, keep="ed", **options)
    assert analysis.options == options
    assert (analysis.min_bins, analysis.max_bins, analysis.keep) == (2, 5, "DE")
