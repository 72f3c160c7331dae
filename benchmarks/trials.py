"""Times the sides of a comparison in turn, since a machine's speed drifts."""

import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from arrangement.runtime import kernels
from benchmarks.sizes import sized

FEWEST_ROUNDS, MOST_ROUNDS = sized((3, 9), tiny=(2, 2))
SECONDS_FOR_ROUNDS = 40.0  # Past the fewest, no round starts later than this.
SECONDS_A_RUN = sized(0.5, tiny=0.0)  # Quicker work is repeated, and its median taken.


class Run(NamedTuple):
    seconds: float
    count: int = 0
    """How many things it made."""
    peak_bytes: int = 0
    """Of the whole process, where that is measured."""


Runs = list[Run]
Side = AbstractContextManager[Callable[[], Run]]
"""Entering it does what is not to be timed, and gives a function that times one run."""
Work = Callable[[], int]
"""It returns how many things it made."""


def interleaved(*sides: Side, seconds: float = SECONDS_FOR_ROUNDS) -> list[Runs]:
    """Return each side's runs. Those with the same index were made one after another."""
    with ExitStack() as stack:
        turns: list[tuple[Callable[[], Run], Runs]] = [(stack.enter_context(s), []) for s in sides]
        start = perf_counter()
        for done in range(MOST_ROUNDS):
            if done >= FEWEST_ROUNDS and perf_counter() - start > seconds:
                break
            # Going back and forth, no side is always the later one.
            for run, runs in turns[:: (-1) ** done]:
                runs.append(run())
    return [runs for _, runs in turns]


@contextmanager
def in_process(
    prepare: Callable[..., Work], *arguments: Any, **options: Any
) -> Iterator[Callable[[], Run]]:
    """Time some work in a process of its own, after one run that gives its count and peak."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        count, peak = process.submit(_first_run, prepare, arguments, options).result()
        yield lambda: Run(process.submit(_seconds).result(), count, peak)


@contextmanager
def here(work: Work) -> Iterator[Callable[[], Run]]:
    """Time some work in this process, after one run that gives its count. No peak is measured."""
    count = work()
    yield lambda: Run(_seconds(work), count)


def unwarmed(work: Work) -> Side:
    """As `here`, but every run counts, for work so long that a first one would be a waste."""

    def run() -> Run:
        counts: list[int] = []
        return Run(_seconds(lambda: counts.append(work()) or 0), counts[0])

    return nullcontext(run)


def once(prepare: Callable[..., Work], *arguments: Any) -> Runs:
    """Time one run in a process of its own, with its peak."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return [process.submit(_only_run, prepare, arguments).result()]


def _only_run(prepare: Callable[..., Work], arguments: Any) -> Run:
    work = prepare(*arguments)
    start, count = perf_counter(), work()
    return Run(perf_counter() - start, count, peak_bytes())


_work: Work  # What this process times.


def _first_run(prepare: Callable[..., Work], arguments: Any, options: Any) -> tuple[int, int]:
    global _work
    compile_at_once()
    _work = prepare(*arguments, **options)
    return _work(), peak_bytes()


def compile_at_once() -> None:
    """Run no kernel as Python first, or the change to its compiled form could fall in a timing."""
    kernels.SECONDS_BEFORE_IMPORT = kernels.SECONDS_AFTER_IMPORT = 0


def _seconds(work: Work | None = None) -> float:
    seconds: list[float] = []
    while not seconds or sum(seconds) < SECONDS_A_RUN:
        start = perf_counter()
        (work or _work)()
        seconds.append(perf_counter() - start)
    return median(seconds)


def peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux's ru_maxrss would include the parent's peak.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024
