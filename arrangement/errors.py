"""The errors that the engine raises on purpose, and its warning."""

from collections.abc import Callable, Sequence


class ArrangementError(Exception):
    """The base of every error that `arrangement` defines."""


class GeometryError(ArrangementError, ValueError):
    """A number, point, line, region or polygon has a value that cannot be used."""


class GeometryTypeError(ArrangementError, TypeError):
    """Something given as a number, point, line or polygon is of another type."""


class EmptyRegionError(GeometryError):
    """The half-planes have no interior point in common."""


class CapacityError(ArrangementError, ValueError):
    """The arrangement would not fit in memory or in 32-bit indices."""


class StaleViewError(ArrangementError, RuntimeError):
    """A face, edge or vertex was used after its arrangement was changed."""


class InvariantError(ArrangementError, AssertionError):
    """`validate` found the structure broken."""


class ArrangementWarning(UserWarning):
    """The result may not be what was meant: a tolerance made an input collapse, for one."""


def named(name: Callable[[int], str], inputs: Sequence[int], most: int = 20) -> str:
    """Return the first few of some inputs by name, for a message."""
    return ", ".join(map(name, inputs[:most])) + f" and {len(inputs) - most:,} more" * (
        len(inputs) > most
    )
