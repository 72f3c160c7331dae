"""numba as we set it up. Importing this module imports numba, which takes a while.

Our overrides of numba and our cache reach into its private parts, and only save time. Where one
cannot be imported or fails, the work goes on without it.
"""

import functools
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from arrangement.runtime.source import digest

Function = TypeVar("Function", bound=Callable[..., Any])
Signature = tuple[Any, ...]

OPTIONS = {"_nrt": False, "error_model": "numpy"}
_UNSAVED = (
    "The compiled code cannot be saved, so every run compiles it. "
    "Set NUMBA_CACHE_DIR to a writable folder with free space."
)
_CHANGED = "The package changed after its import, so nothing is saved until Python is restarted."
_log = logging.getLogger("arrangement")


@functools.cache
def _has_overrides() -> bool:
    try:
        from arrangement.runtime import lowering, references  # noqa: F401
    except Exception:
        _log.info("Our overrides do not fit this numba, so compiling takes longer.", exc_info=True)
        return False
    return True


def is_disabled() -> bool:
    """Say whether numba's settings, from its file or the environment, ask for plain Python."""
    return bool(numba.config.DISABLE_JIT)


def register_function(function: Callable[..., Any], inlined: bool) -> None:
    """Let compiled code call a function, through numba's own pipeline."""
    register_jitable(forceinline=inlined, **OPTIONS)(function)


def register_helper(function: Callable[..., Any], inlined: bool) -> None:
    """The same, through either pipeline."""
    register_function(function, inlined)
    if _has_overrides():
        from arrangement.runtime import lowering

        lowering.HELPERS[function] = inlined


def register_reference(kind: type) -> None:
    if _has_overrides():
        from arrangement.runtime import references

        references.register_reference(kind)


def users_dispatcher(function: Function) -> Function:
    """Return `function` as numba compiles it on first use, cached on disk where that works."""
    if is_disabled():
        return function
    return cast(Function, _dispatcher(function, _label(function), announce=False))


class Kernel:
    """One of our kernels as machine code: by our lean pipeline, or failing that by numba's own.

    `dispatcher` runs it. For arguments of new types, that hands the compiling to `in_thread`.
    """

    def __init__(self, function: Callable[..., Any], in_thread: Callable[[Any], Any]) -> None:
        source, self._in_thread = _label(function), in_thread
        self._plain, self._lean = _dispatcher(function, source, announce=True), None
        # Plain code was saved only because the lean pipeline failed, as it would again.
        if _has_overrides() and not _is_saved(self._plain):
            from arrangement.runtime.lowering import LeanCompiler

            self._lean = _dispatcher(function, source, announce=True, pipeline_class=LeanCompiler)
        self._entry_points: dict[Signature, Any] = {}
        self.dispatcher = self._plain if self._lean is None else self._lean
        self.dispatcher.compile = self._for_new_types

    @property
    def is_saved(self) -> bool:
        return _is_saved(self.dispatcher)

    @property
    def is_lean(self) -> bool:
        return self._lean is not None

    def compile_for(self, arguments: tuple[Any, ...]) -> None:
        self._compile(tuple(map(numba.typeof, arguments)))

    def _for_new_types(self, signature: Signature) -> Any:
        if signature not in self._entry_points:
            self._in_thread(functools.partial(self._compile, signature))
        return self._entry_points[signature]

    def _compile(self, signature: Signature) -> None:
        compile_with = type(self._plain).compile
        if self._lean is not None:
            try:
                self._entry_points[signature] = compile_with(self._lean, signature)
                return
            except Exception:
                _log.info("numba's own pipeline takes over %s.", self._plain, exc_info=True)
                self._lean = None
        self._entry_points[signature] = compile_with(self._plain, tuple(map(_by_value, signature)))


def _by_value(kind: Any) -> Any:
    if not _has_overrides():
        return kind
    from arrangement.runtime.references import by_value

    return by_value(kind)


def _label(function: Callable[..., Any]) -> str | None:
    """Return the digest of our source and a function's, and put it in the machine code's name.

    A process finds code by its name, and may load two versions of one function.
    """
    spec = function.__globals__.get("__spec__")  # Run with -m, a module is named __main__.
    package = (spec.name if spec else str(function.__module__)).partition(".")[0]
    source = digest(*sorted({"arrangement", package}))
    function.__qualname__ += f"_{source!s:.16}"
    return source


def _dispatcher(
    function: Callable[..., Any], source: str | None, announce: bool, **options: Any
) -> Any:
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS, **options)(function)
    saved = None
    if source is not None:
        with suppress(Exception):  # Most likely, no folder is writable.
            from arrangement.runtime.saved_code import SavedCode

            saved = SavedCode(function, repr((source, options)), compiled.targetctx)
    cache = _ForgivingCache(saved, announce, _UNSAVED if source else _CHANGED)
    compiled._cache = cache  # noqa: SLF001 (numba has no hook)
    return compiled


def _is_saved(dispatcher: Any) -> bool:
    saved = dispatcher._cache.saved  # noqa: SLF001
    return saved is not None and bool(saved.has_code())


class _ForgivingCache:
    """A cache only saves time, so a failure to load or to save is passed over."""

    def __init__(self, saved: Any, announce: bool, why_unsaved: str) -> None:
        self.saved, self._announce = saved, _announce if announce else lambda message: None
        self.cache_path, self._why_unsaved = saved and saved.cache_path, why_unsaved

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self.saved is None:
            return self._announce(f"Compiling for this machine. {self._why_unsaved}")
        with suppress(Exception):  # Unpickling can raise anything.
            if (found := self.saved.load_overload(signature, context)) is not None:
                return found
        return self._announce("Compiling for this machine. Later runs start sooner.")

    def save_overload(self, signature: Any, code: Any) -> None:
        try:
            if self.saved is not None:
                self.saved.save_overload(signature, code)
        except Exception:
            self._announce(_UNSAVED)

    def flush(self) -> None:
        if self.saved is not None:
            self.saved.flush()


@functools.cache  # So that it is said once.
def _announce(message: str) -> None:
    _log.warning(message)
