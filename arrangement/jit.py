"""Decorators for compiled loops, the engine's own and those that callers run over its arrays.

Compiled code allocates nothing: Python hands it every array. That lets numba drop reference
counting, which otherwise dominates loops that pass tuples of arrays to small helpers.
"""

import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

__all__ = ["inline", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def inline(function: Function) -> Function:
    """Let kernels call `function`. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile `function` on first use, release the GIL in it, and cache it on disk if possible."""
    # numba watches only the kernel's own file. The name selects the cache entry, so putting a
    # checksum in it makes an edit to a helper in another file count too.
    function.__qualname__ += f"_{_checksum(function.__module__):08x}"
    options = {"nogil": True, "no_cfunc_wrapper": True, **_OPTIONS}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable: compile in every process.
        return cast(Function, numba.njit(**options)(function))


def _checksum(module: str) -> int:
    """Return a checksum of a module and of the modules in its package that it draws on."""
    package = module.partition(".")[0] + "."
    names, pending = {module}, [module]
    while pending:
        for value in list(vars(sys.modules[pending.pop()]).values()):
            home = getattr(value, "__module__", None)
            if isinstance(home, str) and home.startswith(package) and home not in names:
                names.add(home)
                pending.append(home)
    checksum = int(numba.config.BOUNDSCHECK or 0)
    for name in sorted(names):
        source = Path(getattr(sys.modules[name], "__file__", None) or "")
        if source.is_file():
            checksum = zlib.crc32(source.read_bytes(), checksum)
    return checksum
