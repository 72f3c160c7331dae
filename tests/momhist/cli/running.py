"""Runs the command as a user would, inside the test's process or in a new one."""

import csv
import io
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from momhist.cli import main

COMMAND = [sys.executable, "-m", "momhist"]
WEBER = ("--example", "weber")
WEBER_VALUES = "0.37 1.13 1.23 2.25 2.35 2.45 3.37 4.37 4.47 5.37 5.47 5.61".split()  # noqa: SIM905


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=_refuse)

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def words(self):
        """Standard output with its layout taken out."""
        assert self.status == 0, self.err
        return " ".join(self.out.split())

    def section(self, heading):
        """Return the cells of the table under a heading, without its titles."""
        block = next(part for part in self.out.split("\n\n") if part.startswith(heading))
        return [line.split() for line in block.splitlines()[2:]]


def run(*arguments, encoding="utf-8", main=main):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        status = main(list(map(str, arguments)))
    out.seek(0), err.seek(0)
    notes = (line for line in err if not line.startswith("Compiling"))
    return Result(status, out.read(), "".join(notes))


def environment(**changes):
    unset = ("COLUMNS", "PYTHONIOENCODING", "NO_COLOR", "FORCE_COLOR")
    return {name: value for name, value in os.environ.items() if name not in unset} | changes


def cell(text, kind=int):
    """Read a bracketed CSV cell."""
    return [kind(item) for item in text.strip("[]").split()]


def _refuse(constant):
    raise AssertionError(f"{constant} is not JSON")
