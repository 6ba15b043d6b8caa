"""Vectors of sixteen 32-bit integers, for kernels whose loops are too short for the compiler.

numba turns a long loop into vector instructions by itself. But it prepares each loop afresh, and
on a row of 30 or 80 numbers that takes longer than the work. A kernel that uses these vectors says
outright what is to be done at once. LLVM splits them up for a processor with shorter vectors, so
the results are the same everywhere.

Vectors have the operators + - * & | < > and ==, also with a plain integer on one side. As in
NumPy, a comparison gives 0 or 1, and an overflow wraps around. The Python body of each function
says in NumPy what the compiled one does.

This is the one file that kernels may call from another (see jit.py). So give a function a new name
if you change what it computes.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

LANES = 16
VECTOR_BYTES = 4 * LANES

Vector = Any  # in a kernel it is a `_VectorType`, and in Python an array of LANES integers


def whole_vectors(count: int) -> int:
    """The least multiple of LANES that is at least `count`."""
    return -(-count // LANES) * LANES


def aligned_zeros(*shape: int) -> np.ndarray:
    """An array of 32-bit zeros that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + LANES, np.int32)
    start = -memory.ctypes.data % VECTOR_BYTES // memory.itemsize
    return memory[start : start + size].reshape(shape)


def load(array: np.ndarray, index: tuple) -> Vector:
    """The entries from this index on, along the last axis. There must be LANES of them."""
    return array[index[:-1]][index[-1] : index[-1] + LANES].copy()


def repeat(array: np.ndarray, index: tuple) -> Vector:
    """One entry, in every lane."""
    return np.full(LANES, array[index], np.int32)


def store(array: np.ndarray, index: tuple, vector: Vector) -> None:
    """The reverse of `load`."""
    array[index[:-1]][index[-1] : index[-1] + LANES] = vector


def filled(number: int) -> Vector:
    """One number, in every lane."""
    return np.full(LANES, number, np.int32)


def where(condition: Vector, chosen: Vector, otherwise: Vector) -> Vector:
    """Lane by lane, one of two values."""
    return np.array(np.where(condition, chosen, otherwise), np.int32)


def lesser(one: Vector, other: Vector) -> Vector:
    """Lane by lane, the lesser of two values."""
    return np.minimum(one, other)


# The rest teaches numba to compile the above.

_LLVM_INTEGER = ir.IntType(32)
_LLVM_VECTOR = ir.VectorType(_LLVM_INTEGER, LANES)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


_VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _LLVM_VECTOR)


def _in_every_lane(builder: Any, integer: Any) -> Any:
    zeros = _LLVM_VECTOR(None)
    in_first_lane = builder.insert_element(zeros, integer, _LLVM_INTEGER(0))
    return builder.shuffle_vector(in_first_lane, zeros, zeros)


def _as_vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list:
    vectors = []
    for value, numba_type in zip(arguments, signature.args):
        if numba_type != _VECTOR:
            value = _in_every_lane(builder, context.cast(builder, value, numba_type, types.int32))
        vectors.append(value)
    return vectors


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of the first argument's entry at the index that is the second argument."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index_type)
    index = [context.cast(builder, part, part_type, types.intp) for part, part_type in parts]
    return cgutils.get_item_pointer(context, builder, array_type, array, index)


def _define(
    function: Callable, generate: Callable, result: Any, argument_kinds: tuple, fits: Callable
) -> None:
    """Compile calls of a function with `generate`, if `fits` accepts the types of the arguments."""

    class Typing(AbstractTemplate):
        def generic(self, arguments: tuple, _: dict) -> Any:
            return result(*arguments) if fits(*arguments) else None

    infer_global(function)(Typing)
    lower_builtin(function, *argument_kinds)(generate)


def _is_entry(array: Any, index: Any, *_: Any) -> bool:
    return array.dtype == types.int32 and array.layout == "C" and array.ndim == len(index)


def _are_operands(*arguments: Any) -> bool:
    return all(isinstance(argument, _VectorType | types.Integer) for argument in arguments)


def _have_vector(*arguments: Any) -> bool:
    return _are_operands(*arguments) and _VECTOR in arguments


def _generate_load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature, arguments)
    return builder.load(builder.bitcast(address, _LLVM_VECTOR.as_pointer()), align=4)


def _generate_repeat(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature, arguments)
    return _in_every_lane(builder, builder.load(address))


def _generate_store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature, arguments)
    builder.store(arguments[2], builder.bitcast(address, _LLVM_VECTOR.as_pointer()), align=4)
    return context.get_dummy_value()


def _lane_by_lane(instructions: Callable) -> Callable:
    """A generator from a function that takes LLVM's builder and vectors."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instructions(builder, *_as_vectors(context, builder, signature, arguments))

    return generate


def _unchanged(_: Any, vector: Any) -> Any:
    return vector


def _select(builder: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    holds = builder.icmp_signed("!=", condition, _LLVM_VECTOR(None))
    return builder.select(holds, chosen, otherwise)


def _minimum(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed("<", one, other), one, other)


def _comparison(sign: str) -> Callable:
    def compare(builder: Any, one: Any, other: Any) -> Any:
        return builder.zext(builder.icmp_signed(sign, one, other), _LLVM_VECTOR)

    return compare


_OPERATORS = {
    operator.add: ir.IRBuilder.add,
    operator.iadd: ir.IRBuilder.add,
    operator.sub: ir.IRBuilder.sub,
    operator.isub: ir.IRBuilder.sub,
    operator.mul: ir.IRBuilder.mul,
    operator.and_: ir.IRBuilder.and_,
    operator.or_: ir.IRBuilder.or_,
    operator.lt: _comparison("<"),
    operator.gt: _comparison(">"),
    operator.eq: _comparison("=="),
    lesser: _minimum,
}


def _define_all() -> None:
    entry = (types.Array, types.BaseTuple)
    _define(load, _generate_load, _VECTOR, entry, _is_entry)
    _define(repeat, _generate_repeat, _VECTOR, entry, _is_entry)
    _define(store, _generate_store, types.none, (*entry, _VectorType), _is_entry)
    _define(filled, _lane_by_lane(_unchanged), _VECTOR, (types.Integer,), _are_operands)
    _define(where, _lane_by_lane(_select), _VECTOR, 3 * (types.Any,), _are_operands)
    mixtures = [(_VECTOR, _VECTOR), (_VECTOR, types.Integer), (types.Integer, _VECTOR)]
    for function, instructions in _OPERATORS.items():
        for kinds in mixtures:
            _define(function, _lane_by_lane(instructions), _VECTOR, kinds, _have_vector)


_define_all()
