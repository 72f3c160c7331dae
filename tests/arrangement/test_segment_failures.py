"""Too many crossings are refused, and Ctrl-C leaves an arrangement of segments usable."""

import signal
import tracemalloc

import numpy as np
import pytest

from arrangement import CapacityError, Overlay, SegmentArrangement, overlay, split
from arrangement.runtime import capacity
from tests.arrangement.cases import counts
from tests.arrangement.segment_cases import square


def lattice(size):
    """Return `size` horizontal segments, and as many vertical ones that cross them all."""
    rows = np.array([[(-1, y), (size, y)] for y in range(size)], dtype=float)
    return np.concatenate([rows, rows[..., ::-1]])


def allow(monkeypatch, megabytes):
    monkeypatch.setattr(capacity, "memory_limit", lambda: megabytes * 10**6)


def test_far_too_many_crossings_are_refused_before_memory_fills(monkeypatch):
    allow(monkeypatch, 8000)
    SegmentArrangement(lattice(2))  # Compile first.
    segments = lattice(50_000)
    tracemalloc.start()
    try:
        with pytest.raises(CapacityError, match=r"100,000 segments would make about \d,\d{3},"):
            SegmentArrangement(segments)
        assert tracemalloc.get_traced_memory()[1] < 500 * 10**6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "build", [SegmentArrangement, overlay, lambda cutters: split(square(0, 0, 99), cutters)]
)
def test_a_few_too_many_crossings_are_refused_on_the_way(monkeypatch, build):
    allow(monkeypatch, 1)
    with pytest.raises(CapacityError, match="memory holds"):
        build(lattice(200))


def test_repeated_segments_are_not_taken_for_too_many_crossings(monkeypatch):
    allow(monkeypatch, 100)
    assert len(SegmentArrangement(np.tile(lattice(10), (2000, 1, 1))).faces) == 9 * 9 + 1


def test_removing_inputs_mends_an_arrangement_that_grew_too_large(monkeypatch):
    allow(monkeypatch, 1)
    arr = SegmentArrangement(lattice(200)[:200])
    index = arr.add({"type": "MultiLineString", "coordinates": lattice(200)[200:]})
    with pytest.raises(CapacityError):
        len(arr.faces)
    arr.remove(index)
    assert counts(arr) == (400, 200, 1)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
def test_an_interrupt_during_a_sweep_stops_it_and_loses_nothing():
    arr = SegmentArrangement(lattice(600))
    arr.add([(0, 0), (599, 599)])  # The next use sweeps again.

    def interrupt(_, frame):
        while frame and not frame.f_globals["__name__"].startswith("arrangement.sweep."):
            frame = frame.f_back
        if frame:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        with pytest.raises(KeyboardInterrupt):
            len(arr.faces)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert len(arr.faces) == 599 * 599 + 599 + 1


def peak_of_refusal(job, match):
    tracemalloc.start()
    try:
        with pytest.raises(CapacityError, match=match):
            job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_dense_part_is_found_among_many_segments_that_do_not_cross(monkeypatch):
    allow(monkeypatch, 2000)
    starts = np.random.default_rng(0).uniform(-(10**6), -9, (10**6, 1, 2))
    segments = np.concatenate([starts + np.array([(0, 0), (1, 0)]), lattice(5000)])
    assert peak_of_refusal(lambda: SegmentArrangement(segments), r"about \d\d,\d{3},") < 2 * 10**9


def test_a_tolerance_is_refused_before_its_bends_fill_the_memory(monkeypatch):
    allow(monkeypatch, 4000)
    segments = np.random.default_rng(0).random((200_000, 2, 2))
    assert peak_of_refusal(lambda: SegmentArrangement(segments, tolerance=1e-3), "edges") < 10**9


def test_a_list_of_sources_that_cannot_fit_is_refused(monkeypatch):
    layer = Overlay([square(-size, -size, 2 * size) for size in range(1, 2001)])
    allow(monkeypatch, 50)
    assert peak_of_refusal(layer.face_sources, "2,001,000 entries") < 10**6


def test_a_cap_on_the_address_space_counts_as_the_limit(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda _: (10**6, resource.RLIM_INFINITY))
    assert capacity.memory_limit.__wrapped__() == 10**6
