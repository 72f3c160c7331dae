"""From a path or an open file to its content, unpacked and within the size limit."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from momhist.errors import InputError, InputTypeError, LimitError
from momhist.messages import Option, printable
from momhist.reading import limits

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    rb"BZh\d1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
# The formats of statistical programs, each with Python that loads it as a data frame.
_STATISTICAL = {
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": ("a Stata", "pandas.read_stata(path)"),
    rb"\$FL[23]@\(#\)": ("an SPSS", "pandas.read_spss(path)"),
    rb"\x00{12}\xc2\xea\x81\x60": ("a SAS", 'pandas.read_sas(path, format="sas7bdat")'),
    rb"HEADER RECORD\*{7}LIB": ("a SAS transport", 'pandas.read_sas(path, format="xport")'),
    rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]": ("an R data", "pyreadr.read_r(path).popitem()[1]"),
}


def content_of(source: Any) -> tuple[bytes | str, str]:
    """Return what `source` holds, and its name for messages."""
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputTypeError(f"Give a path or an open file, not {type(source).__name__}.")
    name = os.fsdecode(source) if is_path else getattr(source, "name", None)
    name = "standard input" if name == "<stdin>" else name
    origin = printable(name) if isinstance(name, str) else "the input"
    try:
        content = _read_path(Path(str(name)), origin) if is_path else _read_all(source, origin)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        raise InputError(f"{origin} is not {error.encoding} text. Open it in binary.") from error
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {origin}: {cause}. Check the path.") from error
    return (content if isinstance(content, str) else _unpacked(content, origin)), origin


def refuse_statistical_format(content: bytes, origin: str) -> None:
    for magic, (name, loading) in _STATISTICAL.items():
        if re.match(magic, content):
            raise InputError(
                f"{origin} is {name} file. Export it as CSV, from that program or in Python with "
                f'{loading}.to_csv("data.csv", index=False).'
            )


def check_size(size: int, origin: str) -> None:
    if size > limits.FILE_BYTES:
        raise LimitError(
            f"{origin} is past the limit of {limits.FILE_BYTES:,} bytes, packed or unpacked. "
            "Save only the column that you need, or a frequency table for ",
            Option("weights"),
            ".",
        )


def _read_path(path: Path, origin: str) -> bytes | str:
    with path.expanduser().open("rb") as stream:
        check_size(os.fstat(stream.fileno()).st_size, origin)
        return _read_all(stream, origin)


def _read_all(stream: Any, origin: str) -> bytes | str:
    pieces, size = [], 0
    while piece := stream.read(2**22):
        size += len(piece)
        check_size(size, origin)
        pieces.append(piece)
    return "".join(pieces) if pieces and isinstance(pieces[0], str) else b"".join(pieces)


def _unpacked(content: bytes, origin: str) -> bytes | str:
    for magic, unpacker in _UNPACKERS.items():
        if re.match(magic, content):
            try:
                with unpacker(io.BytesIO(content)) as stream:
                    return _read_all(stream, origin)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{origin} is damaged: {error}. Get a new copy.") from error
    return content
