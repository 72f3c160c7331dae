"""The `momhist` command: parses the arguments, runs one command, and reports how it ended."""

from collections.abc import Sequence
from importlib import import_module

from arrangement.runtime.process import Program, run_program

_COMMANDS = ("look", "analyze", "bins", "check", "modes", "plot", "explore", "precompile")
_HELP = """Every histogram of a sample, exactly.

Try `momhist look --example faithful`, or `momhist COMMAND --help`.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default with the process's own arguments, and return its exit status."""
    return run_program(_program, arguments)


def _program() -> Program:
    from momhist.cli.messages import explain
    from momhist.errors import MomhistError

    commands = [getattr(import_module(f"momhist.cli.{name}"), name) for name in _COMMANDS]
    return Program("momhist", _HELP, commands, MomhistError, explain)
