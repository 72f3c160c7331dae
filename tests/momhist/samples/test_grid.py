"""Which samples count as rounded, and to how many steps."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from momhist.samples.grid import grid_steps
from momhist.samples.intake import take_sample


@pytest.mark.parametrize(
    ("data", "steps"),
    [
        ([3, 3, 9, 13], 5),
        ([3, 9, 13], None),
        ([0, 0, 1, 10_000], 10_000),
        ([0, 0, 1, 10_001], None),
        ([0.1, 0.1, 0.1 + 0.2, 0.3, 0.8], 7),
        ([0.1, 0.1, 0.300000001, 0.8], None),
        ([0, 0, 1 / 3, 2 / 3, 5 / 3], 5),
        ([0, 0, 2**0.5, 3.141592653589793], None),
    ],
)
def test_a_sample_is_rounded_if_a_value_repeats_on_a_coarse_grid(data, steps):
    assert grid_steps(take_sample(data)) == steps


@given(
    st.lists(st.integers(0, 3000), min_size=1, max_size=20),
    st.sampled_from([0.1, 0.01, 0.3, 1 / 3, 2.54, 1e-9]),
    st.integers(-1000, 1000),
)
def test_float_noise_does_not_hide_the_grid(places, step, start):
    places = np.array([0, 0, 1, *places])
    assert grid_steps(take_sample((places + start) * step)) == places.max()
