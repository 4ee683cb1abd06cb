"""Pass the frames by reference, and index their arrays without any check.

numba passes a tuple of arrays as hundreds of separate arguments, and tests every index for being
negative. Without the first the kernel compiles much sooner, and without the second it runs faster.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)


class Reference(types.Type):
    """The address of a named tuple or an array that does not change while it is in use."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Reference{self._code}", ()


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@intrinsic
def by_reference(_: Any, value: Any) -> Any:
    """Return a reference to a named tuple, valid until the calling function returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(value)(value), generate


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        kind = reference.target[reference.target.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.Array | types.BaseTuple) else kind


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
    position = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, value, 0, position)
    is_scalar = not isinstance(reference.target[position], types.Array | types.BaseTuple)
    return builder.load(field) if is_scalar else field


def _part(context: Any, builder: Any, reference: Reference, value: Any, name: str, *at: int) -> Any:
    """Load a part of an array's description. No store to its elements can change that."""
    position = context.data_model_manager[reference.target].get_field_position(name)
    part = builder.load(cgutils.gep_inbounds(builder, value, 0, position, *at))
    part.set_metadata("invariant.load", builder.module.add_metadata([]))
    return part


def address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Return the address of ``arguments[0][arguments[1]]``, in an array in C order."""
    (reference, kinds), (array, index) = signature.args[:2], arguments[:2]
    several = isinstance(kinds, types.BaseTuple)
    values, kinds = (cgutils.unpack_tuple(builder, index), kinds) if several else ([index], [kinds])
    offset = None
    for axis, (value, kind) in enumerate(zip(values, kinds, strict=True)):
        subscript = context.cast(builder, value, kind, types.intp)
        if offset is not None:
            length = _part(context, builder, reference, array, "shape", axis)
            subscript = builder.add(builder.mul(offset, length), subscript)
        offset = subscript
    return builder.gep(_part(context, builder, reference, array, "data"), [offset], inbounds=True)


@type_callable(operator.getitem)
def _type_getitem(_: Any) -> Any:
    return lambda array, index: array.target.dtype if isinstance(array, Reference) else None


@lower_builtin(operator.getitem, Reference, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    element = address(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.return_type, element)


@type_callable(operator.setitem)
def _type_setitem(_: Any) -> Any:
    return lambda array, index, value: types.void if isinstance(array, Reference) else None


@lower_builtin(operator.setitem, Reference, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    kind = signature.args[0].target.dtype
    value = context.cast(builder, arguments[2], signature.args[2], kind)
    context.pack_value(builder, kind, value, address(context, builder, signature, arguments))


@type_callable(len)
def _type_len(_: Any) -> Any:
    return lambda array: types.intp if isinstance(array, Reference) else None


@lower_builtin(len, Reference)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _part(context, builder, signature.args[0], arguments[0], "shape", 0)
