"""Pickles, copies, and what happens in a fresh process."""

import base64
import copy
import os
import pickle
import subprocess
import sys

import pytest

from arrangement import Arrangement, GeometryError, split
from tests.arrangement.cases import TRIANGLE, counts, every_region, samples, sign_vectors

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

KERNEL = """
import numpy as np
from arrangement import jit
from caller.steps import step

@jit.kernel
def total(values):
    result = 0
    for value in values:
        result += step(value)
    return result

print(total(np.arange(4)))
"""


def python(*arguments, stdin=b"", **environment):
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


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


@pytest.fixture
def package(tmp_path):
    """A caller's package, whose kernel uses a step from another file."""
    (folder := tmp_path / "caller").mkdir()
    (folder / "__init__.py").touch()
    (folder / "loop.py").write_text(KERNEL)
    write_step(folder, "value")
    return folder


def write_step(folder, expression):
    source = f"from arrangement import jit\n@jit.inline\ndef step(value): return {expression}"
    (folder / "steps.py").write_text(source)


def test_a_kernel_runs_where_no_cache_folder_is_writable(package):
    # A file in place of each folder stops even root from writing there.
    (blocked := package / "__pycache__").touch()
    homes = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked))
    assert python("-c", "import caller.loop", PYTHONPATH=str(package.parent), **homes) == "6"
    assert not list(package.parent.rglob("*.nbi"))


def test_a_cached_kernel_notices_an_edit_in_another_file(package):
    environment = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package / "cache")}
    assert python("-c", "import caller.loop", **environment) == "6"
    assert list(package.rglob("*.nbi"))
    write_step(package, "value * value")
    assert python("-c", "import caller.loop", **environment) == "14"


def test_a_damaged_cache_is_passed_over_and_repaired(package):
    environment = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package / "cache")}
    hits = "import caller.loop as m; print(len(m.total.stats.cache_hits))"
    assert python("-c", hits, **environment).split() == ["6", "0"]
    for pattern, kept in [("*.nbi", 0), ("*.nbi", 100), ("*.nbc", 100)]:
        damaged = next(package.rglob(pattern))
        damaged.write_bytes(damaged.read_bytes()[:kept])
        assert python("-c", hits, **environment).split() == ["6", "0"]
    assert python("-c", hits, **environment).split() == ["6", "1"]


def notices_of_a_large_job(cache, setup=""):
    script = (
        f"import sys; sys.stderr = sys.stdout; {setup}\n"
        "import numpy; from arrangement import Arrangement\n"
        "Arrangement([(1, 0, 0)]).locate_points(numpy.ones((100_000, 2)))"
    )
    return python("-c", script, NUMBA_CACHE_DIR=str(cache)).splitlines()


def test_a_large_job_says_that_it_compiles_and_a_later_one_is_silent(tmp_path):
    [notice] = notices_of_a_large_job(tmp_path)
    assert notice.startswith("Compiling")
    assert notices_of_a_large_job(tmp_path) == []
    assert len(list(tmp_path.rglob("*.nbi"))) == 1  # Only the kernel that had much to do.


@pytest.mark.skipif(os.name != "posix", reason="it limits the size of files")
def test_a_job_on_a_full_disk_ends_and_says_that_its_code_is_not_saved(tmp_path):
    full_disk = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (9, 9))"
    _, notice = notices_of_a_large_job(tmp_path, full_disk)
    assert "cannot be saved" in notice
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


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
