"""The `arrangement` command: the jobs on layers, from files to a file."""

from collections.abc import Sequence

from arrangement.runtime.process import Program, run_program

_HELP = """Exact overlays of map layers, from files to a file.

An input is a GeoPackage, GeoParquet, Shapefile, GeoJSON or whatever else GDAL reads. Name one
layer of several as FILE:LAYER. Try `arrangement COMMAND --help`.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default with the process's own arguments, and return its exit status."""
    return run_program(_program, arguments)


def _program() -> Program:
    from arrangement.command.messages import explain
    from arrangement.command.verbs import VERBS
    from arrangement.errors import ArrangementError

    return Program("arrangement", _HELP, VERBS, ArrangementError, explain)
