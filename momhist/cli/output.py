"""Where results go, and how text from a user's file is kept harmless on the way."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO, TextIO

from arrangement.runtime.drafts import draft_of, is_same_file
from arrangement.runtime.terminal import console as console
from arrangement.runtime.terminal import printable, quiet_pipe, tolerant
from arrangement.runtime.terminal import tell as tell
from momhist.errors import InputError

_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def text_output(
    path: Path | None, *, source: Path | int | None = None
) -> AbstractContextManager[TextIO]:
    """Open `path` for UTF-8 text, or standard output if it is None or `-`.

    The file appears whole when the block ends, or not at all if the block raises. `source` is
    the input's path or descriptor; that file is refused as a target under any of its names. Enter
    the block before a long job, so that a bad path is reported at once.
    """
    if path is None or str(path) == "-":
        return _standard_output(tolerant(sys.stdout))
    return _whole_file(path, source, mode="w", encoding="utf-8", errors="replace", newline="")


def binary_output(
    path: Path | None, *, source: Path | int | None = None
) -> AbstractContextManager[BinaryIO]:
    """Open `path` or standard output for bytes, with the guarantees of `text_output`."""
    if path is not None and str(path) != "-":
        return _whole_file(path, source, mode="wb")
    if sys.stdout.isatty():
        raise InputError("This output is not text, so a terminal cannot show it. Add -o FILE.")
    return _standard_output(sys.stdout.buffer)


def csv_text(text: str) -> str:
    """Return `text` as a cell that a spreadsheet will not run. Quoting is left to `csv`."""
    text = printable(text, keep_invisible=True)
    start = unicodedata.normalize("NFKC", text).lstrip()
    is_formula = start.startswith(("=", "+", "-", "@")) and not _SIGNED_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def csv_counts(counts: Iterable[int]) -> str:
    """Spell counts as `[1 2 3]`.

    Spreadsheets turn `1-2-3` and `1 2 3` into dates, `1,200` into a number and `(12)` into −12.
    """
    return f"[{' '.join(map(str, counts))}]"


@contextmanager
def _standard_output(stream: IO[Any]) -> Iterator[Any]:
    with quiet_pipe():
        yield stream


@contextmanager
def _whole_file(path: Path, source: Path | int | None, **how: Any) -> Iterator[Any]:
    try:
        path = Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises on ~draft.csv)
        if path.is_file() and source is not None and is_same_file(path, source):
            raise InputError(f"{path} is the input file. Give -o another name.")
        if path.exists() and not path.is_file():
            # A device or a named pipe must not be replaced; a folder fails to open.
            with quiet_pipe(), path.open(**how) as stream:
                yield stream
        else:
            with draft_of(Path(os.path.realpath(path))) as draft, draft.open(**how) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
    except OSError as error:
        if error.errno is None or isinstance(error, ConnectionError | TimeoutError):
            raise  # The job inside the block failed, not the file.
        raise InputError(f"Cannot write {path}: {error.strerror}. Give -o another path.") from error
