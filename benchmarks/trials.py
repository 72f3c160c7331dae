"""Our own side of the comparisons. Each trial runs in a new process, which has its own peak."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import momhist
from arrangement import Arrangement, box
from benchmarks.engine import BOX
from benchmarks.sizes import sized

REPEATS, SECONDS = sized((5, 8.0), tiny=(1, 0.0))  # At least so many, and for so long.

Work = Callable[[], int]
"""It returns how many things it made."""


class Trial(NamedTuple):
    seconds: float
    """The median of the repeats, after one run that loads the compiled loops."""
    count: int
    peak_bytes: int
    """Of the whole process, Python and numba included, up to the end of that first run."""


def measure(prepare: Callable[..., Work], *arguments: Any, **options: Any) -> Trial:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_measure, prepare, arguments, options).result()


def build(lines: Any) -> Work:
    return lambda: len(Arrangement(lines).faces)


def face_polygons(lines: Any) -> Work:
    return lambda: len(Arrangement(lines, box(*BOX)).face_polygons().bounded)


def locate(lines: Any, points: Any) -> Work:
    built = Arrangement(lines, box(*BOX))
    return lambda: int(np.count_nonzero(built.locate_points(points).indices >= 0))


def analyze(data: Any, **options: Any) -> Work:
    return lambda: momhist.analyze(data, **options).total


def optimize(data: Any, **options: Any) -> Work:
    return lambda: momhist.optimize(data, **options).bins


def sort(data: Any) -> Work:
    return lambda: len(np.sort(data))


def _measure(prepare: Callable[..., Work], arguments: Any, options: Any) -> Trial:
    work = prepare(*arguments, **options)
    count, peak = work(), _peak_bytes()
    seconds: list[float] = []
    while len(seconds) < REPEATS or sum(seconds) < SECONDS:
        start = perf_counter()
        work()
        seconds.append(perf_counter() - start)
    return Trial(median(seconds), count, peak)


def _peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux's ru_maxrss would include the parent's peak.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024
