"""Runs tasks on threads or on the caller's executor, and gives their results in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any, TypeVar

from arrangement.runtime import capacity
from momhist.errors import InputTypeError
from momhist.messages import Option
from momhist.validation import whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")


class Runner:
    """How the work is spread. No result depends on it."""

    def __init__(self, workers: int | None = None, executor: Any = None) -> None:
        if workers is not None:
            workers = whole_number("workers", workers)
        if hasattr(executor, "get_executor"):  # A dask.distributed client.
            workers = workers or sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        elif executor is not None and not hasattr(executor, "submit"):
            raise InputTypeError(
                Option("executor"),
                " must be a concurrent.futures executor or a dask.distributed client, "
                f"not a {type(executor).__name__}.",
            )
        self.workers = workers or capacity.core_limit()
        self.executor = executor

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield task(item) for each item, with only a few under way at any time."""
        items = iter(items)
        first = list(islice(items, 2))
        if self.executor is None and (self.workers == 1 or len(first) < 2):
            yield from map(task, chain(first, items))
            return
        executor = self.executor or ThreadPoolExecutor(self.workers, "momhist")
        under_way: deque[Future[Result]] = deque()
        try:
            for item in chain(first, items):
                under_way.append(executor.submit(task, item))
                if len(under_way) > 3 * self.workers:
                    yield _result(under_way.popleft())
            while under_way:
                yield _result(under_way.popleft())
        finally:
            for future in under_way:
                future.cancel()
            if executor is not self.executor:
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
