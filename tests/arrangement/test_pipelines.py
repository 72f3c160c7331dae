"""Where our overrides of numba fail, its own pipeline takes over. Its settings are obeyed."""

import pytest

from tests.arrangement.processes import python

# The walk takes named tuples by reference, and the sums come in two types.
JOB = """
import sys; sys.stderr = sys.stdout
from arrangement import Arrangement
from arrangement.lines.walk import carry_compiled
from arrangement.runtime import kernels
lines = Arrangement([(1, 0, 0), (0, 1, 0)])
with kernels.compiling_at_once():
    for weights in [1, 2], [0.5, 2], [1, 2]:
        print(*sorted(lines.face_sums(weights).tolist()))
print(kernels.is_compiled(carry_compiled))
"""
SUMS = ["0 1 2 3", "0.0 0.5 2.0 2.5", "0 1 2 3"]
COMPILING = "Compiling for this machine. Later runs start sooner."
BROKEN = "from arrangement.runtime import lowering, references\ndef broken(*_): raise TypeError\n"
FAULTS = {
    "a name is gone": "import numba; del numba.core.typed_passes.NativeLowering",
    "lowering": BROKEN + "lowering._LeanLower.lower_getitem = broken",
    "a helper": BROKEN + "lowering._Unfinished._optimize_functions = broken",
    "a reference": BROKEN + "references._ReferenceFields.generic_resolve = broken",
    "a second signature": BROKEN
    + """
lower = lowering._LeanLower.lower_setitem
def only_integers(self, target, *rest):
    return (broken if "float" in str(self.typeof(target.name)) else lower)(self, target, *rest)
lowering._LeanLower.lower_setitem = only_integers
""",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_job_outlives_a_broken_override_and_its_code_is_saved(tmp_path, fault):
    command = "-c", FAULTS[fault] + JOB
    assert python(*command, NUMBA_CACHE_DIR=str(tmp_path)).split("\n") == [COMPILING, *SUMS, "True"]
    # Code from both pipelines is saved for the last fault, and then only numba's own is looked for.
    if fault != "a second signature":
        assert python(*command, NUMBA_CACHE_DIR=str(tmp_path)).split("\n") == [*SUMS, "True"]


def test_numbas_settings_file_can_keep_a_job_in_plain_python(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    users = "from arrangement import jit; print(jit.kernel(lambda x: x.bit_length())(8))"
    assert python("-c", JOB + users, cwd=tmp_path).split("\n") == [*SUMS, "False", "4"]
