"""Pickles that say which format they are in."""

from dataclasses import fields
from typing import Any

from momhist.errors import InputError

FORMAT = 4
"""Format 2 added fields, with defaults, for a range and for weights that are not whole. Format 3
holds an optimum's edges in place of its origin and width, and says if a sample is condensed.
Format 4 added fields, with defaults, for a time zone and for open classes."""


class Stored:
    """Pickles a dataclass as its fields and a version. What it has cached is left out.

    Users keep these pickles: renaming a subclass, its module or a field needs a migration.
    """

    def __getstate__(self) -> dict[str, Any]:
        names = (field.name for field in fields(self))  # type: ignore[arg-type]
        return {"version": FORMAT, **{name: getattr(self, name) for name in names}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        version = state.pop("version")
        if version > FORMAT:
            raise InputError(f"This pickle has format {version}. Upgrade momhist to open it.")
        vars(self).update(state)
