"""What the command says on standard error, in the command's own terms."""

import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from momhist.cli.output import tell
from momhist.errors import MomhistWarning
from momhist.messages import Message, Option, Phrase

_PHRASES = {
    Phrase.OPTIMIZE: "momhist bins",
    Phrase.IN_OPTIMIZE: "",
    Phrase.STREAM: "add --stream",
    Phrase.USE_EXACT_EDGES: "Read exact_edges in --format json",
}
_REPEATED_FLAGS = {"skip_rows": "--skip-row", "flags": "--flag"}


def flag(option: Option) -> str:
    """Spell an option as the command takes it."""
    name = _REPEATED_FLAGS.get(option.name, "--" + option.name.replace("_", "-"))
    if option.value is ... or option.value is True:
        return name
    if option.name == "read_as":
        return " ".join(f"{name} {_in_quotes(f'{a}={b}')}" for a, b in option.value.items())
    values = option.value if isinstance(option.value, list) else [option.value]
    spell = _in_quotes if option.name == "missing" else _argument
    return " ".join(f"{name} {spell(value)}" for value in values)


def _in_quotes(text: str) -> str:
    """Quote for a shell: in double quotes where those are enough, since Windows knows no others."""
    return f'"{text}"' if set(text).isdisjoint('"$`\\!') else shlex.quote(text)


def _argument(value: object) -> str:
    if isinstance(value, tuple):
        return ":".join("" if end is None else str(end) for end in value)
    text = "none" if value is None else str(value)
    return text if shlex.quote(text) == text else _in_quotes(text)


def with_flags(message: str, phrases: Mapping[Phrase, str] | None = None) -> str:
    """Spell a message of the library for the command. `phrases` are one command's own words."""
    if not isinstance(message, Message):
        return message
    return message.spelled(flag, {**_PHRASES, **(phrases or {})})


@contextmanager
def told_warnings() -> Iterator[None]:
    """Tell the library's warnings as they come, but for those that repeat a result's notes."""
    from momhist.optima.warning import HiddenDetailWarning

    def show(message: Warning | str, *_: object, **__: object) -> None:
        tell(with_flags(message.args[0]) if isinstance(message, MomhistWarning) else str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", MomhistWarning)
        warnings.simplefilter("ignore", HiddenDetailWarning)
        warnings.showwarning = show
        yield


def explain(error: Exception) -> str:
    """Return the one message that stands for an error."""
    if isinstance(error, MemoryError):
        return "The memory ran out. Lower --max-bins, or round the data."
    return with_flags(error.args[0])
