"""The way from a compiled loop back to Python, where gmpy2 decides what floats cannot.

This goes through the C API and not through ctypes, which swallows exceptions: here an error or a
Ctrl-C in the Python function unwinds the compiled loop and reaches the caller.
"""

import ctypes
from typing import Any

from arrangement.runtime.kernels import before_compiling


def ask(fallback: int, first: int, second: int, third: int) -> int:
    """Call the Python function at the address `fallback`, holding the GIL meanwhile."""
    function = ctypes.cast(fallback, ctypes.py_object).value
    return int(function(int(first), int(second), int(third)))


def _compile_ask() -> None:
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload

    def emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        address, *indices = arguments
        gil = python.gil_ensure()
        boxed = [python.long_from_longlong(index) for index in indices]
        answer = python.call_function_objargs(builder.inttoptr(address, python.pyobj), boxed)
        for index in boxed:
            python.decref(index)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):
            python.gil_release(gil)
            context.call_conv.return_exc(builder)
        sign = python.long_as_longlong(answer)
        python.decref(answer)
        python.gil_release(gil)
        return sign

    def type_call(context: Any, fallback: Any, first: Any, second: Any, third: Any) -> Any:
        return types.int64(*[types.int64] * 4), emit_call

    call = intrinsic(type_call)

    def compiled_ask(fallback: Any, first: Any, second: Any, third: Any) -> Any:
        def implementation(fallback: Any, first: Any, second: Any, third: Any) -> Any:
            return call(fallback, first, second, third)

        return implementation

    overload(ask, jit_options={"_nrt": False})(compiled_ask)


before_compiling(_compile_ask)
