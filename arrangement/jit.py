"""Decorators for your own compiled loops over an arrangement's arrays.

Such code cannot allocate, so pass it every array. It checks no bounds, and divides by zero as
numpy does.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from arrangement.runtime.forking import compiler_lock

__all__ = ["inline", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])


def inline(function: Function) -> Function:
    """Let kernels call a function.

    Args:
        function: A function that numba can compile.

    Returns:
        The same function. Called from Python, it stays plain Python.

    Examples:
        >>> @inline
        ... def square(x):
        ...     return x * x
        >>> square(3)
        9
    """
    with compiler_lock:
        from arrangement.runtime.compiler import register_function

        register_function(function, inlined=True)
    return function


def kernel(function: Function) -> Function:
    """Compile a function on first use, release the GIL in it, and cache it on disk if possible.

    Args:
        function: A function that numba can compile, and that allocates nothing.

    Returns:
        A numba dispatcher. Its cache notices any edit to the function's module or package.

    Examples:
        >>> def total(values):
        ...     result = 0
        ...     for value in values:
        ...         result += value
        ...     return result
        >>> compiled_total = kernel(total)
    """
    with compiler_lock:
        from arrangement.runtime.compiler import users_dispatcher

        return users_dispatcher(function)
