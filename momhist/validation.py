"""Checks on the options that the public functions share. `name` is as `subject` takes it."""

import numbers
from collections.abc import Collection
from typing import Any

import numpy as np

from momhist.errors import InputError, InputTypeError
from momhist.messages import subject


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(subject(name), f" must be one of {', '.join(allowed)}, not {value!r:.60}.")
    return value


def switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputTypeError(subject(name), f" must be True or False, not {value!r:.60}.")
    return bool(value)


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool | np.bool_) or not isinstance(value, numbers.Integral):
        raise InputTypeError(subject(name), f" must be a whole number, not {value!r:.60}.")
    if int(value) < least:
        raise InputError(subject(name), f" must be at least {least}, not {value}.")
    return int(value)


def class_letters(name: str, value: Any) -> str:
    """Return some of the letters A to E, in order and each once."""
    try:
        letters = {letter.upper() for letter in value}
    except (TypeError, AttributeError):
        raise InputTypeError(
            subject(name), f' must be letters such as "DE", not {value!r:.60}.'
        ) from None
    if not letters <= set("ABCDE"):
        raise InputError(subject(name), f" takes the class letters A to E, not {value!r:.60}.")
    return "".join(sorted(letters))
