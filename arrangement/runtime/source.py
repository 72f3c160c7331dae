"""A digest of all of a package's source, so that no edit can be missed by saved machine code.

Both packages import this first, so it imports what only a digest needs later.
"""

import os
import sys
from collections.abc import Iterator
from functools import cache

Stamps = dict[str, tuple[int, int]]
"""Each source file's time and size."""

_at_import: dict[str, Stamps] = {}


def watch(package: str) -> None:
    """Note the state of a package's files, as early in its import as possible."""
    if package not in _at_import:
        _at_import[package] = _stamps(package)


def digest(*packages: str) -> str | None:
    """Return None if a file has changed since the import: what runs is then not what is on disk."""
    import hashlib

    for package in packages:
        watch(package)
    try:
        whole = hashlib.sha256(b"".join(map(_digest, packages))).hexdigest()
    except OSError:
        return None
    return whole if all(_stamps(name) == _at_import[name] for name in packages) else None


@cache
def _digest(package: str) -> bytes:
    import hashlib
    from pathlib import Path

    whole, paths = hashlib.sha256(), sorted(_at_import[package])
    root = os.path.commonpath(paths) if paths else ""  # So that an installation may be moved.
    for path in paths:
        contents = hashlib.sha256(Path(path).read_bytes()).digest()
        whole.update(os.fsencode(path.removeprefix(root)) + contents)
    return whole.digest()


def _stamps(package: str) -> Stamps:
    stamps = {}
    for path in _files(sys.modules.get(package)):
        try:
            status = os.stat(path)  # noqa: PTH116 (Every import waits for this, and Path is slower.)
        except OSError:  # It was just deleted, or is a link to nothing.
            continue
        stamps[path] = status.st_mtime_ns, status.st_size
    return stamps


def _files(module: object) -> Iterator[str]:
    if archive := getattr(getattr(module, "__loader__", None), "archive", None):
        yield archive
    elif file := getattr(module, "__file__", None):
        yield file
    for root in getattr(module, "__path__", ()):
        for folder, inner, names in os.walk(root, followlinks=True):
            inner[:] = (name for name in inner if name.isidentifier() and name != "__pycache__")
            yield from (folder + os.sep + name for name in names if name.endswith(".py"))
