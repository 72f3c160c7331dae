"""Makes it safe to fork at any moment.

A child has only the thread that forked, so a lock that another one held would never be released.
A fork therefore waits until we are not importing a module, nor loading or compiling a kernel.
"""

# Hooks run in the reverse order of their imports. These two take locks, so must follow our wait.
import concurrent.futures.thread  # noqa: F401
import logging  # noqa: F401
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from operator import attrgetter
from types import FrameType
from typing import Any

compiler_lock = threading.RLock()
"""Held by whoever imports numba, or loads or compiles a kernel."""

# Users' own loops compile under these alone, and any thread may free an object of LLVM's.
_NUMBAS_LOCKS = {
    "numba.core.compiler_lock": "global_compiler_lock._lock",
    "llvmlite.binding.ffi": "lib._lock._lock",
}
_PACKAGES = ("arrangement", "momhist")
_held: list[Any] = []


def _wait() -> None:
    _take_locks()
    while _is_another_thread_importing():
        _release_locks()  # It may need them.
        with suppress(KeyboardInterrupt):
            time.sleep(0.01)
        _take_locks()


def _is_another_thread_importing() -> bool:
    frames = sys._current_frames()  # noqa: SLF001 (documented)
    del frames[threading.get_ident()]
    return any(map(_imports_for_us, frames.values()))


def _imports_for_us(frame: FrameType | None) -> bool:
    """We import on first use, so the user cannot know when a module's lock is held."""
    is_importing = False
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if is_importing and module.partition(".")[0] in (*_PACKAGES, "lazy_loader"):
            return True
        is_importing |= module == "importlib._bootstrap"
        frame = frame.f_back
    return False


def _locks() -> Iterator[Any]:
    yield compiler_lock
    for module, path in _NUMBAS_LOCKS.items():
        with suppress(KeyError, AttributeError):
            yield attrgetter(path)(sys.modules[module])


def _take_locks() -> None:
    for lock in _locks():
        taken: list[bool] = []
        while not taken:
            # Python would drop the interrupt and fork anyway. None can come within `extend`.
            with suppress(KeyboardInterrupt):
                taken.extend(map(lock.acquire, [True]))
        _held.append(lock)


def _release_locks() -> None:
    locks = _held[::-1]
    _held.clear()
    for lock in locks:
        lock.release()


def _renew_cached_properties() -> None:
    """Python 3.11 locks such a property for all instances, even while it waits for a kernel."""
    for name, module in list(sys.modules.items()):
        if module and name.partition(".")[0] in _PACKAGES:
            for kind in (value for value in vars(module).values() if isinstance(value, type)):
                for member in vars(kind).values():
                    if isinstance(member, cached_property):
                        vars(member)["lock"] = threading.RLock()


@cache  # Once, even if the package is reloaded.
def install() -> None:
    if not hasattr(os, "register_at_fork"):
        return
    os.register_at_fork(before=_wait, after_in_parent=_release_locks, after_in_child=_release_locks)
    if sys.version_info < (3, 12):
        os.register_at_fork(after_in_child=_renew_cached_properties)
