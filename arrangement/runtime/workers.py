"""Runs tasks side by side, gives their results in order, and shows how far they are."""

import operator
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.runtime import capacity

Item = TypeVar("Item")
Result = TypeVar("Result")


def ordered_map(
    task: Callable[[Item], Result], items: Iterable[Item], workers: int, given: Any = None
) -> Iterator[Result]:
    """Yield task(item) for each item, from threads or a `given` executor. Few are under way."""
    items = iter(items)
    first = list(islice(items, 2))
    if given is None and (workers == 1 or len(first) < 2):
        yield from map(task, chain(first, items))
        return
    executor = given or ThreadPoolExecutor(workers, "arrangement")
    under_way: deque[Future[Result]] = deque()
    try:
        for item in chain(first, items):
            under_way.append(executor.submit(task, item))
            if len(under_way) > 3 * workers:
                yield _result(under_way.popleft())
        while under_way:
            yield _result(under_way.popleft())
    finally:
        for future in under_way:
            future.cancel()
        if executor is not given:
            executor.shutdown(wait=False)


def _result(future: Future[Result]) -> Result:
    """Wait in short spells, since on Windows Ctrl-C does not end a wait on a lock."""
    while not future.done():
        with suppress(TimeoutError):
            future.exception(timeout=0.2)
    return future.result()


@contextmanager
def progress_bar(show: bool, label: str, total: float | None) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances a bar on standard error, which is cleared at the end."""
    if not show:
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.advance(task, done)


class Pace(NamedTuple):
    workers: int = 1
    progress: bool = False

    def map(self, task: Callable[[Any], Any], items: Sequence[Any], weights: Sequence[int]) -> Any:
        """Yield each result in order, and advance the bar by its weight."""
        with progress_bar(self.progress, "Working", sum(weights)) as advance:
            for weight, result in zip(weights, ordered_map(task, items, self.workers), strict=True):
                advance(weight)
                yield result


def read_pace(workers: int | None, progress: bool) -> Pace:
    try:
        count = capacity.core_limit() if workers is None else operator.index(workers)
    except TypeError:
        raise GeometryTypeError(f"workers must be a whole number, not {workers!r}") from None
    if count < 1:
        raise GeometryError(f"workers must be at least 1, not {count}")
    return Pace(count, progress)
