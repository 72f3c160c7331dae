"""Sentences that hold the options they mention as values, for each front end to spell."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

from arrangement.runtime.terminal import printable as printable


@dataclass(frozen=True)
class Option:
    """A keyword argument, with a value to give it unless that is `...`."""

    name: str
    value: Any = ...

    def __str__(self) -> str:
        if self.value is ...:
            return self.name
        quoted = isinstance(self.value, str) and self.value.isprintable()
        if quoted and not {'"', "\\"} & set(self.value):
            return f'{self.name}="{self.value}"'
        return f"{self.name}={self.value!r}"


class Phrase(StrEnum):
    """Words for a feature that is no option, and that a front end may offer in another way."""

    OPTIMIZE = "optimize (momhist bins)"
    IN_OPTIMIZE = ", in optimize,"
    STREAM = "stream the shapes"
    USE_EXACT_EDGES = "Use exact_edges"


class Message(str):
    """Text as a Python user should read it, which also keeps the parts that it was joined from.

    >>> Message("Leave it out with ", Option("skip_rows", [14]), ".")
    'Leave it out with skip_rows=[14].'
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        nested = (part.parts if isinstance(part, Message) else [part] for part in parts)
        message.parts = tuple(part for group in nested for part in group)
        return message

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (self.spelled(str),)  # Stored as plain text, so that this class may change.

    def spelled(
        self, spell: Callable[[Option], str], phrases: Mapping[Phrase, str] | None = None
    ) -> str:
        """Return the text with a front end's own spelling of each option, and of `phrases`."""

        def text(part: str | Option) -> str:
            if isinstance(part, Option):
                return spell(part)
            return phrases.get(part, part) if phrases and isinstance(part, Phrase) else part

        return "".join(map(text, self.parts))


def subject(name: str) -> Message:
    """Return what an error is about. Plain text names an option; a `Message` stands as it is."""
    return name if isinstance(name, Message) else Message(Option(name))
