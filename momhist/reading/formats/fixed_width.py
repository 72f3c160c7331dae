"""Rows that end early in a table whose columns are lined up with spaces."""

from __future__ import annotations

import re

from momhist.reading.cells.notation import VALUES, kind_of

_CELL = re.compile(r"[^ ]+")


def ends_early(line: str, model: str) -> bool:
    """Tell whether `line` is values that each stand under the same cell of a full row, `model`.

    Single spaces prove nothing: in `1 2` below `3 4 5` any of the three may be the missing one.
    """
    cells, above = list(_CELL.finditer(line)), list(_CELL.finditer(model))
    if "\t" in line + model or "  " not in line.strip() or len(cells) >= len(above):
        return False
    pairs = zip(cells, above, strict=False)
    return all(kind_of(cell[0]) in VALUES and _point(cell) == _point(own) for cell, own in pairs)


def _point(cell: re.Match[str]) -> int:
    """Return where a cell's decimal point is, or would be."""
    return cell.start() + len(cell[0].partition(".")[0])
