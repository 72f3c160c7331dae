"""After `precompile`, no job finds a kernel that is still to be compiled."""

import math
import os
import pkgutil
from importlib import import_module

import pytest

import arrangement
import momhist
from arrangement.runtime import kernels
from tests.momhist.cli.running import run


@pytest.mark.skipif("NUMBA_DISABLE_JIT" in os.environ, reason="nothing is compiled")
def test_the_command_compiles_every_kernel_of_both_packages(monkeypatch):
    for package in (arrangement, momhist):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    monkeypatch.setattr(kernels, "_compiled", {})
    monkeypatch.setattr(kernels, "SECONDS_BEFORE_IMPORT", math.inf)
    assert run("precompile").status == 0
    ours = [loop for loop in kernels._accounts if not loop.__module__.startswith("tests.")]
    assert [loop.__qualname__ for loop in ours if not kernels.is_compiled(loop)] == []
    # numba's own pipeline would take over in silence, and hide a fault in ours.
    assert [loop.__qualname__ for loop in ours if not kernels._accounts[loop].code.is_lean] == []
    assert math.isinf(kernels.SECONDS_BEFORE_IMPORT)
