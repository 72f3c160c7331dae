"""What the commands print, and how text from a user's file is kept harmless on the way."""

from __future__ import annotations

import codecs
import errno
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.console import Console

_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
_ASCII_SPELLINGS = {"−": "-", "–": "-", "—": "-", "…": "...", "×": "x", "·": "*", "≤": "<="}
_ASCII_SPELLINGS |= {"≥": ">=", "≈": "~", "±": "+/-", "’": "'", "“": '"', "”": '"', "→": "->"}


def printable(text: str, *, keep_invisible: bool = False) -> str:
    """Return one line that shows `text`, with what a terminal would obey or hide spelt out.

    An error must show the no-break space or the joiner that spoils a cell. A title is better
    with them as they are: `keep_invisible` spells out only what would be obeyed.
    """

    def stays(char: str) -> bool:
        return char.isprintable() or (
            keep_invisible
            and unicodedata.category(char) not in {"Cc", "Cs", "Zl", "Zp"}
            and unicodedata.bidirectional(char) not in _DIRECTION_CONTROLS
        )

    if text.isprintable():
        return text
    return "".join(char if stays(char) else ascii(char)[1:-1] for char in text)


@contextmanager
def quiet_pipe() -> Iterator[None]:
    """Exit with status 0 and no message if the reader of standard output leaves, as `head` does."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        _discard_standard_output()
        raise SystemExit(0) from None


def console(stream: TextIO | None = None) -> Console:
    """Return a console on `stream` (standard output by default) that prints strings as they are.

    Markup and emoji codes are off, so style with `rich.text.Text`. A table's columns need
    `overflow="fold"`, or a narrow terminal cuts digits off.
    """
    from rich.console import Console

    class PipeConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError  # For `quiet_pipe`: rich itself would exit with status 1.

    file = tolerant(stream or sys.stdout)
    # A file or a pipe has no edge to wrap at, whatever terminal the command was started from.
    width = None if file.isatty() or "COLUMNS" in os.environ else 200
    return PipeConsole(file=file, width=width, markup=False, emoji=False, highlight=False)


def tell(message: str) -> None:
    """Print a note or an error on standard error, unwrapped so that it can be searched."""
    lines = (printable(line, keep_invisible=True) for line in message.split("\n"))
    print(*lines, sep="\n", file=tolerant(sys.stderr))


def _is_closed_pipe(error: OSError) -> bool:
    # On Windows a write may fail with EINVAL instead. So does opening a bad name, which it gives.
    is_invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid)


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    chars = error.object[error.start : error.end]
    return "".join(_ASCII_SPELLINGS.get(char, ascii(char)[1:-1]) for char in chars), error.end


def tolerant(stream: TextIO) -> TextIO:
    """Make `stream` spell out the characters that its encoding lacks, instead of failing."""
    codecs.register_error("momhist.ascii", _spell_in_ascii)
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="momhist.ascii")
    return stream


def _discard_standard_output() -> None:
    # Python flushes standard output again as it exits, and would report the same failure.
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
