"""Runs a command: parses its arguments, handles Ctrl-C, and reports how it ended."""

import atexit
import codecs
import gc
import io
import locale
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

INTERRUPTED = 130
FAILED = 2
_TIDYING_SECONDS = 0.7
_HELP_WIDTH = 100


class Program(NamedTuple):
    name: str
    help: str
    commands: Sequence[Callable[..., object]]
    error: type[Exception]
    """The base of the errors that it raises on purpose."""
    explain: Callable[[Exception], str]
    """Words one of those, or a MemoryError."""


def run_program(load: Callable[[], Program], arguments: Sequence[str] | None) -> int:
    """Return the exit status. `load` does the imports, so that an early Ctrl-C is quiet too."""
    try:
        if arguments is None:
            _take_over_process()
        return _run(load(), sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        if arguments is None:
            os._exit(INTERRUPTED)  # Files are tidied by now; a normal exit would wait for threads.
        return INTERRUPTED


def _take_over_process() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _unraisable
    # Imports make many lasting objects. Scanning them, at exit above all, is much of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Python writes UTF-8 even in the C locale, whose terminal may not show it.
    if codecs.lookup(locale.getencoding()).name == "ascii" and "PYTHONIOENCODING" not in os.environ:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="ascii", errors="backslashreplace")


def _interrupt(*_: object) -> None:
    """Unwind, but leave soon even if that hangs or a library swallows the exception."""
    deadline = threading.Timer(_TIDYING_SECONDS, os._exit, [INTERRUPTED])
    deadline.daemon = True
    deadline.start()
    raise KeyboardInterrupt


def _unraisable(failure: "sys.UnraisableHookArgs") -> None:
    if failure.exc_type is not KeyboardInterrupt:  # As in a callback from the compiler.
        sys.__unraisablehook__(failure)


def _run(program: Program, arguments: Sequence[str]) -> int:
    from cyclopts import App, CycloptsError

    from arrangement.runtime.terminal import console, quiet_pipe, tell

    screen = console()
    screen.width = min(screen.width, _HELP_WIDTH)
    app = App(name=program.name, help=program.help, version=_version, console=screen)
    for order, command in enumerate(program.commands):
        app.command(command, sort_key=order)
    try:
        with quiet_pipe():
            command, bound, _ = app.parse_args(arguments, print_error=False, exit_on_error=False)
            command(*bound.args, **bound.kwargs)
        return 0
    except SystemExit as leaving:  # A closed pipe.
        return int(leaving.code or 0)
    except (program.error, MemoryError) as error:
        message = program.explain(error)
    except CycloptsError as error:
        message = f"{error} See --help."
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}".rstrip(".") + "."
    tell(f"{program.name}: {message}")
    return FAILED


def _version() -> str:
    from importlib.metadata import version

    return version("momhist")
