"""Pickles, copies, and what happens in a fresh process."""

import base64
import copy
import os
import pickle

import pytest

from arrangement import Arrangement, GeometryError, split
from tests.arrangement.cases import TRIANGLE, counts, every_region, samples, sign_vectors
from tests.arrangement.processes import python

# Arrangement(TRIANGLE, box(-1, -1, 2, 2)) and the pieces of that box left and right of x = 1/3.
VERSION_1 = base64.b64decode(
    b"gASVlQIAAAAAAACMF2FycmFuZ2VtZW50LmFycmFuZ2VtZW50lIwLQXJyYW5nZW1lbnSUk5QpgZR9lCiMB3ZlcnNpb26U"
    b"SwGMBWxpbmVzlEsBSwBLAIeUSwBLAUsAh5RLAUsBSv////+HlIeUjAZyZWdpb26UjBJhcnJhbmdlbWVudC5yZWdpb26U"
    b"jAZSZWdpb26Uk5QpgZR9lChoBUsBjAVzaWRlc5RdlChLAEsBSwGHlEr/////SwBLAoeUSwBK/////0sCh5RLAUsASwGH"
    b"lGV1YnViXZQojBphcnJhbmdlbWVudC5wb2x5Z29ucy5zcGxpdJSMBVBpZWNllJOUKYGUfZQoaAVLAYwGZmllbGRzlH2U"
    b"KIwIdmVydGljZXOUKIwLZ21weTIuZ21weTKUjAtmcm9tX2JpbmFyeZSTlEMIAwIBAAAAAQGUhZRSlGgiQwgDAgEAAAAB"
    b"AZSFlFKUhpRoIkMIAwEBAAAAAQOUhZRSlGgiQwgDAgEAAAABAZSFlFKUhpRoIkMIAwEBAAAAAQOUhZRSlGgiQwgDAQEA"
    b"AAACAZSFlFKUhpRoIkMIAwIBAAAAAQGUhZRSlGgiQwgDAQEAAAACAZSFlFKUhpR0lIwFaG9sZXOUKYwFc2lnbnOUSv//"
    b"//+FlHV1YmgaKYGUfZQoaAVLAWgdfZQoaB8oaCJDCAMBAQAAAAEDlIWUUpRoIkMIAwIBAAAAAQGUhZRSlIaUaCJDCAMB"
    b"AQAAAAIBlIWUUpRoIkMIAwIBAAAAAQGUhZRSlIaUaCJDCAMBAQAAAAIBlIWUUpRoIkMIAwEBAAAAAgGUhZRSlIaUaCJD"
    b"CAMBAQAAAAEDlIWUUpRoIkMIAwEBAAAAAgGUhZRSlIaUdJRoQCloQUsBhZR1dWJlhpQu"
)


@every_region
@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda arr: pickle.loads(pickle.dumps(arr))]
)
def test_a_duplicate_has_the_same_indices_and_its_own_life(region, duplicate):
    for lines, _, arr in samples("huge", region, 1):
        arr.add((1, 2, 0))
        face, twin = arr.faces[0], duplicate(arr)
        assert (sign_vectors(twin), list(twin.vertices)) == (sign_vectors(arr), list(arr.vertices))
        twin.add((3, 1, 0))
        twin.validate()
        assert len(face.signs) == len(arr.lines) == len(lines) + 1


def test_a_version_1_pickle_still_loads():
    arr, pieces = pickle.loads(VERSION_1)
    assert (arr.lines, arr.region.area) == (tuple(TRIANGLE), 9)
    assert counts(arr) == (11, 17, 7)  # The slanted line runs from corner to corner.
    assert [(piece.signs, piece.area) for piece in pieces] == [((-1,), 4), ((1,), 5)]


def test_a_pickle_from_a_later_release_is_refused(monkeypatch):
    monkeypatch.setattr(Arrangement, "__getstate__", lambda _: {"version": 2})
    with pytest.raises(GeometryError, match="format 2"):
        pickle.loads(pickle.dumps(Arrangement()))


def test_pieces_and_points_pickle_but_views_do_not():
    arr, pieces = Arrangement(TRIANGLE), split([(0, 0), (1, 0), (0, 1)], [(3, 0, -1)])
    assert pickle.loads(pickle.dumps((pieces, arr.locate((1, 0))))) == (pieces, (1, 0))
    with pytest.raises(TypeError, match="its arrangement and its index"):
        pickle.dumps(arr.faces[0])


def test_another_process_uses_an_arrangement_without_momhist_or_optional_libraries():
    script = (
        "import pickle, sys; print(pickle.load(sys.stdin.buffer).locate((0.1, 0.1)).area, "
        "*{'momhist', 'matplotlib', 'networkx', 'numba', 'shapely', 'skgeom'} & set(sys.modules))"
    )
    assert python("-c", script, stdin=pickle.dumps(Arrangement(TRIANGLE))) == "1/2"


def test_an_interrupt_in_an_uncompiled_cut_leaves_no_half_line():
    script = """if True:
        from arrangement import Arrangement
        from arrangement.lines import zone
        arr = Arrangement([(1, 0, 0), (0, 1, 0)])
        def interrupt(*_): raise KeyboardInterrupt
        zone.split_face = interrupt
        try: arr.add((1, 1, -1))
        except KeyboardInterrupt: arr.validate(); print(len(arr.faces))
    """
    assert python("-c", script) == "4"


def test_a_job_that_is_quicker_than_compiling_does_not_compile(tmp_path):
    script = (
        "from arrangement import Arrangement; from arrangement.runtime import kernels\n"
        "kernels._Account.compile = None\n"
        "kernels.SECONDS_PER_ELEMENT = 0.3 / 4000\n"  # Its arrays have about that many.
        "print(len(Arrangement([(k, 1, k * k) for k in range(30)]).faces))"
    )
    assert python("-c", script, NUMBA_CACHE_DIR=str(tmp_path)) == str(1 + 30 * 31 // 2)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_while_compiling_arrives_and_spoils_nothing(tmp_path):
    script = """if True:
        import os, signal, time
        from numba.core import event
        from arrangement import Arrangement
        from arrangement.runtime import kernels
        class Interrupter(event.Listener):
            def on_start(self, _):
                event.unregister("numba:compile", self)
                try:
                    os.kill(os.getpid(), signal.SIGINT)
                    time.sleep(0.1)
                except BaseException:  # As a callback from LLVM does.
                    pass
            def on_end(self, _): pass
        arr = Arrangement([(1, 0, 0)])
        event.register("numba:compile", Interrupter())
        with kernels.compiling_at_once():
            try: arr.face_sides()
            except KeyboardInterrupt: print(len(arr.face_sides().offsets))
    """
    assert python("-c", script, NUMBA_CACHE_DIR=str(tmp_path)) == "3"
