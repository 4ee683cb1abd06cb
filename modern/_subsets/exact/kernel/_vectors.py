"""Eight doubles at a time, for the kernel.

Its rows hold a few dozen numbers, too few for the compiler's own vectorizer to pay. LLVM maps
these operations to whatever the processor has. Rows must be padded to a multiple of WIDTH.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from modern._subsets.exact.kernel._frames import WIDTH
from modern._subsets.exact.kernel._reference import address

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
    return builder.bitcast(address(context, builder, signature, arguments), _DOUBLES.as_pointer())


def _broadcast(builder: Any, value: Any, kind: Any = _DOUBLES) -> Any:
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
def repeat(_: Any, value: Any) -> Any:
    """Return WIDTH copies of a double."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _broadcast(builder, arguments[0])

    return _vector(types.float64), generate


@intrinsic
def count_above(_: Any, vector: Any, limit: Any) -> Any:
    """Count the elements that exceed `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        hits = builder.fcmp_ordered(">", arguments[0], _broadcast(builder, arguments[1]))
        bits = builder.zext(builder.bitcast(hits, ir.IntType(WIDTH)), ir.IntType(64))
        return builder.ctpop(bits)

    return types.int64(vector, types.float64), generate


@intrinsic
def where_positive(_: Any, test: Any, if_so: Any, if_not: Any) -> Any:
    """Take each element from one of two vectors, by the sign of that in `test`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        positive = builder.fcmp_ordered(">", arguments[0], _DOUBLES(None))
        return builder.select(positive, arguments[1], arguments[2])

    return _vector(test, if_so, if_not), generate


@intrinsic
def nonnegative(_: Any, vector: Any, count: Any) -> Any:
    """Return a bit for each of the first `count` elements that is at least 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        limit = _broadcast(builder, arguments[1], _INTEGERS)
        wanted = builder.icmp_signed("<", _INTEGERS(list(range(WIDTH))), limit)
        hits = builder.and_(wanted, builder.fcmp_ordered(">=", arguments[0], _DOUBLES(None)))
        return builder.zext(builder.bitcast(hits, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(vector, types.int64), generate


def _define(function: Any, instruction: str) -> None:
    """Let an operator take two vectors, or a double and a vector."""

    @type_callable(function)
    def infer(_: Any) -> Any:
        return lambda a, b: _vector if b == _vector and a in (_vector, types.float64) else None

    @lower_builtin(function, _Vector, _Vector)
    @lower_builtin(function, types.float64, _Vector)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = (_broadcast(builder, value) for value in arguments)
        return getattr(builder, instruction)(a, b, flags=["contract"])


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
