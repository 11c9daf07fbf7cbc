"""Eight floats that compiled code treats as one value, with ``+``, ``-`` and ``float * lanes``.

The recursions carry one derivative in each lane. numba does not vectorise so short a loop, nor keep
it in registers; LLVM turns this type into whatever SIMD instructions the processor has.
An edit here renews the cache of ``outsample.jit``, which looks for its own name in the source.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FUSED = ("contract",)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _Lanes()


def _repeat(builder: Any, value: Any) -> Any:
    index = ir.IntType(32)
    empty = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    first = builder.insert_element(empty, value, index(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(index, WIDTH)([0] * WIDTH))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """``array.flat[start : start + WIDTH]`` of a contiguous array, with no bounds check."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    """The inverse of :func:`load`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _LANES), generate


@intrinsic
def filled(typing: Any, value: Any) -> Any:
    """``value`` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeat(builder, arguments[0])

    return _LANES(types.float64), generate


@intrinsic
def unit(typing: Any, lane: Any) -> Any:
    """One in ``lane`` and zero elsewhere; all zeros if there is no such lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers = ir.VectorType(arguments[0].type, WIDTH)(list(range(WIDTH)))
        chosen = builder.icmp_signed("==", _repeat(builder, arguments[0]), numbers)
        return builder.uitofp(chosen, _VECTOR)

    return _LANES(types.intp), generate


@type_callable(operator.add)
@type_callable(operator.sub)
def _type_sum(context: Any) -> Any:
    return lambda left, right: _LANES if left == right == _LANES else None


@type_callable(operator.mul)
def _type_product(context: Any) -> Any:
    return lambda left, right: _LANES if (left, right) == (types.float64, _LANES) else None


@lower_builtin(operator.add, _Lanes, _Lanes)
def _add(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.fadd(*arguments, flags=_FUSED)


@lower_builtin(operator.sub, _Lanes, _Lanes)
def _subtract(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.fsub(*arguments, flags=_FUSED)


@lower_builtin(operator.mul, types.float64, _Lanes)
def _multiply(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.fmul(_repeat(builder, arguments[0]), arguments[1], flags=_FUSED)
