"""numba as we set it up. Importing this module imports numba, which takes a while."""

import functools
import logging
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"_nrt": False, "error_model": "numpy"}
_UNSAVED = (
    "The compiled code cannot be saved, so every run compiles it. "
    "Set NUMBA_CACHE_DIR to a writable folder with free space."
)


def register_inline(function: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **OPTIONS)(function)


def dispatcher(function: Function, announce: bool, **options: Any) -> Function:
    """Return `function` as numba compiles it on first use, cached on disk where that works."""
    # numba watches only the kernel's own file. The name selects the cache entry, so putting a
    # checksum in it makes an edit to a helper in another file count too.
    function.__qualname__ += f"_{_checksum(function.__module__):08x}"
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS, **options)(function)
    try:
        compiled._cache = _ForgivingCache(function, announce)  # noqa: SLF001 (numba has no hook)
    except (RuntimeError, OSError):
        if announce:
            compiled._cache = _NoCache()  # noqa: SLF001
    return cast(Function, compiled)


def is_saved(compiled: Any) -> bool:
    """Say whether a dispatcher's cache has any code for it."""
    cache = compiled._cache  # noqa: SLF001
    return isinstance(cache, _ForgivingCache) and cache.has_code()


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache only saves time, so a damaged one is emptied and a full disk is passed over."""

    def __init__(self, function: Callable[..., Any], announce: bool) -> None:
        super().__init__(function)
        self._announce = announce

    def has_code(self) -> bool:
        try:
            return bool(self._cache_file._load_index())  # noqa: SLF001
        except Exception:
            return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        found = None
        try:
            found = super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
        if found is None and self._announce:
            _announce("Compiling for this machine. Later runs start sooner.")
        return found

    def save_overload(self, signature: Any, code: Any) -> None:
        try:
            super().save_overload(signature, code)
        except Exception:  # Saving reads the index too, which may be past repair.
            if self._announce:
                _announce(_UNSAVED)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce(f"Compiling for this machine. {_UNSAVED}")


@functools.cache  # So that it is said once.
def _announce(message: str) -> None:
    logging.getLogger("arrangement").warning(message)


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
