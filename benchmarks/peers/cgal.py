"""Measure CGAL's arrangements of lines and of segments, by the C++ drivers beside this file."""

import json
import math
import operator
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, NamedTuple, SupportsIndex, get_args

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.sizes import sized

Mode = Literal["sweep", "incremental"]
MODES: tuple[Mode, ...] = get_args(Mode)

HEADER = Path(__file__).resolve().with_name("cgal_driver.h")
BUILD = HEADER.parents[2] / "build" / sized("cgal", tiny="cgal-unoptimized")

# Optimizing would take most of a tiny run's time.
# CGAL's interval filters switch the rounding mode, so they are sound only with -frounding-math.
COMPILER_FLAGS = ("-std=c++17", sized("-O3", tiny="-O0"), "-DNDEBUG", "-frounding-math")
LIBRARIES = ("-lgmpxx", "-lmpfr", "-lgmp")


class CgalUnavailableError(RuntimeError):
    """The driver cannot be compiled on this machine."""


class Measurement(NamedTuple):
    """One build by CGAL. Nothing at infinity is counted."""

    seconds: float
    """Wall time of the construction alone: no start-up, reading or freeing."""
    vertices: int
    edges: int
    faces: int
    peak_bytes: int
    """Peak resident memory of the driver's whole process."""
    cgal_version: str


def run(lines: Iterable[Iterable[SupportsIndex]], mode: Mode) -> Measurement:
    """Build the arrangement of `lines`, integer rows (a, b, c), in a new process.

    "sweep" gives CGAL all the lines at once, and "incremental" one at a time, in order. Which
    is faster depends on the lines, so a fair comparison runs both. Repeated lines are dropped
    before the clock starts, since CGAL 5.5 can miscount them.
    """
    if mode not in MODES:
        raise ValueError(f"{mode!r} is not a mode. Use one of {MODES}.")
    rows = [f"{a} {b} {c}\n" for a, b, c in _distinct(lines)]
    return _measure([compiled_driver("cgal_lines"), mode], "".join(rows).encode())


def run_segments(segments: ArrayLike) -> Measurement:
    """Build the arrangement of an (n, 2, 2) array of floats by CGAL's sweep, in a new process."""
    return _measure([compiled_driver("cgal_segments")], np.asarray(segments, np.float64).tobytes())


def run_visibility(walls: ArrayLike, eyes: ArrayLike) -> tuple[float, list[float]]:
    """Return the seconds from (n, 2, 2) walls to the views from some points, and their areas."""
    numbers = np.concatenate([[np.size(eyes) / 2], np.ravel(eyes), np.ravel(walls)])
    figures = _figures([compiled_driver("cgal_visibility")], numbers.tobytes())
    return figures["seconds"], figures["areas"]


def _measure(command: list[Path | str], content: bytes) -> Measurement:
    figures = _figures(command, content)
    return Measurement(*(figures[field] for field in Measurement._fields))


def _figures(command: list[Path | str], content: bytes) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(content)
        result = subprocess.run([*command, path], capture_output=True, text=True)
    if result.returncode != 0:
        reason = result.stderr.strip() or "If it ran out of memory, give it less."
        raise RuntimeError(f"The CGAL driver ended with status {result.returncode}. {reason}")
    return json.loads(result.stdout)


def compiled_driver(name: str) -> Path:
    """Return a driver's path, after compiling it if it is missing or older than its sources."""
    source, driver = HEADER.with_name(f"{name}.cpp"), BUILD / name
    changed = max(path.stat().st_mtime for path in (source, HEADER))
    if driver.exists() and driver.stat().st_mtime >= changed:
        return driver
    _require_toolchain()
    BUILD.mkdir(parents=True, exist_ok=True)
    # Rename into place, so that an interrupted or concurrent build leaves no half-written driver.
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        output = Path(folder, name)
        result = subprocess.run(
            ["g++", *COMPILER_FLAGS, source, "-o", output, *LIBRARIES],
            capture_output=True,
            text=True,
        )
        if result.returncode != 0:
            raise CgalUnavailableError(f"g++ could not compile {source}:\n{result.stderr}")
        output.replace(driver)
    return driver


def _distinct(lines: Iterable[Iterable[SupportsIndex]]) -> list[tuple[int, int, int]]:
    """Return the first row of each line, unscaled and in input order."""
    first_rows: dict[tuple[int, int, int], tuple[int, int, int]] = {}
    for index, line in enumerate(lines):
        a, b, c = map(operator.index, line)
        if a == b == 0:
            raise ValueError(f"lines[{index}] has a = b = 0, which is no line. Remove it.")
        scale = math.gcd(a, b, c) * (1 if (a, b) > (0, 0) else -1)
        first_rows.setdefault((a // scale, b // scale, c // scale), (a, b, c))
    return list(first_rows.values())


def _require_toolchain() -> None:
    if shutil.which("g++") is None:
        raise CgalUnavailableError(
            "The comparison with CGAL needs g++, which is not on the PATH. "
            "On Debian or Ubuntu: sudo apt install g++ libcgal-dev"
        )
    preprocessed = subprocess.run(
        ["g++", "-E", "-x", "c++", "-"], input=b"#include <CGAL/version.h>\n", capture_output=True
    )
    if preprocessed.returncode != 0:
        raise CgalUnavailableError(
            "The comparison with CGAL needs its headers, which g++ does not find. "
            "On Debian or Ubuntu: sudo apt install libcgal-dev"
        )
