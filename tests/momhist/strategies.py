"""Samples and options for the property tests, and the public data sets."""

import csv
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import momhist

DATA = Path(__file__).parents[1] / "data"
EXAMPLES = Path(momhist.__file__).parent / "examples"
WEBER = [float(line) for line in (EXAMPLES / "weber.txt").read_text().split()]
REAL_DATA = json.loads((DATA / "real-data.json").read_text())


def column_of(reference):
    folder = EXAMPLES if reference["file"] == "faithful.csv" else DATA
    with (folder / reference["file"]).open() as file:
        return [float(row[reference["column"]]) for row in csv.DictReader(file)]


def meant(value):
    """Return a number as a Fraction. A float means the decimal that it prints as."""
    if isinstance(value, float | np.floating | Decimal | str):
        return Fraction(str(value))
    return Fraction(int(value.numerator), int(value.denominator))


def all_meant(values):
    return [meant(value) for value in values]


def _lists(elements, longest=8):
    return st.lists(elements, min_size=2, max_size=longest).filter(lambda x: len(set(x)) > 1)


_SMALL = st.integers(0, 12)

tied = _lists(st.integers(-3, 6), 12)
symmetric = st.builds(
    lambda half, centre: [*half, *(-x for x in half), *[0] * centre],
    st.lists(st.integers(1, 7), min_size=1, max_size=4),
    st.integers(0, 3),
)
decimals = _lists(st.integers(-300, 300).map(lambda k: k / 100))
long_floats = st.builds(
    lambda seed, n: np.random.default_rng(seed).normal(size=n).tolist(),
    st.integers(0, 2**32),
    st.integers(2, 7),
)
# Coincidences that are missed by far less than floats can see.
huge = _lists(st.builds(lambda k, off: k * 10**39 + off, _SMALL, st.integers(-1, 1)))
noisy = _lists(_SMALL.map(lambda k: k * 0.1))

ordinary = st.one_of(tied, symmetric, decimals, long_floats)
samples = st.one_of(tied, symmetric, decimals, long_floats, huge, noisy)
KINDS = {
    "tied": tied,
    "symmetric": symmetric,
    "decimals": decimals,
    "long floats": long_floats,
    "huge": huge,
    "noisy": noisy,
}

closures = st.sampled_from(["left", "right"])


@st.composite
def options(draw, most_bins=6):
    """Options that `analyze` and the oracle both take."""
    max_bins = draw(st.sampled_from([*range(3, most_bins + 1)] * 2 + [1, 2]))
    return {
        "max_bins": max_bins,
        "min_bins": min(max_bins, draw(st.sampled_from([1, 1, 1, 2, 3, max_bins]))),
        "variance": draw(st.sampled_from(["frequency", "density"])),
        "closed": draw(closures),
        "delta": draw(st.sampled_from([None, None, None, Fraction(1, 100), 1, 2, 10**39])),
    }


def medium(kind, n, seed=0):
    """Return a seeded sample with too many shapes for the oracle."""
    rng = np.random.default_rng(seed)
    return {
        "normal": rng.normal(size=n),
        "uniform": rng.random(n),
        "heavy-tailed": rng.standard_t(2, n),
        "clustered": rng.choice([0, 1, 5], n) + rng.normal(0, 0.03, n),
        "rounded": rng.normal(50, 12, n).round(),
    }[kind]


MEDIUM_KINDS = ["normal", "heavy-tailed", "clustered", "rounded"]
