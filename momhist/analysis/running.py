"""Runs tasks on threads or on the caller's executor, and gives their results in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from arrangement.runtime import capacity
from arrangement.runtime.workers import ordered_map
from arrangement.runtime.workers import progress_bar as progress_bar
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
        return ordered_map(task, items, self.workers, self.executor)
