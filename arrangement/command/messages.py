"""What the command says on standard error, in the command's own terms."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from arrangement.errors import ArrangementError, ArrangementWarning
from arrangement.runtime.terminal import tell

# Whole phrases, so that the name of a column or a file is not taken for one.
_PHRASES = {
    "Use to_crs() first,": "Add --crs,",
    'fill="structure" keeps': "--fill structure keeps",
    "keep_geom_type=False keeps them, and True gives": (
        "--no-keep-geom-type keeps them, and --keep-geom-type gives"
    ),
    ". A single ring goes in a list too": ".",
    "clean_coverage mends": "`arrangement clean` mends",
}


class CommandError(ArrangementError):
    """A file or a flag cannot be used. The message gives a way out."""


def choices(names: Iterable[object]) -> str:
    return ", ".join(map(repr, names)) or "none"


def counted(count: int, noun: str = "row") -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def with_flags(message: str) -> str:
    for phrase, spelling in _PHRASES.items():
        message = message.replace(phrase, spelling)
    return message


def explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "The memory ran out. With --scheduler, a job on GeoParquet files goes by parts."
    return with_flags(str(error))


@contextmanager
def told_warnings() -> Iterator[list[ArrangementWarning]]:
    """Tell each warning once, as it comes, and collect the engine's."""
    caught: list[ArrangementWarning] = []
    told: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, ArrangementWarning):
            caught.append(message)
        if (text := with_flags(str(message))) not in told:
            told.add(text)
            tell(text)

    with warnings.catch_warnings():
        warnings.simplefilter("always", ArrangementWarning)
        warnings.showwarning = show
        yield caught
