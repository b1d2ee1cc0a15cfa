"""Eight float32 values as one numba value, with arithmetic that acts on all eight at once.

The kernels' inner loops are too short for the auto-vectoriser, whose overlap checks cost more
than the work. These operations are plain LLVM vector code, so they suit any processor.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from janus_lib.model import Array

WIDTH = 8
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_FUSE = ("contract",)  # allow fused multiply-add


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = Lanes()
register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned_zeros(*shape: int) -> Array:
    """float32 zeros that start on a cache line, so that whole vectors never straddle two."""
    size = int(np.prod(shape))
    block = np.zeros(size + 16, np.float32)
    start = -block.ctypes.data % 64 // 4
    return block[start : start + size].reshape(shape)


def round_up(count: int, multiple: int = WIDTH) -> int:
    return -(-count // multiple) * multiple


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), WIDTH)(order))


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A vector as it is, or a scalar copied to every lane."""
    if isinstance(kind, Lanes):
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_VECTOR(ir.Undefined), scalar, ir.IntType(32)(0))
    return _shuffle(builder, first, first, [0] * WIDTH)


def _lanewise(emit: Callable[..., Any], result: Any = _LANES) -> Any:
    """Make a numba function from `emit(builder, *vectors)`; scalar arguments are spread."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    by_arity = {
        1: lambda _, a: (result(a), generate),
        2: lambda _, a, b: (result(a, b), generate),
        4: lambda _, a, b, c, d: (result(a, b, c, d), generate),
    }
    return intrinsic(by_arity[emit.__code__.co_argcount - 1])


def _call(builder: Any, name: str, *vectors: Any, flags: tuple[str, ...] = ()) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, vectors, fastmath=flags)


def _fold(builder: Any, vector: Any, combine: Callable[..., Any]) -> Any:
    for gap in (4, 2, 1):
        swapped = _shuffle(builder, vector, vector, [lane ^ gap for lane in range(WIDTH)])
        vector = combine(builder, vector, swapped)
    return builder.extract_element(vector, ir.IntType(32)(0))


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


def _lanes_above(builder: Any, first: Any, second: Any) -> Any:
    """One bit for each lane in which the first is the greater."""
    return builder.bitcast(builder.fcmp_ordered(">", first, second), ir.IntType(WIDTH))


def _inverse_root(builder: Any, vector: Any) -> Any:
    root = _call(builder, "sqrt", vector, flags=("fast",))
    return builder.fdiv(_VECTOR([1.0] * WIDTH), root, flags=("fast",))


spread = _lanewise(lambda b, x: x)
magnitude = _lanewise(lambda b, x: _call(b, "fabs", x))
inverse_root = _lanewise(_inverse_root)
with_sign = _lanewise(lambda b, x, sign: _call(b, "copysign", x, sign))
larger = _lanewise(_larger)
smaller = _lanewise(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
if_above = _lanewise(lambda b, x, y, then, no: b.select(b.fcmp_ordered(">", x, y), then, no))
lane_sum = _lanewise(lambda b, x: _fold(b, x, ir.IRBuilder.fadd), types.float32)
lane_max = _lanewise(lambda b, x: _fold(b, x, _larger), types.float32)
lanes_above = _lanewise(_lanes_above, types.uint8)


def _overload(symbols: tuple[Any, Any], operation: Any) -> None:
    def apply(a: Any, b: Any) -> Any:
        return operation(a, b)

    def choose(a: Any, b: Any) -> Any:
        return apply if _LANES in (a, b) else None

    for symbol in symbols:
        overload(symbol)(choose)


_overload((operator.add, operator.iadd), _lanewise(lambda b, x, y: b.fadd(x, y, flags=_FUSE)))
_overload((operator.sub, operator.isub), _lanewise(lambda b, x, y: b.fsub(x, y, flags=_FUSE)))
_overload((operator.mul, operator.imul), _lanewise(lambda b, x, y: b.fmul(x, y, flags=_FUSE)))
_overload((operator.truediv, operator.itruediv), _lanewise(lambda b, x, y: b.fdiv(x, y)))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_kind, index_kind = signature.args[:2]
    pairs = zip(cgutils.unpack_tuple(builder, values[1]), index_kind, strict=True)
    index = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    array = context.make_array(array_kind)(context, builder, values[0])
    item = cgutils.get_item_pointer(context, builder, array_kind, array, index)
    return builder.bitcast(item, _VECTOR.as_pointer())


def _compiled_only(typer: Callable[..., Any]) -> Any:
    """`intrinsic`, hiding from mypy the first argument, which numba supplies."""
    return intrinsic(typer)


def _holds_vectors(array: Any) -> bool:
    return array.dtype == types.float32 and array.layout == "C"


@_compiled_only
def load(_: Any, array: Any, index: Any) -> Any:
    """The eight values that start at array[index]. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return (_LANES(array, index), generate) if _holds_vectors(array) else None


@_compiled_only
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write eight values, starting at array[index]. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return (types.void(array, index, vector), generate) if _holds_vectors(array) else None


@_compiled_only
def gather(_: Any, table: Any, x: Any, shift: Any, first: Any) -> Any:
    """table[(the bits of x >> shift) − first], for each lane. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, found = context.make_array(table)(context, builder, values[0]).data, values[1]
        whole = ir.IntType(32)
        by, less = (builder.trunc(value, whole) for value in values[2:])
        bits = builder.bitcast(values[1], ir.VectorType(whole, WIDTH))
        for lane in map(whole, range(WIDTH)):
            place = builder.sub(builder.lshr(builder.extract_element(bits, lane), by), less)
            found = builder.insert_element(found, builder.load(builder.gep(start, [place])), lane)
        return found

    return (_LANES(table, x, types.int64, types.int64), generate) if _holds_vectors(table) else None


@_compiled_only
def transpose(_: Any, block: Any) -> Any:
    """Swap the rows and the lanes of a tuple of eight vectors."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = cgutils.unpack_tuple(builder, values[0])
        for bit in (1, 2, 4):  # trade one bit of the row number for that bit of the lane number
            low = [lane - bit + WIDTH if lane & bit else lane for lane in range(WIDTH)]
            high = [lane + bit for lane in low]
            rows = [
                _shuffle(builder, rows[i & ~bit], rows[i | bit], high if i & bit else low)
                for i in range(WIDTH)
            ]
        return context.make_tuple(builder, signature.return_type, rows)

    return block(block), generate
