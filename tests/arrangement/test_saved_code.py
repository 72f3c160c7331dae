"""Saved machine code is used only for what made it. Every test starts real processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.arrangement.processes import python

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
HITS = "import caller.loop as m; print(len(m.total.stats.cache_hits))"


def run_in(package, script, **environment):
    folders = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package.parent / "cache")}
    return python("-c", script, **folders, **environment).split()


def entries(package):
    return sorted(path for path in (package.parent / "cache").rglob("*") if path.is_file())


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
    assert not list(package.parent.rglob("*.code"))


def test_a_cached_kernel_notices_an_edit_in_another_file(package):
    environment = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package / "cache")}
    assert python("-c", "import caller.loop", **environment) == "6"
    assert list(package.rglob("*.code"))
    write_step(package, "value * value")
    assert python("-c", "import caller.loop", **environment) == "14"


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
    assert len(list(tmp_path.rglob("*.code"))) == 1  # Only the kernel that had much to do.


@pytest.mark.skipif(os.name != "posix", reason="it limits the size of files")
def test_a_job_on_a_full_disk_ends_and_says_that_its_code_is_not_saved(tmp_path):
    full_disk = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (9, 9))"
    _, notice = notices_of_a_large_job(tmp_path, full_disk)
    assert "cannot be saved" in notice
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_damaged_entry_is_passed_over_and_replaced(package):
    assert run_in(package, HITS) == ["6", "0"]
    [entry] = entries(package)
    whole = entry.read_bytes()
    middle = whole.index(b"NumbaEnv")  # Within the machine code, where unpickling sees no harm.
    for damaged in b"", whole[:100], whole[:middle] + b"n" + whole[middle + 1 :]:
        entry.write_bytes(damaged)
        assert run_in(package, HITS) == ["6", "0"]
    assert run_in(package, HITS) == ["6", "1"]


def test_code_that_is_filed_under_another_key_is_not_used(package):
    script = "import caller.loop as m, numpy; print(m.total(numpy.array([0.5, 2])))"
    assert run_in(package, script) == ["6", "2.5"]
    first, second = (path for path in entries(package) if path.stat().st_size > 5000)
    contents = first.read_bytes()
    first.write_bytes(second.read_bytes())
    second.write_bytes(contents)
    assert run_in(package, script) == ["6", "2.5"]


# Each process stops before every renaming until the other gets as far. Both have then seen the
# folder empty, and the one that is first at one renaming is last at the next.
RACE = """
import os, sys, time, numpy
from pathlib import Path
from arrangement import Arrangement
from arrangement.runtime.kernels import compiling_at_once
me, meeting, turns = int(sys.argv[1]), Path(sys.argv[2]), []
def in_step(event, arguments):
    if event == "os.rename" and "carry_compiled" in str(arguments[1]):
        (meeting / f"{len(turns)}-{me}").touch()
        deadline = time.time() + 60
        while not (meeting / f"{len(turns)}-{1 - me}").exists() and time.time() < deadline:
            time.sleep(0.01)
        time.sleep(0.3 * ((me + len(turns)) % 2))
        turns.append(event)
sys.addaudithook(in_step)
lines = Arrangement([(1, 0, 0), (0, 1, 0), (1, 1, -1)])
with compiling_at_once():
    print(*sorted(lines.face_sums([[1, -2, 4], [0.5, -2, 4]][me]).tolist()))
"""


def test_two_processes_that_save_one_kernel_at_once_each_keep_their_own(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    racers = [
        subprocess.Popen([sys.executable, "-c", RACE, me, tmp_path], env=os.environ | cache)
        for me in "01"
    ]
    assert [racer.wait() for racer in racers] == [0, 0]
    assert (tmp_path / "0-0").exists()
    later = RACE.replace("sys.addaudithook(in_step)", "sys.stderr = sys.stdout")
    # A face adds the weights of the lines that it is above. None is above the third alone.
    assert python("-c", later, 0, tmp_path, **cache) == "-2 -1 0 1 2 3 5"
    assert python("-c", later, 1, tmp_path, **cache) == "-2.0 -1.5 0.0 0.5 2.0 2.5 4.5"


@pytest.mark.parametrize(
    ("setup", "environment"),
    [
        ("", {"NUMBA_CPU_NAME": "generic"}),
        ("", {"NUMBA_BOUNDSCHECK": "1"}),
        ("import numba; numba.__version__ += '.1'; ", {}),
    ],
    ids=["processor", "bounds", "numba"],
)
def test_another_machine_keeps_its_own_code_in_the_same_folder(package, setup, environment):
    for hits in "01":
        assert run_in(package, HITS) == ["6", hits]
        assert run_in(package, setup + HITS, **environment) == ["6", hits]


def test_functions_of_one_name_keep_their_own_code(package):
    pair = "jit.kernel(lambda x: x + 1), jit.kernel(lambda x: x + 2)"
    (package / "twins.py").write_text(f"from arrangement import jit\nf, g = {pair}")
    for _ in range(2):
        assert run_in(package, "from caller.twins import *; print(f(0), g(0))") == ["1", "2"]


def test_code_of_an_earlier_source_is_deleted_once_it_is_old(package):
    run_in(package, HITS)
    [old] = entries(package)
    write_step(package, "2 * value")
    run_in(package, HITS)
    [recent] = set(entries(package)) - {old}
    os.utime(old, (0, 0))
    write_step(package, "30 * value")
    assert run_in(package, HITS) == ["180", "0"]
    assert (old.exists(), recent.exists()) == (False, True)


def test_a_numba_whose_cache_has_changed_still_compiles(tmp_path):
    setup = "import numba.core.caching as c; c.FunctionCache.__init__ = None"
    [notice] = notices_of_a_large_job(tmp_path, setup)
    assert "cannot be saved" in notice


def test_an_edit_to_any_file_of_either_package_compiles_a_kernel_afresh(tmp_path):
    for name in "arrangement", "momhist":
        ours = Path(__file__).parents[2] / name
        shutil.copytree(ours, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    script = """if True:
        import sys; sys.stderr = sys.stdout
        import momhist
        from arrangement.runtime import kernels
        from momhist.tiles.classify import classify
        kernels.foresee(classify, 1e9)
        print(momhist.analyze([1, 2, 2, 3, 5, 8], max_bins=3).best.counts)
    """

    def compiles():
        *notices, counts = python("-c", script, cwd=tmp_path, NUMBA_CACHE_DIR="cache").split("\n")
        assert counts == "(4, 2)"
        return notices == ["Compiling for this machine. Later runs start sooner."]

    assert (compiles(), compiles()) == (True, False)
    for path in "arrangement/tour.py", "arrangement/runtime/lowering.py", "momhist/classes.py":
        with (tmp_path / path).open("a") as file:
            file.write("# An edit.\n")
        assert compiles(), path


@pytest.mark.parametrize("start", [("-c", "import caller.loop"), ("-m", "caller.loop")])
def test_a_cached_kernel_notices_an_edit_to_an_imported_constant(package, start):
    write_step(package, "value * FACTOR\nfrom caller.constants import FACTOR")
    for factor in 1, 20:
        (package / "constants.py").write_text(f"FACTOR = {factor}")
        assert python(*start, cwd=package.parent, NUMBA_CACHE_DIR="cache") == str(6 * factor)


def test_a_process_that_outlives_an_upgrade_saves_nothing_under_the_new_source(package):
    (package / "early.py").write_text("from arrangement import jit\njit.kernel(lambda: 0)")
    script = (
        "import caller.early, caller.steps as s; text = open(s.__file__).read()\n"
        "with open(s.__file__, 'w') as file: file.write(text + ' * 10')\n"
        "import caller.loop"
    )
    assert run_in(package, script) == ["6"]
    assert run_in(package, "import caller.loop") == ["60"]
