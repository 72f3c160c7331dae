"""A child that is forked at an awkward moment can still do any job."""

import os

import pytest

from tests.arrangement.processes import python

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="they fork")

START = """
import multiprocessing, os, signal, sys, threading, time
import arrangement
reached = threading.Event()

def pause(*_):
    if not reached.is_set():
        reached.set()
        time.sleep(1)

def job():
    lines = arrangement.Arrangement([(1, 0, 0), (0, 1, 0)])
    from arrangement.runtime.kernels import compiling_at_once
    with compiling_at_once():
        return sorted(lines.face_sums([1, 2]).tolist())

def on_compiling(action):
    from numba.core import event
    class Listener(event.Listener):
        def on_start(self, _): reached.is_set() or action()
        def on_end(self, _): pass
    event.register("numba:compile", Listener())

def on_import(name):
    sys.addaudithook(lambda event, details: event == "import" and details[0] == name and pause())

def meanwhile(work):
    threading.Thread(target=work).start()
    assert reached.wait(60)

def ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)
"""
FORK = """
def child():
    for _ in range(3):  # A new thread could get a lost one's number, and with it that one's locks.
        threading.Thread(target=time.sleep, args=[100], daemon=True).start()
    from arrangement.runtime.kernels import compiling_at_once
    with compiling_at_once():
        arrangement.Arrangement([(1, 0, 0)]).face_sides()
    return job()

with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(child).get(timeout=60))
"""
MOMENTS = {
    "importing our modules": "on_import('arrangement.lines.zone'); meanwhile(job)",
    "importing numba": "on_import('numba.core.types'); meanwhile(job)",
    "compiling": "on_compiling(pause); meanwhile(job)",
    "compiling for other types": """
job(); on_compiling(pause)
meanwhile(lambda: arrangement.Arrangement([(1, 0, 0)]).face_sums([0.5]))
""",
    "compiling a user's loop": """
loop = arrangement.jit.kernel(lambda x: x + 1)
on_compiling(pause); meanwhile(lambda: loop(1))
""",
    "after Ctrl-C": """
on_compiling(lambda: (ctrl_c(), pause()))
try: job()
except KeyboardInterrupt: pass
""",
    "with Ctrl-C in the wait": """
on_compiling(lambda: (reached.set(), time.sleep(0.5), ctrl_c(), time.sleep(0.5)))
import multiprocessing.pool, multiprocessing.popen_fork, multiprocessing.synchronize
meanwhile(job)
""",
    "in a cached property": """
from arrangement.lines import snapshot
walk = snapshot.walk_faces
snapshot.walk_faces = lambda mesh: pause() or walk(mesh)
meanwhile(job)
""",
}


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_forked_worker_runs(moment, tmp_path):
    script = START + MOMENTS[moment] + FORK
    assert python("-c", script, NUMBA_CACHE_DIR=str(tmp_path)) == "[0, 1, 2, 3]"
