"""Sixteen numbers as one value, for compiled code.

numba vectorises a loop only when LLVM sees how. With this type the code says so itself: each
operator is one LLVM vector instruction, which becomes one AVX-512 instruction, two of AVX2 or four
of NEON. A scalar operand is spread over the lanes and takes their precision.

A loop that would run out of registers can take its lanes a part at a time, with the same operators. A part
holds four of float64, and a *group* as many as fill one of the processor's registers.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from piggynav.lanes.instructions import (
    HAS_AVX2,
    HAS_AVX512,
    INDEX,
    REGISTER_BITS,
    WIDTH,
    Lanes,
    address,
    call,
    constant,
    shuffle,
    spread,
)

_PART_BITS = 256
# For each byte, the positions of its set bits.
_POSITIONS = (
    np.argsort(1 - (np.arange(256)[:, None] >> np.arange(8) & 1), kind="stable").astype(np.int32).tobytes()
)


def aligned_empty(shape: tuple[int, ...], precision: Any) -> np.ndarray:
    """An array that starts on a cache line, so that no load of lanes straddles two."""
    memory = np.empty(math.prod(shape) * np.dtype(precision).itemsize + 64, np.uint8)
    return np.ndarray(shape, precision, memory, -memory.ctypes.data % 64)


def aligned_zeros(shape: tuple[int, ...], precision: Any) -> np.ndarray:
    array = aligned_empty(shape, precision)
    array.fill(0.0)
    return array


def _lanes_among(kinds: Any) -> Lanes | None:
    found = {kind for kind in kinds if isinstance(kind, Lanes)}
    return found.pop() if len(found) == 1 else None


def _define(operation: Any, emit: Callable[..., Any], compares: bool = False) -> None:
    @infer_global(operation)
    class Typing(AbstractTemplate):
        def generic(self, kinds: Any, _: Any) -> Any:
            lanes = _lanes_among(kinds)
            return (Lanes(types.boolean, lanes.width) if compares else lanes)(*kinds) if lanes else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _lanes_among(signature.args)
        assert lanes is not None
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(spread(context, builder, value, kind, lanes) for value, kind in pairs))

    for operands in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(operation, *operands)(lower)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))  # allows FMA


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)  # false for NaN


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _name), _arithmetic(_instruction))
    _define(getattr(operator, f"i{_name}"), _arithmetic(_instruction))
for _name, _sign in (("gt", ">"), ("ge", ">="), ("le", "<=")):
    _define(getattr(operator, _name), _comparison(_sign), compares=True)
_define(operator.and_, lambda builder, a, b: builder.and_(a, b))


@intrinsic
def align_stack(_: Any) -> Any:
    """Call this in a hot function. Lanes that are spilt across a page boundary can halve its speed."""

    def emit(context: Any, builder: Any, *_: Any) -> None:
        builder.function.attributes.add("noinline")  # llvmlite writes the next one only beside another
        builder.function.attributes.alignstack = 64

    return types.none(), emit


@intrinsic
def is_single(_: Any, array: Any) -> Any:
    """Whether it is of float32. Unlike its `itemsize`, that is known when compiling."""
    return types.boolean(array), lambda *_: ir.IntType(1)(array.dtype == types.float32)


def _loader(array: Any, width: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, array, values[0], values[1], width), align=4)

    return (Lanes(array.dtype, width)(array, types.intp), emit) if array.layout == "C" else None


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """The lanes that start `offset` elements into a C-contiguous array. Bounds are not checked."""
    return _loader(array, WIDTH)


@intrinsic
def load_part(_: Any, array: Any, offset: Any) -> Any:
    """As `load`, for a part."""
    return _loader(array, _PART_BITS // array.dtype.bitwidth)


@intrinsic
def load_group(_: Any, array: Any, offset: Any) -> Any:
    """As `load`, for `group_width` lanes."""
    return _loader(array, group_width(str(array.dtype)))


@intrinsic
def load_like(_: Any, like: Any, array: Any, offset: Any) -> Any:
    """As `load`, for as many lanes as `like` has."""
    signature, emit = _loader(array, like.width)
    return like(like, *signature.args), lambda context, builder, _, values: emit(
        context, builder, signature, values[1:]
    )


def group_width(precision: Any) -> int:
    return REGISTER_BITS // (8 * np.dtype(precision).itemsize)


@intrinsic
def element(_: Any, array: Any, offset: Any) -> Any:
    """As `load`, for one number. Indexing would test the offset's sign."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(
            builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        )

    return (array.dtype(array, types.intp), emit) if array.layout == "C" else None


@intrinsic
def lane_count(_: Any, lanes: Any) -> Any:
    return types.intp(lanes), lambda context, *_: context.get_constant(types.intp, lanes.width)


@intrinsic
def store(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], address(context, builder, array, values[0], values[1], lanes.width), align=4)

    stored = Lanes(array.dtype, lanes.width)
    return (types.none(array, types.intp, stored), emit) if array.layout == "C" else None


@intrinsic
def filled(_: Any, like: Any, value: Any) -> Any:
    """Lanes of the precision of `like` that all hold `value`."""
    return like(like, value), lambda context, builder, _, values: spread(
        context, builder, values[1], value, like
    )


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], values[1], spread(context, builder, values[2], no, yes))

    return yes(mask, yes, no), emit


@intrinsic
def narrowed(_: Any, lanes: Any, array: Any) -> Any:
    """float64 lanes in the precision of `array`."""
    result = Lanes(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return values[0] if result == lanes else builder.fptrunc(values[0], context.get_value_type(result))

    return result(lanes, array), emit


def _unary(name: str) -> Any:
    def typing(_: Any, lanes: Any) -> Any:
        full_name = f"llvm.{name}.v{lanes.width}f{lanes.element.bitwidth}"
        return lanes(lanes), lambda context, builder, _, values: call(builder, full_name, values[0])

    typing.__name__ = typing.__qualname__ = name
    return intrinsic(typing)


sqrt, rint = _unary("sqrt"), _unary("rint")


@intrinsic
def inverse_sqrt(_: Any, lanes: Any) -> Any:
    """1/sqrt(x), to rounding error. Where it is faster: the hardware's estimate, and one step from it."""
    size, width = lanes.element.bitwidth, lanes.width
    add, multiply, subtract = _arithmetic("fadd"), _arithmetic("fmul"), _arithmetic("fsub")

    def estimate(builder: Any, x: Any) -> Any:
        if x.type.count * size > (512 if HAS_AVX512 else 256):
            half = x.type.count // 2
            low, high = (estimate(builder, shuffle(builder, x, x, range(k, k + half))) for k in (0, half))
            return shuffle(builder, low, high, range(2 * half))
        if HAS_AVX512:
            every = ir.IntType(x.type.count)(-1)
            return call(builder, f"llvm.x86.avx512.rsqrt14.p{'d' if size == 64 else 's'}.512", x, x, every)
        return call(builder, "llvm.x86.avx.rsqrt.ps.256", x)

    def newton(builder: Any, x: Any, y: Any) -> Any:
        """Halving by the exponent leaves the multipliers, which set the kernel's pace, to other work."""
        whole = ir.VectorType(ir.IntType(32), width)
        half = builder.sub(builder.bitcast(y, whole), constant(whole, 1 << 23))
        error = subtract(builder, constant(x.type, 3.0), multiply(builder, multiply(builder, x, y), y))
        return multiply(builder, builder.bitcast(half, x.type), error)

    def series(builder: Any, x: Any, y: Any) -> Any:
        """y (1 - e)^-½ to the cube of e, which takes 14 bits to 56 in half the time of two Newton steps."""
        e = subtract(builder, constant(x.type, 1.0), multiply(builder, multiply(builder, x, y), y))
        factor = constant(x.type, 5 / 16)
        for term in (3 / 8, 1 / 2):
            factor = add(builder, multiply(builder, factor, e), constant(x.type, term))
        return add(builder, multiply(builder, multiply(builder, y, e), factor), y)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (x,) = values
        if HAS_AVX512 or (HAS_AVX2 and size == 32):
            return (series if size == 64 else newton)(builder, x, estimate(builder, x))
        return builder.fdiv(constant(x.type, 1.0), call(builder, f"llvm.sqrt.v{width}f{size}", x))

    return lanes(lanes), emit


@intrinsic
def transpose(_: Any, array: Any, offset: Any) -> Any:
    """Swap the rows and columns of the square of lanes that starts at `offset`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first, half = address(context, builder, array, *values), WIDTH // 2
        places = [builder.gep(first, [INDEX(k)]) for k in range(WIDTH)]
        rows = [builder.load(place, align=4) for place in places]
        zips = [[start + k // 2 + k % 2 * WIDTH for k in range(WIDTH)] for start in (0, half)]
        for _ in range(half.bit_length()):
            rows = [shuffle(builder, rows[k], rows[k + half], way) for k in range(half) for way in zips]
        for row, place in zip(rows, places, strict=True):
            builder.store(row, place, align=4)

    return (types.none(array, types.intp), emit) if array.layout == "C" else None


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """A mask as an integer, lane k in bit k."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(mask.width)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


@intrinsic
def leading_zeros(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctlz(values[0], ir.IntType(1)(0))


@intrinsic
def bit_count(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


@intrinsic
def append(_: Any, rows: Any, end: Any, first: Any, flags: Any) -> Any:
    """Write `first` plus the number of each of sixteen `bits` that is set to int32 `rows`, from `end`. Return
    the new end.

    It may overwrite sixteen elements from the old one.
    """
    group = WIDTH if HAS_AVX512 else 8
    kind, words = Lanes(types.int32, group), ir.VectorType(INDEX, group)

    def positions(context: Any, builder: Any, word: Any) -> Any:
        if HAS_AVX512:
            name = "llvm.x86.avx512.mask.compress.v16i32"
            own = builder.bitcast(builder.trunc(word, ir.IntType(group)), ir.VectorType(ir.IntType(1), group))
            return call(builder, name, ir.Constant(words, list(range(group))), constant(words, 0), own)
        table = builder.bitcast(context.insert_const_bytes(builder.module, _POSITIONS), words.as_pointer())
        return builder.load(builder.gep(table, [word]), align=1)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, end, first, chosen = values
        for start in range(0, WIDTH, group):
            word = builder.and_(builder.lshr(chosen, end.type(start)), end.type((1 << group) - 1))
            numbers = builder.add(
                positions(context, builder, word),
                spread(context, builder, builder.add(first, end.type(start)), types.int64, kind),
            )
            builder.store(numbers, address(context, builder, rows, array, end, group), align=4)
            end = builder.add(end, builder.ctpop(word))
        return end

    return types.int64(rows, types.int64, types.int64, types.int64), emit
