"""Recognises the types of optional libraries without importing those."""

import sys
from typing import Any


def is_a(item: Any, module: str, name: str) -> bool:
    """A library that is not imported yet cannot have made the item."""
    return isinstance(item, getattr(sys.modules.get(module), name, ()))
