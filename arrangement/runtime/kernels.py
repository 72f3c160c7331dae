"""Hot loops with one source, run as plain Python until a job is large enough to compile them.

A kernel allocates nothing: Python hands it every array. That lets numba drop reference counting,
which otherwise dominates loops that pass tuples of arrays to small helpers.

Both ways must give the same results. numba widens small integers and divides by zero quietly, so
a kernel takes `int()` of what it reads from a narrow array before it could overflow, and divides
numpy's floats rather than Python's where the divisor may be zero.
"""

import functools
import os
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

SECONDS_BEFORE_IMPORT = 0.25
"""How long one kernel may run as Python, in all, before numba is worth importing."""
SECONDS_AFTER_IMPORT = 0.02
"""The same once numba is there, and a kernel takes about this long to load from the cache."""
SECONDS_PER_ELEMENT = 3e-6
"""A guess at a call's time as Python, for each element of its largest array."""

_lock = threading.RLock()
_registrations: list[Callable[[], object]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}


def before_compiling(registration: Callable[[], object]) -> None:
    """Have a function that tells numba of something called before the next kernel is compiled."""
    _registrations.append(registration)


def inline(function: Function) -> Function:
    """Let kernels call `function`. Called from Python, it stays plain Python."""

    def register() -> None:
        from arrangement.runtime.compiler import register_inline

        register_inline(function)

    before_compiling(register)
    return function


def kernel(function: Function) -> Function:
    """Run `function` as Python while that is quick, and compiled, without the GIL, after that."""
    spent = 0.0

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        nonlocal spent
        if run in _compiled or _compiling_pays(spent, arguments):
            return (_compiled.get(run) or _compile(run, function))(*arguments)
        start = time.thread_time()  # Not the clock, or a busy machine would make small jobs large.
        try:
            with np.errstate(all="ignore"):
                return function(*arguments)
        finally:
            spent += time.thread_time() - start

    return cast(Function, run)


def is_compiled(loop: Callable[..., Any]) -> bool:
    """Say whether a kernel's next call is surely compiled, so that Ctrl-C cannot cut it short."""
    return loop in _compiled


def _compiling_pays(spent: float, arguments: tuple[Any, ...]) -> bool:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        return False
    allowed = SECONDS_AFTER_IMPORT if _compiled else SECONDS_BEFORE_IMPORT
    return spent + SECONDS_PER_ELEMENT * _largest_array(arguments) >= allowed


def _largest_array(value: object) -> int:
    if isinstance(value, tuple):
        return max(map(_largest_array, value), default=0)
    return value.size if isinstance(value, np.ndarray) else 0


def _compile(loop: Callable[..., Any], function: Callable[..., Any]) -> Callable[..., Any]:
    from arrangement.runtime.compiler import dispatcher

    with _lock:
        while _registrations:
            _registrations[-1]()
            _registrations.pop()  # Only now, so that Ctrl-C cannot lose one.
        if loop not in _compiled:
            _compiled[loop] = dispatcher(function, announce=True)
    return _compiled[loop]
