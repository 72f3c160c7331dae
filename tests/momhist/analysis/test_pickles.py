"""Results pickle, and pickles of format 1 stay readable."""

import copy
import pickle

import numpy as np
import pytest

import momhist
from momhist import storage
from tests.momhist.analysis.agreement import row, rows, summary
from tests.momhist.strategies import DATA, WEBER

CASES = {
    "plain": (WEBER, {}),
    "options": (WEBER, {"closed": "right", "variance": "density", "delta": 0.5, "keep": "E"}),
    "dates": (np.array([1, 2, 2, 4, 9], dtype="datetime64[D]"), {}),
    "long integers": ([10**40 * k + k % 2 for k in (1, 2, 2, 4, 9)], {}),
}


def revived(thing):
    return pickle.loads(pickle.dumps(thing))


def stored(name):
    return pickle.loads((DATA / f"{name}-v1.pickle").read_bytes())


def bins_of(histogram):
    return histogram.counts, histogram.exact_edges, histogram.edges.tolist(), histogram.moments


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("duplicate", [revived, copy.deepcopy])
def test_an_analysis_and_its_shapes_survive_a_round_trip(case, duplicate):
    data, options = CASES[case]
    analysis = momhist.analyze(data, 5, **options)
    again = duplicate(analysis)
    assert (summary(again), again.options) == (summary(analysis), analysis.options)
    assert again.best in list(again.shapes)
    assert rows(duplicate(analysis.shapes[1::2]).arrays()) == rows(analysis.shapes.arrays())[1::2]
    best = duplicate(analysis.best)
    assert (row(best), best.vertices) == (row(analysis.best), analysis.best.vertices)
    assert bins_of(best) == bins_of(analysis.best)


@pytest.mark.parametrize("rule", ["mom", "ucv", lambda counts, width: width * max(counts)])
@pytest.mark.parametrize("step", [None, 0.25])
def test_an_optimum_survives_a_round_trip_with_its_runners_up(rule, step):
    def facts(optimum):
        return [(bins_of(x), x.rule, x.score, x.step, x.method, x.notes) for x in optimum.top]

    found = momhist.optimize(WEBER, rule, step=step, top=3)
    assert facts(revived(found)) == facts(found)


def test_a_pickle_of_a_later_format_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(storage, "FORMAT", storage.FORMAT + 1)
        pickled = pickle.dumps(momhist.analyze(WEBER))
    with pytest.raises(momhist.InputError, match="Upgrade"):
        pickle.loads(pickled)


def test_a_stored_analysis_opens():
    analysis = stored("analysis")
    assert analysis.tally == {"A": 43, "B": 17, "C": 14, "D": 30, "E": 19}
    assert summary(analysis) == summary(momhist.analyze(WEBER, 6))
    assert row(analysis.shape((1, 3, 3, 2, 3))) == ((1, 3, 3, 2, 3), "D", 3)


def test_a_stored_shape_opens():
    shape = stored("shape")
    assert row(shape) == ((1, 2, 3, 1, 2, 3), "E", -6)
    assert shape.edges[0] == pytest.approx(-0.293137, abs=5e-7)


def test_a_stored_optimum_opens():
    found = stored("optimum")
    assert (found.rule, found.counts, len(found.top)) == ("mom", (1, 2, 3, 1, 2, 3), 2)
    assert (found.width, found.step) == (pytest.approx(1.048941, abs=5e-7), 0.01)
    assert tuple(np.histogram(WEBER, found.edges)[0]) == found.counts
