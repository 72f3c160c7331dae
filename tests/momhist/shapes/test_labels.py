"""The names of classes."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import momhist


def days(*texts):
    return np.array(texts, "M8[D]")


def times(*texts):
    return np.array(texts, "M8[s]")


MINUTES = np.array([200, 700, 1900], "m8[s]")
POOLED, RIGHT = {"overflow": True}, {"closed": "right"}


@pytest.mark.parametrize(
    ("data", "options", "labels"),
    [
        ([20, 24, 27], {"width": 5}, "20–24; 25–29"),
        ([21, 25, 27], {"width": 5, **RIGHT}, "21–25; 26–30"),
        ([4.0, 5.0, 5.0], {"width": 1}, "4; 5"),
        ([10, 15, 15, 20], {"width": 5}, "10; 15; 20"),
        ([-7, 3], {"width": 10}, "−10 to −1; 0 to 9"),
        ([1991, 2003], {"width": 10}, "1990–1999; 2000–2009"),
        (
            [5, 30_001],
            {"edges": [0, 5000, 25_000], **POOLED},
            "0–4,999; 5,000–24,999; 25,000 or more",
        ),
        ([1, 7, 90], {"edges": [5, 10], **POOLED, **RIGHT}, "5 or less; 6–10; over 10"),
        ([91, 100], {"edges": [80, 90, 100]}, "80–89; 90–100"),
        ([1.5, 1.6, 1.6, 2.1], {"width": 0.5}, "1.5–1.9; 2.0–2.4"),
        ([1.57, 2.113], {"width": 0.5}, "1.5 to under 2.0; 2.0 to under 2.5"),
        ([1.57, 2.113], {"width": 0.5, **RIGHT}, "over 1.5 to 2.0; over 2.0 to 2.5"),
        ([0.123, 1], {"edges": [0, 0.5, 1]}, "0.0 to under 0.5; 0.5 to 1.0"),
        (
            [1, 2],
            {"edges": [1, 1.25, 1.75, 2.25]},
            "1.00 to under 1.25; 1.25 to under 1.75; 1.75 to under 2.25",
        ),
        (
            MINUTES,
            {"edges": np.array([10, 30], "m8[m]"), **POOLED},
            "under 10 min; 10 to under 30 min; 30 min or more",
        ),
        (np.array([1, 2], "m8[D]"), {"width": "day"}, "1 day; 2 days"),
        (days("2024-03-05"), {"width": "day"}, "5 March 2024"),
        (
            days("2024-02-29", "2024-03-05"),
            {"width": "week"},
            "26 February to 3 March 2024; 4–10 March 2024",
        ),
        (days("2024-12-31"), {"width": "week"}, "30 December 2024 to 5 January 2025"),
        (times("2024-03-05T10:00"), {"width": "month"}, "March 2024"),
        (days("2024-03-05"), {"width": "quarter"}, "January–March 2024"),
        (days("1066-10-14"), {"width": "10 years"}, "1060–1069"),
        (np.array(["2024-03"], "M8[M]"), {"width": "year"}, "2024"),
        (
            days("2019-05-01", "2024-01-01"),
            {"edges": days("2020", "2024"), **POOLED},
            "before 2020; 2020–2023; 2024 or later",
        ),
        (times("2024-03-05T23:10"), {"width": "hour"}, "5 March 2024, 23:00–00:00"),
    ],
)
def test_a_class_is_named_as_an_editor_would_name_it(data, options, labels):
    table = momhist.tabulate(data, **options)
    assert "; ".join(table.labels) == "; ".join(table.to_pandas()["label"]) == labels


def test_a_repeated_hour_is_told_apart_by_its_zones_name():
    instants = pd.to_datetime(["2024-11-03T05:30Z", "2024-11-03T06:30Z"])
    assert momhist.tabulate(instants.tz_convert("America/New_York"), width="hour").labels == (
        "3 November 2024, 01:00 EDT–01:00 EST",
        "3 November 2024, 01:00 EST–02:00",
    )


@pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")
@given(
    st.lists(st.integers(0, 400).map(lambda k: k / 8), min_size=2, max_size=12),
    st.sampled_from(["auto", "adaptive", "pretty", "mom"]),
    st.sampled_from([1, 8]),
    st.sampled_from(["left", "right"]),
)
def test_a_reader_who_counts_by_the_labels_gets_the_counts(data, rule, scale, closed):
    data = np.multiply(data, scale)
    found = momhist.optimize(data, rule, 5, closed=closed)
    for label, count in zip(found.labels, found.counts, strict=True):
        words = label.replace("–", " to ").replace("−", "-").split()
        low, high = (float(word) for word in (words[words[0] == "over"], words[-1]))
        is_above = data > low if "over" in words else data >= low
        assert (is_above & (data < high if "under" in words else data <= high)).sum() == count
