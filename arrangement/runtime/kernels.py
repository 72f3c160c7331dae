"""Hot loops with one source, run as plain Python until a job is large enough to compile them.

A kernel allocates nothing: Python hands it every array. That lets numba drop reference counting,
which otherwise dominates loops that pass tuples of arrays to small helpers.

Both ways must give the same results. numba widens small integers and divides by zero quietly, so
a kernel takes `int()` of what it reads from a narrow array before it could overflow, and divides
numpy's floats rather than Python's where the divisor may be zero. And no index that
it computes may be negative.
"""

import dis
import functools
import gc
import inspect
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numpy as np

from arrangement.runtime.forking import compiler_lock

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")
Kind = TypeVar("Kind", bound=type)

SECONDS_BEFORE_IMPORT = 0.25
"""How long one kernel may run as Python, in all, before numba is worth importing."""
SECONDS_AFTER_IMPORT = 0.02
"""The same once numba is there, and a kernel takes about this long to load from the cache."""
SECONDS_PER_ELEMENT = 3e-6
"""A guess at a call's time as Python, for each element of its largest array."""
INSTRUCTIONS_PER_IMPORT = 600
"""How much bytecode numba compiles in the time that it takes to import."""

_accounts: dict[Callable[..., Any], "_Account"] = {}
_registrations: list[Callable[[], object]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}


def before_compiling(registration: Callable[[], object]) -> None:
    """Have a function that tells numba of something called before the next kernel is compiled."""
    _registrations.append(registration)


def inline(function: Function) -> Function:
    """Let kernels call `function`. Called from Python, it stays plain Python."""
    return _helper(function, inlined=True)


def subroutine(function: Function) -> Function:
    """The same, but compiled once and not into each caller: for what is long and seldom run."""
    return _helper(function, inlined=False)


def _helper(function: Function, inlined: bool) -> Function:
    def register() -> None:
        from arrangement.runtime.compiler import register_helper

        register_helper(function, inlined)

    before_compiling(register)
    return function


def by_reference(kind: Kind) -> Kind:
    """Let kernels pass a named tuple on by its address. They can then only read its fields."""

    def register() -> None:
        from arrangement.runtime.compiler import register_reference

        register_reference(kind)

    before_compiling(register)
    return kind


def kernel(function: Function) -> Function:
    """Run `function` as Python while that is quick, and compiled, without the GIL, after that."""
    account = _Account(function)

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        if run in _compiled:
            return _compiled[run](*arguments)
        if account.compiling_pays(arguments):
            _compiled[run] = _in_thread(functools.partial(account.compile, arguments))
            return _compiled[run](*arguments)
        start = time.thread_time()  # Not the clock, or a busy machine would make small jobs large.
        try:
            with np.errstate(all="ignore"):
                return function(*arguments)
        finally:
            account.spent += time.thread_time() - start

    _accounts[run] = account
    return cast(Function, run)


def is_compiled(loop: Callable[..., Any]) -> bool:
    """Say whether a kernel's next call is surely compiled, so that Ctrl-C cannot cut it short."""
    return loop in _compiled


def foresee(loop: Callable[..., Any], seconds: float) -> None:
    """Tell a kernel, before a call, how long the rest of its job would take as Python."""
    _accounts[loop].ahead = seconds


@contextmanager
def compiling_at_once() -> Iterator[None]:
    """Meanwhile, have every kernel compile at its first call."""
    global SECONDS_BEFORE_IMPORT, SECONDS_AFTER_IMPORT
    before = SECONDS_BEFORE_IMPORT, SECONDS_AFTER_IMPORT
    SECONDS_BEFORE_IMPORT = SECONDS_AFTER_IMPORT = 0
    try:
        yield
    finally:
        SECONDS_BEFORE_IMPORT, SECONDS_AFTER_IMPORT = before


class _Account:
    """Weighs a kernel's time as Python against that of loading it, or else of compiling it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self.spent, self.ahead = function, 0.0, 0.0
        self.code: Any = None
        self._has_looked, self._imports = False, 0.0

    def compiling_pays(self, arguments: tuple[Any, ...]) -> bool:
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return False
        seconds = self.spent + (self.ahead or SECONDS_PER_ELEMENT * _largest_array(arguments))
        if seconds < (SECONDS_AFTER_IMPORT if _compiled else SECONDS_BEFORE_IMPORT):
            return False
        if not self._has_looked:
            _in_thread(self._look_in_cache)
        return self.code is not None and seconds >= self._imports * SECONDS_BEFORE_IMPORT

    def _look_in_cache(self) -> None:
        from arrangement.runtime import compiler

        if not self._has_looked and not compiler.is_disabled():
            code = compiler.Kernel(self._function, _in_thread)
            if not code.is_saved:
                self._imports = 0.5 + _instructions(self._function) / INSTRUCTIONS_PER_IMPORT
            self.code = code
        self._has_looked = True

    def compile(self, arguments: tuple[Any, ...]) -> Any:
        while _registrations:
            _registrations.pop()()
        self.code.compile_for(arguments)
        return self.code.dispatcher


def _largest_array(value: object) -> int:
    if isinstance(value, tuple):
        return max(map(_largest_array, value), default=0)
    return value.size if isinstance(value, np.ndarray) else 0


def _instructions(function: Callable[..., Any]) -> int:
    """Return the length of a function's bytecode, and of that of the functions which it calls."""
    found, pending = {function}, [function]
    while pending:
        caller = pending.pop()
        callees = map(caller.__globals__.get, caller.__code__.co_names)
        pending += (new := {callee for callee in callees if inspect.isfunction(callee)} - found)
        found |= new
    return sum(len(list(dis.get_instructions(each))) for each in found)


def _in_thread(work: Callable[[], Result]) -> Result:
    """Keep Ctrl-C out of numba and LLVM, which can swallow it or crash. It stops only the wait."""
    outcome: Future[Result] = Future()

    def attend() -> None:
        with compiler_lock:
            collects = gc.isenabled()
            gc.disable()  # Collecting would take an eighth of the time, and find little.
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            finally:
                if collects:
                    gc.enable()

    try:
        threading.Thread(target=attend, name="arrangement's compiler", daemon=False).start()
    except RuntimeError:  # Python is shutting down, or can have no more threads.
        attend()
    return outcome.result()
