"""Prints a table as Markdown."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike


def print_table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is made."""
    print("|", " | ".join(titles), "|")
    print("|---|" + "--:|" * (len(titles) - 1))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def mean_and_error(values: ArrayLike, form: str) -> str:
    """Spell a mean and its standard error."""
    values = np.asarray(values, dtype=np.float64)
    return f"{values.mean():{form}} ± {values.std(ddof=1) / np.sqrt(len(values)):{form}}"
