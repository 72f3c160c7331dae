"""Refusals, interrupts and corruption: the arrangement stays valid, or says that it is not."""

import itertools
import sys

import numpy as np
import pytest

from arrangement import Arrangement, CapacityError, InvariantError, box
from arrangement.lines import builder
from arrangement.runtime import capacity
from tests.arrangement import oracle
from tests.arrangement.cases import REGIONS, SQUARE_WITH_DIAGONALS, counts, sign_vectors

# Too large for floats and residues: each exact zero goes to the fallback.
HUGE_GRID = [(a << 400, b << 400, -c << 400) for a, b in ((1, 0), (0, 1)) for c in range(4)]
DIAGONAL = (1, -1, 0)


def tangents(count):
    return [(2 * t, -1, -t * t) for t in range(count)]


@pytest.fixture
def small_machine(monkeypatch):
    monkeypatch.setattr(capacity, "edge_limit", lambda *_: 10_000)


def test_more_lines_than_any_index_holds_are_refused():
    with pytest.raises(CapacityError, match=r"50,000 lines would make about 2,50[\d,]{9} edges"):
        Arrangement(tangents(50_000))


def test_a_full_arrangement_refuses_a_line_and_stays_valid(small_machine):
    arr, lines = Arrangement(), iter(tangents(200))
    with pytest.raises(CapacityError, match="within="):
        list(map(arr.add, lines))
    arr.validate()
    assert 90 < len(arr.lines) <= 100
    assert len(arr.edges) == len(arr.lines) ** 2


@pytest.mark.parametrize(
    ("lines", "within", "faces"),
    [
        ([(1, 2, c) for c in range(2000)], None, 2001),
        ([(1, b, 0) for b in range(1000)], None, 2000),
        (SQUARE_WITH_DIAGONALS * 300, None, 16),
        (tangents(2000), box(0, 9, 1, 10), 1),
    ],
    ids=["parallel", "concurrent", "repeated", "outside"],
)
def test_many_lines_that_make_few_faces_are_accepted(small_machine, lines, within, faces):
    assert len(Arrangement(lines, within).faces) == faces


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
def test_an_error_in_the_exact_referee_leaves_the_line_out(monkeypatch, error):
    arr, exact_sign = Arrangement(HUGE_GRID), builder.sign
    face, before = arr.faces[0], sign_vectors(arr)
    for failures in itertools.count():
        calls = itertools.count()

        def failing_sign(value, calls=calls, failures=failures):
            if next(calls) == failures:
                raise error
            return exact_sign(value)

        monkeypatch.setattr(builder, "sign", failing_sign)
        try:
            arr.add(DIAGONAL)
            break
        except error:
            monkeypatch.undo()
            arr.validate()
            assert (sign_vectors(arr), face.signs) == (before, before[0])
    monkeypatch.undo()
    arr.validate()
    assert failures > 1
    assert counts(arr) == oracle.euler_counts([*HUGE_GRID, DIAGONAL])


@pytest.mark.parametrize(
    ("lines", "line"),
    [([(0, 1, 0)], (0, 1, 1)), ([(0, 1, 0)], DIAGONAL), (HUGE_GRID[2:6], DIAGONAL)],
    ids=["parallel", "first crossing", "general"],
)
def test_an_interrupt_at_any_statement_leaves_the_line_wholly_in_or_out(lines, line):
    Arrangement(lines).add(line)  # Compile first.
    final = oracle.euler_counts([*lines, line, (1, 2, 3)])
    for stop in itertools.count():
        arr, steps, tracer = Arrangement(lines), itertools.count(), sys.gettrace()

        def interrupt(frame, event, _, steps=steps, stop=stop):
            if not frame.f_globals.get("__name__", "").startswith("arrangement."):
                return None
            if event == "line" and next(steps) == stop:
                raise KeyboardInterrupt
            return interrupt

        sys.settrace(interrupt)
        try:
            arr.add(line)
            break
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(tracer)
        arr.validate()
        arr.add((1, 2, 3))
        if line not in arr.lines:
            arr.add(line)
        assert counts(arr) == final
    assert stop > 10


@pytest.mark.parametrize("region", ["plane", "box"])
@pytest.mark.parametrize("field", ["next", "line", "rim", "carrier"])
def test_validate_notices_two_entries_swapped(region, field):
    arr = Arrangement([*SQUARE_WITH_DIAGONALS, (-2, 0, 0), (1, 2, -3)], REGIONS[region])
    mesh, size = arr._builder.mesh, arr._builder.size
    used = {
        "next": mesh.next[: 2 * size("edges")],
        "line": mesh.line[: size("edges")],
        "rim": mesh.rim[: size("rim")],
        "carrier": mesh.carrier[mesh.first_line :][: size("lines")],
    }[field]
    for pair in np.random.default_rng(0).integers(len(used), size=(40, 2)):
        if used[pair[0]] != used[pair[1]]:
            used[pair] = used[pair[::-1]]
            with pytest.raises(InvariantError):
                arr.validate()
            used[pair] = used[pair[::-1]]
    arr.validate()


@pytest.mark.parametrize("count", ["faces", "vertices", "lines"])
def test_validate_notices_a_wrong_count(count):
    arr = Arrangement(SQUARE_WITH_DIAGONALS)
    arr._builder.mesh.sizes[0][count] -= 1
    with pytest.raises(InvariantError):
        arr.validate()


@pytest.mark.parametrize(
    ("lines", "moved"),
    [(SQUARE_WITH_DIAGONALS, (2, 2, -3)), ([(0, 1, 0), (0, 1, 1), (0, 1, 2)], (0, 1, -1))],
)
def test_validate_notices_a_line_that_has_moved(lines, moved):
    arr = Arrangement(lines)
    arr._builder._stage(arr._builder.mesh.first_line + len(lines) - 1, moved)
    with pytest.raises(InvariantError):
        arr.validate()
