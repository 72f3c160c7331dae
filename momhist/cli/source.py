"""The input options that every command shares."""

import difflib
import os
import re
import sys
from dataclasses import KW_ONLY, dataclass, fields, make_dataclass
from decimal import Decimal
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_origin

from cyclopts import Group, Parameter

from momhist.cli.messages import flag
from momhist.cli.output import tell
from momhist.errors import InputError
from momhist.messages import Message, Option, printable
from momhist.reading.read_options import SPECS, Options, Spec

if TYPE_CHECKING:
    from momhist.reading.survey import Survey
    from momhist.samples.column import Column

_EXAMPLES = Path(__file__).parents[1] / "examples"
_EXAMPLE_FILES = {"weber": "weber.txt", "faithful": "faithful.csv"}
_LOOKS_TYPED = re.compile(r"[-+−(\[$€£.]*\d[-+−\d\s.,;:/eETZ%$€£)\]]*")
_ROW_RANGE = re.compile(r"(-?[0-9]{1,18})?:(-?[0-9]{1,18})?")
_LOOKS_LIKE_AN_OPTION = re.compile(r"--?[A-Za-z]")

_INPUT = Group("Input", sort_key=1)
_UNCLEAR = Group("When a file can be read two ways", sort_key=9)


@dataclass(frozen=True)
class _Input:
    file: Annotated[
        tuple[str, ...],
        Parameter(
            help="A file, - for standard input, or the numbers themselves.",
            group=_INPUT,
            allow_leading_hyphen=True,
            show_default=False,
        ),
    ] = ()
    _: KW_ONLY
    example: Annotated[
        Literal["weber", "faithful"] | None,
        Parameter(help="Use a sample that comes with momhist.", group=_INPUT),
    ] = None


def _field(name: str, spec: Spec) -> tuple[str, Any, Any]:
    """Return the name, type and default with which the command takes an option of the reader."""
    parameter = Parameter(
        name=flag(Option(name)),
        help=spec.help,
        group=_INPUT if spec.is_common else _UNCLEAR,
        allow_leading_hyphen=spec.takes_hyphen,
        show_default=False,
    )
    empty = () if get_origin(spec.typed_as) is tuple else False if spec.typed_as is bool else None
    return name, Annotated[spec.typed_as, parameter], empty


if TYPE_CHECKING:
    _InputAndOptions = _Input
else:
    _fields = starmap(_field, SPECS.items())
    _InputAndOptions = make_dataclass("_", _fields, bases=(_Input,), frozen=True, kw_only=True)


@Parameter(name="*", negative=())
@dataclass(frozen=True)
class Source(_InputAndOptions):
    """Where the sample comes from. A command takes `source: Source = NO_SOURCE` first."""

    @property
    def path(self) -> Path | int | None:
        """The input's path or descriptor, which output must not overwrite; None if it is typed."""
        return _stdin_descriptor() if self._is_stdin else self._named_file

    def title(self, column: "Column | None" = None) -> str:
        """Return a printable name for the data, with the heading of the loaded `column`."""
        if self._named_file:
            origin = self.example or self._named_file.name
        else:
            origin = "standard input" if self._is_stdin else "typed values"
        heading = None if column is None else column.name
        return printable(f"{origin}: {heading}" if heading else origin, keep_invisible=True)

    def caption(self, column: "Column") -> str:
        """Return the first line of a report, by which the user can check what was read."""
        title = self.title(column)
        if column.rows is None or not (self._named_file or self._is_stdin):
            return title
        first, last = column.rows
        place = "" if column.name else f": column {column.number}"
        rows = f"row {first}" if first == last else f"rows {first} to {last}"
        return f"{title}{place}, {rows} (first {_spelled(column[0])}, last {_spelled(column[-1])})"

    def load(self) -> "Column":
        """Read the sample, and say on standard error what was skipped."""
        from momhist.reading.pipeline import read_source, read_typed

        default = "eruptions" if self.example == "faithful" else None
        options = self._options(vars(self)["column"] or default)
        if self._named_file:
            column = read_source(self._named_file, options)
        elif self._is_stdin:
            column = read_source(getattr(sys.stdin, "buffer", sys.stdin), options)
        elif not self.file:
            raise InputError("There is no data. Give a file, - for standard input, or --example.")
        elif any(map(os.path.isfile, self.file)) and not all(map(_LOOKS_TYPED.match, self.file)):
            raise InputError(f"One file is read at a time, not {len(self.file)} arguments.")
        else:
            column = read_typed(self.file, options)

        for note in column.notes:
            tell(Message(note).spelled(flag))
        if column.missing:
            tell(f"Skipped {column.missing:,} missing value{'s' * (column.missing > 1)}.")
        return column

    def survey(self) -> "Survey | None":
        """Open a table to read several of its columns; None unless it is a file or a pipe."""
        from momhist.reading.survey import Survey

        options = self._options(vars(self)["column"])
        if self._is_stdin:
            content = getattr(sys.stdin, "buffer", sys.stdin).read()
            return Survey(content.encode() if isinstance(content, str) else content, options)
        if self._named_file and self._named_file.is_fifo():  # It can be read only once.
            return Survey(self._named_file.read_bytes(), options)
        return Survey(self._named_file, options) if self._named_file else None

    def _options(self, column: str | None) -> Options:
        # Leading hyphens are let in for - and -1,5, and misspelt options come in with them.
        for word in filter(_LOOKS_LIKE_AN_OPTION.match, self.file):
            raise _unknown_option(word)
        if self.example and self.file:
            raise InputError("There are two inputs. Give a file or --example, not both.")
        given = vars(self)
        parsed = {"rows": _row_range(given["rows"]), "read_as": _pairs(given["read_as"])}
        return Options.checked(given | parsed | {"column": column})

    @property
    def _is_stdin(self) -> bool:
        return self.file == ("-",) and not self.example

    @property
    def _named_file(self) -> Path | None:
        if self.example:
            return _EXAMPLES / _EXAMPLE_FILES[self.example]
        if len(self.file) != 1 or self._is_stdin:
            return None
        # Unlike their pathlib twins, these two do not raise on a name that cannot be a path.
        name = os.path.expanduser(self.file[0])  # noqa: PTH111
        exists = os.path.exists(name)  # noqa: PTH110
        return Path(name) if exists or not _LOOKS_TYPED.fullmatch(name) else None


NO_SOURCE = Source()


def _spelled(value: object) -> str:
    """Spell a value without the zeros that the column's other values have added to it."""
    text = f"{value:f}" if isinstance(value, Decimal) else str(value)
    if isinstance(value, Decimal) and len(text := re.sub(r"(\.\d*?)0*$", r"\1", text)) > 25:
        return f"about {value:.6e}"
    return text.removesuffix(".")


def _row_range(text: str | None) -> tuple[int | None, ...] | None:
    if text is None:
        return None
    if not (ends := _ROW_RANGE.fullmatch(text.strip())):
        raise InputError(f"--rows takes FIRST:LAST, as in 5:40 or 5:, not {printable(text)}.")
    return tuple(int(end) if end else None for end in ends.groups())


def _pairs(texts: tuple[str, ...]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"--read-as takes MARK=NUMBER, as in -=0, not {printable(text)}.")
    return dict(text.rpartition("=")[::2] for text in texts)


def _unknown_option(word: str) -> InputError:
    known = [flag(Option(field.name)) for field in fields(Source)]
    near = difflib.get_close_matches(word, known, n=1, cutoff=0.8)
    near = ["--max-bins"] if word.partition("=")[0] == "--bins" else near
    advice = f"Did you mean {near[0]}?" if near else "See --help."
    return InputError(f"{printable(word)} is not an option. {advice}")


def _stdin_descriptor() -> int | None:
    try:
        return sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return None
