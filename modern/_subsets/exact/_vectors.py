"""Eight doubles at a time, for the kernel.

Its rows hold a few dozen numbers, too few for the compiler's own vectorizer to pay. LLVM maps
these operations to whatever the processor has. Rows must be padded to a multiple of WIDTH.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from modern._subsets.exact._frames import WIDTH

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


_vector = _Vector()


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, index = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index, strict=True)
    subscripts = [context.cast(builder, value, its, types.intp) for value, its in parts]
    first = cgutils.get_item_pointer(context, builder, kind, array, subscripts)
    return builder.bitcast(first, _DOUBLES.as_pointer())


def _spread(builder: Any, value: Any, kind: Any = _DOUBLES) -> Any:
    if value.type == kind:
        return value
    one = builder.insert_element(kind(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), WIDTH)(None))


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Return the WIDTH elements that start at ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _vector(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write WIDTH elements, starting at ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, index, vector), generate


@intrinsic
def any_nonnegative(_: Any, vector: Any, count: Any) -> Any:
    """Say whether one of the first `count` elements is at least 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        limit = _spread(builder, arguments[1], _INTEGERS)
        wanted = builder.icmp_signed("<", _INTEGERS(list(range(WIDTH))), limit)
        hits = builder.and_(wanted, builder.fcmp_ordered(">=", arguments[0], _DOUBLES(None)))
        bits = builder.bitcast(hits, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(vector, types.int64), generate


def _define(function: Any, instruction: str) -> None:
    """Let an operator take two vectors, or a double and a vector."""

    @type_callable(function)
    def infer(_: Any) -> Any:
        return lambda a, b: _vector if b == _vector and a in (_vector, types.float64) else None

    @lower_builtin(function, _Vector, _Vector)
    @lower_builtin(function, types.float64, _Vector)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = (_spread(builder, value) for value in arguments)
        return getattr(builder, instruction)(a, b, flags=["contract"])


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
