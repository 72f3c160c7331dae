"""What Python puts into the page. These need no browser."""

import base64
import gzip
import io
import json
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import momhist
from momhist.explorer import explore
from tests.momhist.explorer.reading import as_duration
from tests.momhist.explorer.samples import DAYS, MOMENTS, PRICES
from tests.momhist.plots.expected import BEST, CLASS, RANK, SHAPES, WEBER, counts_at


def unzipped(page, name):
    (packed,) = re.findall(f'<script id="{name}"[^>]*>([^<]*)</script>', page.html)
    return gzip.decompress(base64.b64decode(packed))


def results(page):
    """Return the page's document, with its shapes put together as the script does."""
    found, stream = json.loads(unzipped(page, "results")), io.BytesIO(unzipped(page, "columns"))
    columns = {
        name: np.frombuffer(stream.read(size * length), "<f8" if size == 8 else f"<u{size}")
        for name, size, length in found["layout"]
    }
    counts = np.split(columns.pop("counts"), np.cumsum(columns["bins"])[:-1])
    outlines = np.split(columns.pop("outline"), 2 * np.cumsum(columns["corners"])[:-1])
    columns["edges"] = unzipped(page, "edges").decode().split("\n")
    found["shapes"] = [
        {"counts": row.tolist(), "outline": outline, "bins": dict(zip(columns, facts, strict=True))}
        for row, outline, *facts in zip(counts, outlines, *columns.values(), strict=True)
    ]
    return found


def jump_targets(found):
    return {
        jump["label"]: jump["caption"]
        if jump["index"] is None
        else tuple(found["shapes"][jump["index"]]["counts"])
        for jump in found["jumps"]
    }


def test_every_shapes_edges_moments_and_outline_give_its_counts(weber_page):
    for shape, counts in zip(results(weber_page)["shapes"], SHAPES, strict=True):
        edges = np.array(json.loads(f"[{shape['bins']['edges']}]"))
        assert tuple(np.histogram(WEBER, edges)[0]) == tuple(shape["counts"]) == counts
        middles = np.repeat((edges[1:] + edges[:-1]) / 2, counts)
        assert shape["bins"]["mean"] == pytest.approx(middles.mean())
        assert shape["bins"]["variance"] == pytest.approx(middles.var(ddof=1))
        across, up = np.reshape(shape["outline"], (-1, 2)).mean(axis=0)
        assert counts_at(0.37 - across * 5.24 / up, -5.24 / up) == counts


def test_past_the_limit_it_has_the_jumps_and_the_best_classes_and_says_so():
    page = explore(momhist.analyze(WEBER, 6), rules=["ucv"], limit=25)
    shown = {tuple(shape["counts"]) for shape in results(page)["shapes"]}
    nearest = sorted((s for s in SHAPES if CLASS[s] == "D"), key=lambda s: abs(RANK[s]))[:5]
    assert shown == {(12,), *(s for s in SHAPES if CLASS[s] == "E"), *nearest}
    assert "This page shows 25 of the 123 shapes" in page.html


def test_a_page_with_every_shape_claims_no_subset(weber_page):
    assert "This page shows" not in weber_page.html


def test_jumps_off_the_map_say_why():
    narrow = jump_targets(results(explore(momhist.analyze(WEBER, 6, min_bins=2))))
    assert narrow["best shape"] == BEST
    assert "fewer than 2 bins" in narrow["ucv"]


@pytest.mark.parametrize("scale", [1, Fraction(1, 3)])
def test_weights_reach_the_rules_as_repeats_do(scale):
    values, weights = np.array([0, 1, 2, 5, 9], dtype=object) * scale, [9, 1, 1, 7, 2]
    found = results(explore(momhist.analyze(values, 5, weights=weights, closed="right")))
    repeated = momhist.optimize(np.repeat(values, weights), "aic", 5, closed="right")
    assert jump_targets(found)["aic"] == repeated.counts


@pytest.mark.parametrize("dtype", ["m8[s]", "M8[D]", "M8[as]"])
def test_times_copy_as_times(dtype):
    times = np.array([5, 40, 41, 300, 900], dtype=dtype)
    found, variables = results(explore(momhist.analyze(times, 3), rules=[])), {}
    for shape in found["shapes"]:
        exec(found["snippets"]["Python"].replace("EDGES", shape["bins"]["edges"]), variables)
        bins = np.searchsorted(variables["edges"], times, side="right") - 1
        assert np.bincount(bins).tolist() == shape["counts"]


def stepped_counts(data, origin, width, bins, closed):
    """Count by the definition, in whatever arithmetic the arguments have."""
    edges = [origin + k * width for k in range(bins + 1)]
    if closed == "right":
        return [sum(a < x <= b for x in data) for a, b in pairwise(edges)]
    return [sum(a <= x < b for x in data) for a, b in pairwise(edges)]


def spelt_bins(found):
    """Return the counts, origin and width of every row and every button."""
    counts = [shape["counts"] for shape in found["shapes"]]
    return [
        *zip(counts, found["originTexts"], found["widthTexts"], strict=True),
        *(
            (counts[jump["index"]], jump["bins"]["originText"], jump["bins"]["widthText"])
            for jump in found["jumps"]
            if jump["bins"]
        ),
    ]


@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize(
    "data",
    [
        WEBER,
        PRICES[:12],
        [0.0, 0.1, 0.2, 0.3, 0.3, 0.6, 0.7, 0.9],
        [-3e-20, 1e-20, 1.00000001e-20, 2e-20, 7e-20],
    ],
)
def test_every_origin_and_width_gives_its_counts_as_decimals_and_as_floats(data, closed):
    found = results(explore(momhist.analyze(data, 5, closed=closed), step=None))
    for counts, origin, width in spelt_bins(found):
        for number in (Fraction, float):
            values = [number(str(x)) for x in data]
            got = stepped_counts(values, number(origin), number(width), len(counts), closed)
            assert got == counts, (origin, width)


@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize("data", [DAYS[:12], MOMENTS[:12]])
def test_every_date_and_duration_gives_its_counts(data, closed):
    found = results(explore(momhist.analyze(data, 4, closed=closed), step=None))
    for counts, origin, width in spelt_bins(found):
        bins = np.datetime64(origin), as_duration(width), len(counts)
        assert stepped_counts(data, *bins, closed) == counts, (origin, width)


def test_bins_that_no_float_can_spell_are_marked_as_rough():
    found = results(explore(momhist.analyze([0, 0.3, 0.1 + 0.2, 1], 2), rules=[]))
    rough = [counts for counts, origin, _ in spelt_bins(found) if origin.startswith("≈")]
    assert {tuple(counts) for counts in rough} == {(2, 2)}


def test_edges_that_floats_cannot_hold_are_withheld():
    found = results(explore(momhist.analyze([10**20 + i for i in (0, 1, 3, 7)], 3), rules=[]))
    assert {shape["bins"]["edges"] for shape in found["shapes"][1:]} == {""}
    assert found["data"]["originLabel"] == f"origin (from {10**20})"


def test_counts_past_32_bits_are_whole():
    analysis = momhist.analyze([0, 1, 3], 3, weights=[2**40, 1, 300])
    shapes = results(explore(analysis, rules=[]))["shapes"]
    assert [tuple(shape["counts"]) for shape in shapes] == [s.counts for s in analysis.shapes]


def test_a_page_is_written_without_importing_matplotlib():
    script = (
        "import sys, momhist; momhist.explore(momhist.analyze([1, 2, 4]));"
        "print('matplotlib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_page_saves_pickles_and_is_the_same_every_time(weber_page, tmp_path):
    assert weber_page.save(tmp_path / "a.html").read_bytes().decode() == weber_page.html
    assert pickle.loads(pickle.dumps(weber_page)) == weber_page
    analysis = momhist.analyze(WEBER, 3)
    assert explore(analysis) == explore(analysis)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rules": ["sturges"]}, "rule must be one of"),
        ({"limit": 0}, "at least 1"),
        ({"step": -1}, "greater than 0"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(momhist.InputError, match=message):
        explore(momhist.analyze(WEBER, 3), **options)


def test_there_must_be_an_analysis_with_shapes():
    with pytest.raises(momhist.InputTypeError, match=r"momhist\.analyze"):
        explore(WEBER)
    with pytest.raises(momhist.InputError, match="kept no shapes"):
        explore(momhist.analyze(WEBER, 3, keep=""))


@pytest.mark.parametrize(
    ("zone", "named", "default"),
    [("Asia/Tokyo", "UTC", "TRUE"), ("-03:30", "UTC", "TRUE"), (None, "", "FALSE")],
)
def test_times_with_a_zone_are_said_to_be_in_utc_and_are_instants_in_r(zone, named, default):
    times = pd.Series(MOMENTS).dt.tz_localize(zone)
    found = results(explore(momhist.analyze(times, 3), rules=[]))
    assert found["data"]["zone"] == named
    assert f"zoned = {default})" in found["snippets"]["R"]
