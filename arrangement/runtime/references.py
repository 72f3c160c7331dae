"""Has compiled code hold a named tuple of arrays by its address.

numba passes a tuple as all its machine words, seven or more for each array. A helper that takes
the sweep's state would have over 200 arguments, and writing those out is most of the compiling.
"""

from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, contents: Any) -> None:
        self.contents = contents
        super().__init__(f"&{contents}")

    @property
    def key(self) -> Any:
        return self.contents


def register_reference(kind: Any) -> None:
    def type_of(value: Any, _: Any) -> Reference:
        return Reference(types.NamedTuple(list(map(typeof, value)), kind))

    typeof_impl.register(kind)(type_of)


def by_value(kind: Any) -> Any:
    """Return a type as it would be without references."""
    kind = kind.contents if isinstance(kind, Reference) else kind
    if not isinstance(kind, types.BaseTuple):
        return kind
    fields = list(map(by_value, kind))
    return types.BaseTuple.from_types(fields, getattr(kind, "instance_class", None))


register_model(Reference)(models.OpaqueModel)


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: Reference, value: Any, c: Any) -> Any:
    native = c.unbox(kind.contents, value)
    address = c.builder.bitcast(
        cgutils.alloca_once_value(c.builder, native.value), cgutils.voidptr_t
    )
    return NativeValue(address, native.is_error, native.cleanup)


@infer_getattr
class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        fields = kind.contents.fields
        return kind.contents[fields.index(name)] if name in fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _load(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    whole = builder.bitcast(address, context.get_value_type(kind.contents).as_pointer())
    field = builder.load(cgutils.gep_inbounds(builder, whole, 0, kind.contents.fields.index(name)))
    # The tuple stays as it is throughout a kernel, so no store to an array need reload it.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field
