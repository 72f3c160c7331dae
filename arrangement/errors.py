"""The errors that the engine raises on purpose, and its warning."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any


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
    """The result may not be what was meant: a tolerance made an input collapse, for one.

    An input is listed by its position, or where there are two layers as ("left", position) or
    ("right", position).

    Args:
        message: What happened. It names only the first few inputs.
        lost: Every input of which nothing is left.
        changed: Every other input that was cut in parts, or lost a part or half its area.

    Attributes:
        lost: As given.
        changed: As given.

    Examples:
        >>> import warnings
        >>> from arrangement import Overlay
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     layer = Overlay([[(0, 0), (9, 0), (4, 0.1)]], tolerance=0.5)
        >>> caught[0].message.lost
        (0,)
    """

    lost: tuple[Any, ...]
    changed: tuple[Any, ...]

    def __init__(
        self, message: object = "", lost: Iterable[Any] = (), changed: Iterable[Any] = ()
    ) -> None:
        super().__init__(message)
        self.lost, self.changed = tuple(lost), tuple(changed)


def named(name: Callable[[int], str], inputs: Sequence[int], most: int = 20) -> str:
    """Return the first few of some inputs by name, for a message."""
    return ", ".join(map(name, inputs[:most])) + f" and {len(inputs) - most:,} more" * (
        len(inputs) > most
    )
