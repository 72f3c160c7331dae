"""Warnings, placed at the line of the user's own code."""

import inspect
import warnings
from collections.abc import Callable
from contextvars import ContextVar

SINK: ContextVar[Callable[[Warning], None] | None] = ContextVar("sink", default=None)
"""Where this thread's warnings go instead, such as from a worker to its client."""


def warn(warning: Warning) -> None:
    """Give a warning at the line that called into the package which gives it."""
    if sink := SINK.get():
        sink(warning)
        return
    frame, level = inspect.currentframe(), 2
    frame = frame and frame.f_back
    package = frame.f_globals["__name__"].partition(".")[0] + "." if frame else ""
    while frame and frame.f_globals.get("__name__", "").startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
