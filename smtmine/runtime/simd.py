"""Sixteen `float32` values as one vector, for use inside kernels.

A sentence is too short for the compiler's own vectoriser, which leaves most of a 30-word row to a
scalar remainder loop. So rows are padded to whole vectors, and kernels step through them with
`load`, `store`, `+` and `*`. LLVM maps the vectors to whatever the processor has.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel

intrinsic: Any = extending.intrinsic  # its type hints would ask callers for the typing context

SIMD_WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), SIMD_WIDTH)
_MATRIX = types.Array(types.float32, 2, "C")
_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector16")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_NUMBA_VECTOR = _VectorType()


@kernel
def padded(length: Any) -> Any:
    """The length, rounded up to whole vectors."""
    return (length + SIMD_WIDTH - 1) // SIMD_WIDTH * SIMD_WIDTH


def _address(context: Any, builder: Any, matrix: Any, row: Any, column: Any) -> Any:
    array = context.make_array(_MATRIX)(context, builder, matrix)
    first = cgutils.get_item_pointer(context, builder, _MATRIX, array, [row, column])
    return builder.bitcast(first, _VECTOR.as_pointer())


@intrinsic
def load(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """`matrix[row, column : column + SIMD_WIDTH]`, unchecked."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, *arguments), align=4, typ=_VECTOR)

    return _NUMBA_VECTOR(_MATRIX, types.intp, types.intp), build


@intrinsic
def store(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`matrix[row, column : column + SIMD_WIDTH] = lanes`, unchecked."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, *arguments[:3]), align=4)

    return types.none(_MATRIX, types.intp, types.intp, _NUMBA_VECTOR), build


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(lanes))(lanes))


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """The value in every lane."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], _INDEX(0))
        return _pick(builder, first, [0] * SIMD_WIDTH)

    return _NUMBA_VECTOR(types.float32), build


def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _folded(builder: Any, vector: Any, combine: Callable[[Any, Any], Any]) -> Any:
    while half := vector.type.count // 2:
        low, high = list(range(half)), list(range(half, 2 * half))
        vector = combine(_pick(builder, vector, low), _pick(builder, vector, high))
    return builder.extract_element(vector, _INDEX(0))


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _folded(builder, arguments[0], builder.fadd)

    return types.float32(_NUMBA_VECTOR), build


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    """The maximum of the lanes."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _folded(builder, arguments[0], partial(_maximum, builder))

    return types.float32(_NUMBA_VECTOR), build


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    """The maximum, lane by lane."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _maximum(builder, *arguments)

    return _NUMBA_VECTOR(_NUMBA_VECTOR, _NUMBA_VECTOR), build


@kernel
def row_maxima(matrix: Floats) -> Floats:
    """Of padded rows."""
    maxima = np.empty(len(matrix), np.float32)
    for row in range(len(matrix)):
        lanes = load(matrix, row, 0)
        for column in range(SIMD_WIDTH, matrix.shape[1], SIMD_WIDTH):
            lanes = larger(lanes, load(matrix, row, column))
        maxima[row] = largest(lanes)
    return maxima


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments, flags=["contract"])

        return _NUMBA_VECTOR(_NUMBA_VECTOR, _NUMBA_VECTOR), build

    @overload(operation)
    def on_vectors(left, right):  # type: ignore[no-untyped-def]
        return (lambda left, right: apply(left, right)) if left == right == _NUMBA_VECTOR else None


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
