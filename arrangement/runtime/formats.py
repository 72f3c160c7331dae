"""The versions of pickles."""

from typing import Any

from arrangement.errors import GeometryError


def stored(state: dict[str, Any], latest: int = 1) -> dict[str, Any]:
    """Return a pickle's state, unless a later release wrote it."""
    if state["version"] > latest:
        raise GeometryError(f"this pickle has format {state['version']}. Upgrade momhist.")
    return state
