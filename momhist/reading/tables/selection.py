"""Which column, or which sheet, the user means."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.notation import Kind, kind_of
from momhist.reading.citing import listed, quoted
from momhist.reading.raw_table import RawTable, label
from momhist.reading.read_options import Options

_COLUMN, _WEIGHTS = Option("column"), Option("weights")
_INDEX_NAMES = {"", "Unnamed: 0", "__index_level_0__"}


def folded(name: str) -> str:
    """Return `name` without the differences of case, spacing and Unicode form."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", name).casefold())


def find(wanted: str | int, names: Sequence[str], origin: str, option: Option) -> int:
    """Return the index of `wanted`: a name, or failing that a number from 1, also as `#2`."""
    noun = "sheet" if option.name == "sheet" else "column"
    if isinstance(wanted, str):
        matches = [index for index, name in enumerate(names) if name == wanted] or [
            index for index, name in enumerate(names) if name and folded(name) == folded(wanted)
        ]
        if len(matches) == 1:
            return matches[0]
        if matches:
            numbers = listed([str(index + 1) for index in matches])
            raise InputError(
                f"{origin}: {noun}s {numbers} are all named {quoted(wanted)}. Give ",
                option,
                " one of these numbers.",
            )
        if re.fullmatch(r"#?[0-9]{1,9}", wanted.strip()):
            wanted = int(wanted.strip("# "))
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return wanted - 1

    choices = listed([label(names, index) for index in range(len(names))])
    if isinstance(wanted, int):
        problem = Message(f"{noun} {wanted}: ", option, f" counts from 1 to {len(names)}.")
    else:
        by_folded = {folded(name): name for name in names if name}
        near = difflib.get_close_matches(folded(wanted), by_folded, n=1)
        near = near or [name for name in by_folded if folded(wanted) in name]
        guess = f" Did you mean {quoted(by_folded[near[0]])}?" if near else ""
        problem = Message(f"{noun} {quoted(wanted)}.{guess}")
    raise InputError(f"{origin} has no ", problem, " Give ", option, f" one of: {choices}.")


def choose(
    names: Sequence[str], kinds: Sequence[Kind], origin: str, options: Options
) -> tuple[int, int | None]:
    """Return the indices of the values and of their weights."""
    weights = None
    if options.weights is not None:
        weights = find(options.weights, names, origin, _WEIGHTS)
    if options.column is not None:
        column = find(options.column, names, origin, _COLUMN)
        if column == weights:
            raise InputError(
                f"{origin}: ", _COLUMN, " and ", _WEIGHTS, " are the same column. Change one."
            )
        return column, weights

    others = [index for index in range(len(names)) if index != weights]
    if not others:
        raise InputError(f"{origin} has no column of values beside ", _WEIGHTS, ". Leave that out.")
    numbers = [index for index in others if kinds[index] is Kind.NUMBER]
    candidates = numbers or [index for index in others if kinds[index] is Kind.DATE]
    if len(candidates or others) == 1:
        return (candidates or others)[0], weights
    found = f"several columns of {'numbers' if numbers else 'dates'}"
    choices = listed([label(names, index) for index in candidates or others])
    tally = Message(" If one counts how often the other occurs, give it to ", _WEIGHTS, ".")
    raise InputError(
        f"{origin} has {found if candidates else 'no column of numbers'}. Give ",
        _COLUMN,
        f" one of: {choices}.",
        tally if len(numbers) == len(names) == 2 else "",
    )


def column_kinds(table: RawTable, options: Options) -> list[Kind]:
    """Return what each column holds in its first rows."""
    samples = map(table.sample, range(len(table.names)))
    kinds = [_column_kind(sample, options) for sample in samples]
    is_unnamed = len(kinds) > 1 and any(table.names) and table.names[0] in _INDEX_NAMES
    if is_unnamed and is_numbering(table.sample(0)):
        kinds[0] = Kind.TEXT
    return kinds


def is_numbering(cells: Sequence[str]) -> bool:
    """Tell whether `cells` number the rows, as pandas and R do in a column without a heading."""
    numbers = [cell.strip() for cell in cells]
    return any(numbers == [str(n + first) for n in range(len(numbers))] for first in (0, 1))


def _column_kind(sample: list[str], options: Options) -> Kind:
    counts = Counter(kind_of(cell, options.marks, options.flags) for cell in sample)
    # A column with bad cells still counts, or a clean one beside it would be taken in silence.
    numbers, dates = counts[Kind.NUMBER] + counts[Kind.DAMAGED], counts[Kind.DATE]
    if 3 * (numbers + dates) < counts[Kind.TEXT]:
        return Kind.TEXT
    if not numbers + dates:
        return Kind.MISSING
    return Kind.DATE if dates >= numbers else Kind.NUMBER
