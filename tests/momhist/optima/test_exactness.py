"""Optima against brute force, the references, and each other."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import momhist
from momhist.optima.exact import search
from momhist.optima.rules import RULES
from momhist.tiles import subdivision
from tests.momhist import oracle
from tests.momhist.optima.brute_force import ALL_RULES, SCORED, assert_is_brute_force, only
from tests.momhist.strategies import (
    MEDIUM_KINDS,
    REAL_DATA,
    WEBER,
    closures,
    column_of,
    medium,
    noisy,
    ordinary,
    samples,
    symmetric,
    tied,
)

METHODS = ["list", "search"]
bins, tops, rules = st.integers(1, 6), st.sampled_from([1, 1, 3, 10]), st.sampled_from(ALL_RULES)


def check(method, data, **options):
    with only(method):
        optimum = momhist.optimize(data, **options)
    assert method in optimum.method
    assert_is_brute_force(optimum, data, **options)


def incumbents(optimum):
    return [(found.counts, found.score, found.exact_edges) for found in optimum.top]


def test_every_rule_in_the_table_has_a_brute_force():
    assert sorted(name for name, rule in RULES.items() if rule.is_exact) == sorted(ALL_RULES)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rule", ALL_RULES)
@settings(max_examples=12)
@given(samples, bins, closures, tops)
def test_a_free_optimum_is_the_best_of_the_oracles_shapes(method, rule, data, bins, closed, top):
    check(method, data, rule=rule, max_bins=bins, step=None, closed=closed, top=top)


@pytest.mark.parametrize("method", METHODS)
@given(ordinary | noisy, rules, bins, st.sampled_from([0.25, 0.3, 1, 2, 100]), closures, tops)
def test_a_step_gives_the_best_bins_on_its_multiples(method, data, rule, bins, step, closed, top):
    check(method, data, rule=rule, max_bins=bins, step=step, closed=closed, top=top)


@pytest.mark.parametrize("method", METHODS)
@given(tied | symmetric, st.sampled_from([1, Fraction(3, 10)]), rules, bins, closures, tops)
def test_auto_gives_the_best_bins_between_grid_points(method, data, unit, rule, bins, closed, top):
    data = [value * unit for value in data]
    check(method, data, rule=rule, max_bins=bins, step="auto", closed=closed, top=top)


@settings(max_examples=40)
@given(tied, bins, st.sampled_from([None, "auto", 0.5]), closures, tops)
def test_a_users_function_is_tried_at_both_ends_of_each_shape(data, bins, step, closed, top):
    def lopsided(counts, width):
        """Grows with the width for some shapes, and falls for others."""
        return float((counts[0] - counts[-1] + 0.5) * width + len(counts))

    options = {"max_bins": bins, "step": step, "closed": closed, "top": top}
    assert_is_brute_force(momhist.optimize(data, lopsided, **options), data, lopsided, **options)


@pytest.mark.parametrize(
    ("data", "rule", "counts", "score"),
    [
        (WEBER, "ucv", (12,), -0.190840),
        (WEBER, "ml", (3, 0, 3, 1, 2, 3), 16.919819),
        ([0.05555556, 0, 0, 0, 0, 1, 0, 0, 0, 0.5], "knuth", (8, 0, 0, 1, 0, 1), -6.214135),
    ],
)
def test_known_optima_are_found(data, rule, counts, score):
    found = momhist.optimize(data, rule, 6, step=None)
    assert (found.counts, found.score) == (counts, pytest.approx(score, abs=5e-7))


@pytest.mark.parametrize("reference", REAL_DATA, ids=lambda reference: reference["column"])
def test_public_data_gives_the_reference_optima(reference):
    data, max_bins = column_of(reference), reference["max_bins"]
    assert list(momhist.optimize(data, "mom", max_bins, None).counts) == reference["best"]
    for rule, expected in reference["free_optimum"].items():
        found = momhist.optimize(data, rule, max_bins, None, top=2)
        equals = [list(other.counts) for other in found.top if other.score == found.score]
        assert found.score == pytest.approx(expected["score"], rel=1e-12)
        assert expected["counts"] in equals


@pytest.mark.parametrize("kind", MEDIUM_KINDS)
@pytest.mark.parametrize("rule", ALL_RULES)
def test_the_pruned_search_finds_what_listing_finds(kind, rule):
    data, found = medium(kind, 60, seed=ALL_RULES.index(rule)), {}
    for method in METHODS:
        with only(method):
            found[method] = incumbents(momhist.optimize(data, rule, 8, None, top=3))
    assert found["search"] == found["list"]


@pytest.mark.parametrize("rule", ALL_RULES)
def test_a_search_on_a_grid_finds_the_best_of_all_its_bins(rule):
    data = medium("rounded", 300).astype(int).tolist()
    grid = {}
    for width in range(1, max(data) - min(data) + 2):
        for origin in range(min(data) - width + 1, min(data) + 1):
            counts = tuple(np.bincount((np.array(data) - origin) // width).tolist())
            if len(counts) <= 9:
                grid.setdefault(counts, width)
    found = momhist.optimize(data, rule, 9)
    if rule == "mom":
        sample = oracle.Oracle(data, 1)
        best = sample.best(map(sample.shape_of, grid))
        assert (found.counts, found.consistency) == (best.counts, best.consistency)
        ours, own = (oracle.signed_root(each.skewness_squared) for each in (best, sample))
        expected = abs(ours - own)
    else:
        expected = min(oracle.score(rule, counts, width) for counts, width in grid.items())
    assert found.score == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("rule", ["mom", "ucv", "knuth"])
def test_threads_and_tiles_change_no_optimum(rule, monkeypatch):
    data = medium("normal", 60)
    expected = incumbents(momhist.optimize(data, rule, 8, top=3, workers=1))
    monkeypatch.setattr(search, "EDGES_PER_BATCH", 1000)
    monkeypatch.setattr(subdivision, "TILE_SIZE", 2000)
    for method in METHODS:
        with only(method):
            assert incumbents(momhist.optimize(data, rule, 8, top=3, workers=3)) == expected


@pytest.mark.parametrize("rule", ["mom", "ucv"])
def test_a_search_that_runs_out_of_budget_is_finished_by_listing(rule, monkeypatch):
    expected = incumbents(momhist.optimize(WEBER, rule, top=5))
    monkeypatch.setattr(search, "LIST_BELOW", 0)
    monkeypatch.setattr(search, "MIN_BUDGET", 100)
    found = momhist.optimize(WEBER, rule, top=5)
    assert "listing" in found.method
    assert incumbents(found) == expected


@pytest.mark.parametrize("rule", SCORED)
def test_no_sampled_bins_beat_the_score_and_the_edges_nearly_reach_it(rule):
    data, rng = medium("normal", 500), np.random.default_rng(1)
    found = momhist.optimize(data, rule, 15)
    counts, edges = np.histogram(data, found.edges)
    again = oracle.score(rule, counts.tolist(), (edges[-1] - edges[0]) / len(counts))
    assert found.score <= again <= found.score + 1e-6
    widths = np.append(np.ptp(data) / rng.uniform(1, 14, 300), rng.normal(found.width, 1e-3, 300))
    for width in widths:
        counts = np.bincount(((data - data.min()) / width + rng.random()).astype(int)).tolist()
        assert len(counts) > 15 or oracle.score(rule, counts, width) >= found.score


@settings(max_examples=40)
@given(samples, rules, st.sampled_from([None, "auto"]), st.data())
def test_weights_are_repetition(data, rule, step, draws):
    weights = [draws.draw(st.integers(1, 4)) for _ in data]
    repeated = [value for value, times in zip(data, weights, strict=True) for _ in range(times)]
    weighted = momhist.optimize(data, rule, step=step, weights=weights, top=2)
    assert incumbents(weighted) == incumbents(momhist.optimize(repeated, rule, step=step, top=2))


@settings(max_examples=40)
@given(ordinary, rules, st.sampled_from([None, "auto", 0.3]))
def test_right_closed_bins_mirror_those_of_the_negated_sample(data, rule, step):
    right = momhist.optimize(data, rule, step=step, closed="right")
    left = momhist.optimize([-x for x in data], rule, step=step)
    assert (right.counts, right.score) == (left.counts[::-1], left.score)
    assert right.exact_edges == tuple(-edge for edge in reversed(left.exact_edges))
