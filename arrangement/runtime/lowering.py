"""Has numba write less code for our kernels, which then compile sooner and run faster.

- An index is never negative, except as a literal, so no code tests for that.
- A helper is compiled once for all widths and literals of its integers.
- A helper is neither optimised nor made into machine code, except as part of a kernel.

Each is an override. Should numba cease to call one, the code would only be slower. None touches
numba's own pipeline, which can therefore take over from them at any time.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, compiler, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.lowering import Lower
from numba.core.registry import cpu_target
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import IRProcessing
from numba.extending import lower_builtin, type_callable

HELPERS: dict[Callable[..., Any], bool] = {}
"""The functions that kernels call, and whether each is inlined."""


class _LeanLower(Lower):  # type: ignore[misc]
    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if (address := self._element(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        dtype = self.typeof(value.name).dtype
        item = self.context.unpack_value(self.builder, dtype, address)
        return self.context.cast(self.builder, item, dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        if (address := self._element(target_var, index_var)) is None:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        dtype, given = self.typeof(target_var.name).dtype, self.typeof(value_var.name)
        item = self.context.cast(self.builder, self.loadvar(value_var.name), given, dtype)
        return self.context.pack_value(self.builder, dtype, item, address)

    def _element(self, array: Any, index: Any) -> Any:
        """Return the address of one number in a contiguous array, or None for any other case."""
        kind, place = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(place, types.BaseTuple)
        axes = list(place) if is_tuple else [place]
        if not (
            isinstance(kind, types.Array)
            and isinstance(kind.dtype, types.Number | types.Boolean)
            and (kind.layout, kind.ndim) == ("C", len(axes))
            and all(
                isinstance(a, types.Integer) and getattr(a, "literal_value", 0) >= 0 for a in axes
            )
        ):
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        whole, given, offset = self.loadvar(array.name), self.loadvar(index.name), None
        for axis, axis_kind in enumerate(axes):
            step = builder.extract_value(given, axis) if is_tuple else given
            step = self.context.cast(builder, step, axis_kind, types.intp)
            if axis or self.context.enable_boundscheck:
                length = builder.extract_value(whole, [model.get_field_position("shape"), axis])
                if self.context.enable_boundscheck:
                    cgutils.do_boundscheck(self.context, builder, step, length, axis)
            offset = builder.add(builder.mul(offset, length), step) if axis else step
        return builder.gep(model.get(builder, whole, "data"), [offset], inbounds=True)

    def delvar(self, name: str) -> None:
        pass  # Nothing is counted, so nothing need be released.


@register_pass(mutates_CFG=True, analysis_only=False)
class _LeanLowering(NativeLowering):  # type: ignore[misc]
    _name = "arrangement_lowering"
    lowering_class = _LeanLower


@register_pass(mutates_CFG=False, analysis_only=False)
class _UseStandIns(FunctionPass):  # type: ignore[misc]
    """Have calls to a helper go to its stand-in, since the helper itself is numba's to compile."""

    _name = "arrangement_stand_ins"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        known = _stand_in.cache_info().currsize
        for block in state.func_ir.blocks.values():
            for name in (assignment.value for assignment in block.find_insts(ir.Assign)):
                is_function = isinstance(name, ir.Global) and inspect.isfunction(name.value)
                if is_function and name.value in HELPERS:
                    name.value = _stand_in(name.value)
        if _stand_in.cache_info().currsize > known:
            state.typingctx.refresh()
            state.targetctx.refresh()
        return True


class LeanCompiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_LeanLowering if step is NativeLowering else step, name)
            for step, name in manager.passes
        ]
        manager.add_pass_after(_UseStandIns, IRProcessing)
        manager.finalize()
        return [manager]


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a kernel."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout  # noqa: SLF001

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@functools.cache
def _stand_in(function: Callable[..., Any]) -> Callable[..., Any]:
    inlined, stand_in = HELPERS[function], lambda: None

    @functools.cache
    def compiled(*arguments: Any) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.forceinline, flags.nrt, flags.error_model = inlined, False, "numpy"
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Unfinished(target.codegen(), function.__name__)
        return compiler.compile_extra(
            typing, target, function, arguments, None, flags, {}, library, LeanCompiler
        )

    def signature(*arguments: Any) -> Any:
        return compiled(*map(_widened, arguments)).signature

    def call(context: Any, builder: Any, wanted: Any, arguments: Any) -> Any:
        result = compiled(*wanted.args)
        context.add_linking_libs([result.library])
        status, value = context.call_conv.call_function(
            builder,
            context.declare_function(builder.module, result.fndesc),
            wanted.return_type,
            wanted.args,
            arguments,
            attrs=() if inlined else ("noinline",),
        )
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return value

    signature.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(stand_in)(lambda context: signature)
    lower_builtin(stand_in, types.VarArg(types.Any))(call)
    return stand_in


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind
