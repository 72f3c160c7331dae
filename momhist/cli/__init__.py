"""The `momhist` command: parses the arguments, runs one command, and reports how it ended."""

import atexit
import codecs
import gc
import io
import locale
import os
import signal
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

import momhist

INTERRUPTED = 130
FAILED = 2
_TIDYING_SECONDS = 0.7
_HELP_WIDTH = 100

_COMMANDS = ("analyze", "bins", "check", "modes", "plot", "explore", "precompile")
_HELP = """Every histogram of a sample, exactly.

Try `momhist analyze --example weber`, or `momhist COMMAND --help`.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default with the process's own arguments, and return its exit status."""
    try:
        if arguments is None:
            _take_over_process()
        return _run(sys.argv[1:] if arguments is None else arguments)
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


def _run(arguments: Sequence[str]) -> int:
    # Imported here so that an early Ctrl-C is as quiet as a late one.
    from cyclopts import App, CycloptsError

    from momhist.cli.messages import explain
    from momhist.cli.output import console, quiet_pipe, tell
    from momhist.errors import MomhistError

    screen = console()
    screen.width = min(screen.width, _HELP_WIDTH)
    app = App(name="momhist", help=_HELP, version=_version, console=screen)
    for place, name in enumerate(_COMMANDS):
        app.command(getattr(import_module(f"momhist.cli.{name}"), name), sort_key=place)
    try:
        with quiet_pipe():
            command, bound, _ = app.parse_args(arguments, print_error=False, exit_on_error=False)
            command(*bound.args, **bound.kwargs)
    except (MomhistError, CycloptsError, OSError, MemoryError) as error:
        tell(f"momhist: {explain(error)}")
        return FAILED
    except SystemExit as leaving:  # A closed pipe.
        return int(leaving.code or 0)
    return 0


def _version() -> str:
    return str(momhist.__version__)
