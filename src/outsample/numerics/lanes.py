"""A few floats that compiled code treats as one value, with arithmetic lane by lane.

numba does not vectorise so short a loop, nor keep it in registers; LLVM turns this type into
whatever SIMD instructions the processor has. Vectors of one width have ``+``, ``-``, ``*``, ``/``
and ``abs``, and a float may stand on either side. A model chooses its width with :func:`of_width`.
With ``NUMBA_DISABLE_JIT=1`` a vector is a NumPy array, and each operation has its plain meaning.

An *index* into a C-ordered float array is a tuple, or an integer into the flattened array. No
bounds are checked: a whole vector must follow the index.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        super().__init__(name=f"Lanes{width}")
        self.width = width

    @property
    def vector(self) -> Any:
        return ir.VectorType(ir.DoubleType(), self.width)


register_model(_Lanes)(lambda manager, lanes: models.PrimitiveModel(manager, lanes, lanes.vector))


@compiled()
def aligned(size: int) -> Array:
    """Room for ``size`` floats, on a cache-line boundary: straddling one halves the speed."""
    room = np.empty(size + 8)
    skip = -np.int64(room.ctypes.data) % 64 // 8
    return room[skip : skip + size]


def _repeat(builder: Any, value: Any, width: int) -> Any:
    index = ir.IntType(32)
    empty = ir.VectorType(value.type, width)(ir.Undefined)
    first = builder.insert_element(empty, value, index(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(index, width)([0] * width))


def _meaning(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    """Define an operation for the compiler, or as ``plain`` if that is switched off."""
    return lambda definition: plain if config.DISABLE_JIT else intrinsic(definition)


def _span(array: Array, index: Any, width: int) -> Array:
    start = np.ravel_multi_index(index, array.shape) if isinstance(index, tuple) else index
    return array.reshape(-1)[start : start + width]


def _call(builder: Any, name: str, lanes: _Lanes, arguments: Any) -> Any:
    kind = ir.FunctionType(lanes.vector, [lanes.vector] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{lanes.width}f64")
    return builder.call(function, arguments)


def _index_type(index: Any) -> Any:
    return index if isinstance(index, types.BaseTuple) else types.intp


def _address(context: Any, builder: Any, signature: Any, arguments: Any, lanes: _Lanes) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    if isinstance(index_type, types.BaseTuple):
        index = cgutils.unpack_tuple(builder, arguments[1])
        element = cgutils.get_item_pointer(context, builder, array_type, array, index)
    else:
        element = builder.gep(array.data, [arguments[1]])
    return builder.bitcast(element, lanes.vector.as_pointer())


def of_width(width: int) -> tuple[Any, Any, Any]:
    """The functions that make vectors of ``width`` lanes: ``load``, ``fill`` and ``unit``."""
    lanes = _Lanes(width)

    @_meaning(lambda array, index: _span(array, index, width).copy())
    def load(typing: Any, array: Any, index: Any) -> Any:
        """The consecutive elements of ``array`` that start at ``index``."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, lanes), align=8)

        return lanes(array, _index_type(index)), emit

    @_meaning(lambda value: np.full(width, float(value)))
    def fill(typing: Any, value: Any) -> Any:
        """``value`` in every lane."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _repeat(builder, arguments[0], width)

        return lanes(types.float64), emit

    @_meaning(lambda lane: 1.0 * (np.arange(width) == lane))
    def unit(typing: Any, lane: Any) -> Any:
        """One in ``lane`` and zero elsewhere; all zeros if there is no such lane."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            numbers = ir.VectorType(arguments[0].type, width)(list(range(width)))
            chosen = builder.icmp_signed("==", _repeat(builder, arguments[0], width), numbers)
            return builder.uitofp(chosen, lanes.vector)

        return lanes(types.intp), emit

    return load, fill, unit


@_meaning(lambda array, index, lanes: np.copyto(_span(array, index, len(lanes)), lanes))
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write a vector where ``load`` reads it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, lanes)
        builder.store(arguments[2], address, align=8)
        return context.get_dummy_value()

    return types.none(array, _index_type(index), lanes), emit


@_meaning(lambda condition, lanes: np.where(condition > 0, lanes, 0.0))
def where_positive(typing: Any, condition: Any, lanes: Any) -> Any:
    """``lanes`` where ``condition`` is above zero, and zero elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = lanes.vector(None)
        return builder.select(builder.fcmp_ordered(">", arguments[0], zeros), arguments[1], zeros)

    return lanes(lanes, lanes), emit


@_meaning(np.sqrt)
def square_root(typing: Any, lanes: Any) -> Any:
    """The square root of each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.sqrt", lanes, arguments)

    return lanes(lanes), emit


@_meaning(lambda left, right, then, otherwise: np.where(left < right, then, otherwise))
def select_less(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """``then`` where ``left`` is below ``right``; ``otherwise`` elsewhere, and where one is NaN."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return left(left, left, left, left), emit


@_meaning(lambda lanes: (2 * np.frexp(abs(lanes))[0], np.frexp(lanes)[1] - 1.0))
def split(typing: Any, lanes: Any) -> Any:
    """The pair (m, e) with abs(``lanes``) = m·2^e and 1 <= m < 2, for normal, finite numbers."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = ir.VectorType(ir.IntType(64), lanes.width)

        def word(value: int) -> Any:
            return words([value] * lanes.width)

        bits = builder.bitcast(_call(builder, "llvm.fabs", lanes, arguments), words)
        mantissa = builder.or_(builder.and_(bits, word(2**52 - 1)), word(1023 << 52))
        exponent = builder.sub(builder.lshr(bits, word(52)), word(1023))
        pair = builder.bitcast(mantissa, lanes.vector), builder.sitofp(exponent, lanes.vector)
        return context.make_tuple(builder, signature.return_type, pair)

    return types.UniTuple(lanes, 2)(lanes), emit


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def result_type(left: Any, right: Any) -> Any:
        lanes = left if isinstance(left, _Lanes) else right
        fits = isinstance(lanes, _Lanes) and {left, right} <= {lanes, types.float64}
        return lanes if fits else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = (
            _repeat(builder, value, signature.return_type.width) if kind == types.float64 else value
            for kind, value in zip(signature.args, arguments, strict=True)
        )
        return getattr(builder, instruction)(*operands, flags=("contract",))

    type_callable(operation)(lambda context: result_type)
    for pair in (_Lanes, _Lanes), (types.float64, _Lanes), (_Lanes, types.float64):
        lower_builtin(operation, *pair)(emit)


def _define_unary(operation: Callable[[Any], Any], emit: Callable[[Any, _Lanes, Any], Any]) -> None:
    type_callable(operation)(lambda context: lambda x: x if isinstance(x, _Lanes) else None)
    lower_builtin(operation, _Lanes)(
        lambda context, builder, signature, arguments: emit(builder, signature.args[0], arguments)
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
_define_unary(operator.neg, lambda builder, lanes, arguments: builder.fneg(*arguments))
_define_unary(abs, lambda builder, lanes, arguments: _call(builder, "llvm.fabs", lanes, arguments))
