"""The paper's sample and the public data sets, against values computed without an arrangement."""

import csv
import math
from fractions import Fraction

import pytest

import momhist
from tests.momhist.analysis.agreement import assert_edges_give_counts, row, rows
from tests.momhist.oracle import Oracle
from tests.momhist.strategies import DATA, REAL_DATA, WEBER, all_meant, column_of, meant

with (DATA / "weber-shapes.csv").open() as file:
    TABLE = {tuple(map(int, line["counts"].split())): line for line in csv.DictReader(file)}


def reference_rows(variance):
    prefix = "density_" if variance == "density" else ""
    return [
        (counts, line[f"{prefix}class"], int(rank) if (rank := line[f"{prefix}rank"]) else None)
        for counts, line in TABLE.items()
    ]


@pytest.fixture(scope="module")
def weber():
    return momhist.analyze(WEBER, 6)


@pytest.mark.parametrize("variance", ["frequency", "density"])
def test_the_oracle_gives_the_reference_table(variance):
    oracle = Oracle(all_meant(WEBER), 6, variance=variance)
    assert [row(shape) for shape in oracle.shapes] == reference_rows(variance)


@pytest.mark.parametrize("variance", ["frequency", "density"])
def test_order_classes_and_ranks_are_those_of_the_reference_table(variance):
    shapes = momhist.analyze(WEBER, 6, variance=variance).shapes
    assert rows(shapes.arrays()) == [row(shape) for shape in shapes] == reference_rows(variance)


def test_widths_are_those_of_the_reference_table(weber):
    for shape in weber.shapes:
        line, (low, high, *closed) = TABLE[shape.counts], shape.widths
        assert (meant(low), closed) == (Fraction(line["width_above"]), [False, False])
        assert ("inf" if high == math.inf else str(meant(high))) == line["width_below"]


def test_four_classes_differ_from_the_paper(weber):
    differing = [s for s in weber.shapes if s.consistency != TABLE[s.counts]["class_in_paper"]]
    assert {shape.counts: shape.consistency for shape in differing} == {
        (12,): "B",
        (1, 5, 6): "C",
        (3, 4, 2, 3): "C",
        (1, 2, 4, 4, 1): "C",
    }


@pytest.mark.parametrize(
    ("options", "tally"),
    [
        ({}, [43, 17, 14, 30, 19]),
        ({"variance": "density"}, [45, 29, 12, 20, 17]),
        ({"delta": 0.01}, [47, 15, 16, 27, 18]),
        ({"delta": 5.24}, [43, 17, 14, 30, 19]),
    ],
)
def test_tallies_of_the_papers_sample(options, tally):
    assert momhist.analyze(WEBER, 6, **options).tally == dict(zip("ABCDE", tally, strict=True))


def test_the_papers_sample_has_123_shapes(weber):
    by_bins = [sum(tally.values()) for tally in weber.tally_by_bins.values()]
    assert (weber.n, weber.total, by_bins) == (12, 123, [1, 11, 29, 24, 25, 33])
    assert weber.moments.skewness == pytest.approx(-0.028829, abs=5e-7)


def test_the_best_shape_is_the_papers(weber):
    best = weber.best
    assert row(best) == ((1, 2, 3, 1, 2, 3), "E", -6)
    assert (best.origin, best.width) == pytest.approx((-0.293137, 1.048941), abs=5e-7)
    assert best.skewness == pytest.approx(-0.0552, abs=5e-5)
    assert weber.notes == ()


def test_the_ten_percent_band_holds_the_papers_six_shapes_of_class_e(weber):
    assert (weber.band(0.05), weber.band(0.1)) == (7, 13)
    assert [shape.counts for shape in weber.select("E", band=0.1)] == [
        (6, 6),
        (1, 5, 1, 5),
        (1, 5, 5, 1),
        (3, 3, 3, 3),
        (1, 4, 2, 4, 1),
        (1, 2, 3, 1, 2, 3),
    ]


def test_equal_limits_on_bins_give_exactly_that_many():
    shapes = momhist.analyze(WEBER, 4, min_bins=4).shapes
    assert [shape.counts for shape in shapes] == [counts for counts in TABLE if len(counts) == 4]


def test_fisher_pearson_skewness_is_gamma_scaled_and_ranks_alike(weber):
    adjusted, factor = momhist.analyze(WEBER, 6, skewness="fisher-pearson"), math.sqrt(132) / 10
    assert rows(adjusted.shapes.arrays()) == reference_rows("frequency")
    assert adjusted.moments.skewness == pytest.approx(-0.028829 * factor, abs=1e-6)
    expected = pytest.approx(weber.shapes.arrays().skewness[1:] * factor)
    assert adjusted.shapes.arrays().skewness[1:] == expected
    assert [shape.skewness for shape in adjusted.shapes[1:]] == expected


@pytest.mark.parametrize("reference", REAL_DATA, ids=lambda reference: reference["column"])
def test_public_data_gives_the_reference_tally_and_best_shape(reference):
    data = column_of(reference)
    analysis = momhist.analyze(data, reference["max_bins"])
    assert (analysis.total, analysis.tally) == (reference["shapes"], reference["tally"])
    assert list(analysis.best.counts) == reference["best"]
    for shape in analysis.shapes[:: analysis.total // 50]:
        assert_edges_give_counts(shape, data)


def test_a_comb_from_rounding_is_best_and_is_pointed_out():
    analysis = momhist.analyze([*range(10)] * 5, 8)
    assert analysis.best.counts == (10, 5, 10, 10, 5, 10)
    assert ["rounded" in note for note in analysis.notes] == [True]


def test_a_best_shape_outside_class_e_is_pointed_out():
    analysis = momhist.analyze(WEBER, 1)
    assert row(analysis.best) == ((12,), "B", None)
    assert ["class B" in note for note in analysis.notes] == [True]
