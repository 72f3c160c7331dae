"""No search wastes minutes, or hides the data, in silence."""

import numpy as np
import pytest

import momhist
from momhist import MomhistWarning
from momhist.optima.exact import optimum as exact
from momhist.optima.exact import search
from tests.momhist.strategies import WEBER, medium

pytestmark = pytest.mark.filterwarnings("error")


def test_a_million_values_bring_a_forecast_before_any_search(monkeypatch):
    monkeypatch.setattr(search, "Incumbents", None)
    with pytest.raises(MomhistWarning, match=r'mom will take about \d+ \w+.*rule="auto"'):
        momhist.histogram(medium("normal", 10**6), workers=2)


def test_a_search_that_proves_long_warns_once_and_still_answers(monkeypatch):
    data = medium("heavy-tailed", 300)
    expected = momhist.optimize(data, "aic").counts
    monkeypatch.setattr(exact.ExactRule, "cost", lambda _, problem, shapes, runner: (0, 0, runner))
    monkeypatch.setattr(exact, "LONG_SEARCH", 100)
    monkeypatch.setattr(search, "LIST_BELOW", 0)
    with pytest.warns(MomhistWarning, match="may take up to") as caught:
        assert momhist.optimize(data, "aic").counts == expected
    assert len(caught) == 1


def test_bins_that_hide_the_detail_bring_a_warning_at_the_callers_line():
    with pytest.warns(MomhistWarning, match='hide most of the detail.*rule="auto"') as caught:
        counts, _ = momhist.histogram(np.exp(2 * medium("normal", 200)))
    assert counts.max() > 100
    assert [warning.filename for warning in caught] == [__file__]


def test_an_ordinary_search_is_silent():
    assert momhist.optimize(WEBER).bins == 6
    assert momhist.optimize(medium("normal", 200)).bins > 3


def test_a_bar_for_each_age_is_not_called_ragged():
    rng = np.random.default_rng(0)
    ages = np.repeat(np.arange(95), rng.poisson(20_000 + 400 * rng.normal(size=95)))
    found = momhist.optimize(np.append(ages, [17] * 9000), "auto", min_bins=40)
    assert (found.width, found.notes) == (1, ())
