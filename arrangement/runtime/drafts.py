"""Files that appear whole or not at all, and never in the place of an input."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def is_same_file(path: Path, source: Path | int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.stat(source))  # noqa: PTH116
    except (OSError, ValueError):  # The reader will say what is wrong with the input.
        return False


@contextmanager
def draft_of(target: Path) -> Iterator[Path]:
    """Yield a path beside `target` that takes its place, in one step, if the block succeeds."""
    draft = target.with_name(f".momhist-{os.urandom(6).hex()}.part")
    try:
        draft.touch(exist_ok=False)
        if target.exists():
            target.open("ab").close()  # Renaming would ignore that the file is read-only.
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        yield draft
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
