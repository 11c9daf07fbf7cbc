"""A few floats that compiled code treats as one value, with arithmetic lane by lane.

numba does not vectorise so short a loop, nor keep it in registers; LLVM turns this type into
whatever SIMD instructions the processor has. Vectors of one width have ``+``, ``-``, ``*`` and
``/``, and a float may multiply one from the left. A model chooses its width with :func:`of_width`.

An *index* into a C-ordered float array is a tuple, or an integer into the flattened array. No
bounds are checked: a whole vector must follow the index.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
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

    @intrinsic
    def load(typing: Any, array: Any, index: Any) -> Any:
        """The consecutive elements of ``array`` that start at ``index``."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, lanes), align=8)

        return lanes(array, _index_type(index)), emit

    @intrinsic
    def fill(typing: Any, value: Any) -> Any:
        """``value`` in every lane."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _repeat(builder, arguments[0], width)

        return lanes(types.float64), emit

    @intrinsic
    def unit(typing: Any, lane: Any) -> Any:
        """One in ``lane`` and zero elsewhere; all zeros if there is no such lane."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            numbers = ir.VectorType(arguments[0].type, width)(list(range(width)))
            chosen = builder.icmp_signed("==", _repeat(builder, arguments[0], width), numbers)
            return builder.uitofp(chosen, lanes.vector)

        return lanes(types.intp), emit

    return load, fill, unit


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write a vector where ``load`` reads it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, lanes)
        builder.store(arguments[2], address, align=8)
        return context.get_dummy_value()

    return types.none(array, _index_type(index), lanes), emit


@intrinsic
def where_positive(typing: Any, condition: Any, lanes: Any) -> Any:
    """``lanes`` where ``condition`` is above zero, and zero elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = lanes.vector(None)
        return builder.select(builder.fcmp_ordered(">", arguments[0], zeros), arguments[1], zeros)

    return lanes(lanes, lanes), emit


@intrinsic
def square_root(typing: Any, lanes: Any) -> Any:
    """The square root of each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(lanes.vector, [lanes.vector])
        root = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{lanes.width}f64")
        return builder.call(root, arguments)

    return lanes(lanes), emit


def _define(operation: Callable[[Any, Any], Any], instruction: str, *, float_left: bool) -> None:
    def result_type(left: Any, right: Any) -> Any:
        fits = left == right or (float_left and left == types.float64)
        return right if isinstance(right, _Lanes) and fits else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = arguments
        if signature.args[0] == types.float64:
            left = _repeat(builder, left, signature.return_type.width)
        return getattr(builder, instruction)(left, right, flags=("contract",))

    type_callable(operation)(lambda context: result_type)
    lower_builtin(operation, _Lanes, _Lanes)(emit)
    if float_left:
        lower_builtin(operation, types.float64, _Lanes)(emit)


_define(operator.add, "fadd", float_left=False)
_define(operator.sub, "fsub", float_left=False)
_define(operator.mul, "fmul", float_left=True)
_define(operator.truediv, "fdiv", float_left=False)
