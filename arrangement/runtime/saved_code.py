"""Machine code on disk, in a folder that any number of processes and machines may share.

numba numbers its files and lists them in an index, so two processes that save at once can file
one's code under the other's key. Here an entry is one file, which appears whole or not at all. It
is named after its key, and opens with a hash of that key and of the code.
"""

import hashlib
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

SECONDS_KEPT = 30 * 86_400
"""Code of another source or machine may be in use, so it is deleted only when this old."""


class SavedCode(FunctionCache):  # type: ignore[misc]
    """numba's cache, with its choice of folder. `origin` stands for the source and the pipeline."""

    def __init__(self, function: Callable[..., Any], origin: str, context: Any) -> None:
        super().__init__(function)
        build = (
            origin,
            (function.__qualname__, list(function.__code__.co_positions())),  # Among namesakes.
            self._impl.locator.get_source_stamp(),  # This alone knows a notebook's cell.
            (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__),
            (numba.config.BOUNDSCHECK or 0, numba.config.OPT),
            context.codegen().magic_tuple(),  # The system, the processor and its features.
        )
        name = f"{function.__module__}.{function.__name__.strip('<>')}"
        self._cache_file = _Entries(Path(self.cache_path), name, repr(build))

    def has_code(self) -> bool:
        """Say whether there is an entry for any signature."""
        return self._cache_file.any_exists()


class _Entries:
    """The files of one function. A `key` is numba's: signature, processor, bytecode and closure."""

    def __init__(self, folder: Path, name: str, build: str) -> None:
        self._folder, self._name, self._build = folder, name, build
        self._stem = f"{name}-{_short_hash(build)}"

    def any_exists(self) -> bool:
        return any(self._folder.glob(f"{self._stem}-*.code"))

    def load(self, key: Any) -> Any:
        try:
            contents = self._path(key).read_bytes()
        except OSError:
            return None
        seal, pickled = contents[:32], contents[32:]
        if seal != self._seal(key, pickled):
            return None
        saved_key, code = pickle.loads(pickled)
        return code if saved_key == key else None  # Two types can have one name.

    def save(self, key: Any, code: Any) -> None:
        pickled, draft = dumps((key, code)), self._folder / f"{self._name}-{uuid4().hex}.draft"
        try:
            draft.write_bytes(self._seal(key, pickled) + pickled)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)
        self._delete_old()

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._stem}-*.code"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._stem}-{_short_hash(repr(key))}.code"

    def _seal(self, key: Any, pickled: bytes) -> bytes:
        return hashlib.sha256(repr((self._name, self._build, key)).encode() + pickled).digest()

    def _delete_old(self) -> None:
        for path in self._folder.glob(f"{self._name}-*"):
            with suppress(OSError):  # Another process may get there first.
                is_old = time.time() - path.stat().st_mtime > SECONDS_KEPT
                if is_old and not path.name.startswith(self._stem):
                    path.unlink()


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
