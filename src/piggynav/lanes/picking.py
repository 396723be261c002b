"""Lists of satellites for compiled code: one that the lanes share, and one for each lane.

A lane's own list is a set of *marks*: a bit for each of the `MARKS` entries of a table.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from piggynav.lanes.instructions import (
    INDEX,
    MASK,
    WIDTH,
    Lanes,
    address,
    call,
    constant,
    has,
    shuffle,
    spread,
)

MARKS = 32
_WORDS = Lanes(types.int32)
_WORD_LANES = ir.VectorType(INDEX, WIDTH)
# For each byte, the positions of its set bits.
_POSITIONS = b"".join(bytes(k for k in range(8) if byte >> k & 1).ljust(8, b"\0") for byte in range(256))


@intrinsic
def append(_: Any, rows: Any, end: Any, first: Any, mask: Any) -> Any:
    """Write `first` plus the number of each lane of the mask to int32 `rows`, from `end`. Return the new end.

    It may overwrite sixteen elements from the old one.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, end, first, mask = values
        chosen = builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), end.type)

        def write(lanes: Any, chosen: Any, start: int) -> Any:
            kind = Lanes(types.int32, lanes.type.count)
            offset = spread(context, builder, builder.add(first, end.type(start)), types.int64, kind)
            builder.store(
                builder.add(lanes, offset), address(context, builder, rows, array, end, kind.width), align=4
            )
            return builder.add(end, builder.ctpop(chosen))

        if has(context, "avx512f"):
            numbers, spare = ir.Constant(_WORD_LANES, list(range(WIDTH))), constant(_WORD_LANES, 0)
            return write(
                call(builder, "llvm.x86.avx512.mask.compress.v16i32", numbers, spare, mask), chosen, 0
            )
        table = context.insert_const_bytes(builder.module, _POSITIONS)
        table = builder.bitcast(table, ir.VectorType(ir.IntType(8), 8).as_pointer())
        for half in (0, 8):
            byte = builder.and_(builder.lshr(chosen, end.type(half)), end.type(255))
            positions = builder.load(builder.gep(table, [byte]), align=1)
            end = write(builder.zext(positions, ir.VectorType(INDEX, 8)), byte, half)
        return end

    return types.int64(rows, types.int64, types.int64, mask), emit


@intrinsic
def no_marks(_: Any) -> Any:
    return _WORDS(), lambda *_: constant(_WORD_LANES, 0)


@intrinsic
def marked(_: Any, marks: Any, mask: Any) -> Any:
    """With one more entry, which is marked in the lanes of `mask`. The earlier entries move up a bit."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        moved = builder.add(values[0], values[0])
        return builder.select(values[1], builder.or_(moved, constant(_WORD_LANES, 1)), moved)

    return marks(marks, mask), emit


@intrinsic
def any_marks(_: Any, marks: Any) -> Any:
    """The mask of the lanes that have some."""
    return MASK(marks), lambda _, builder, __, values: builder.icmp_unsigned(
        "!=", values[0], constant(_WORD_LANES, 0)
    )


@intrinsic
def take_mark(_: Any, marks: Any) -> Any:
    """Each lane's earliest entry, and its other marks. The latest entry of all is number `MARKS` - 1."""
    result = types.UniTuple(marks, 2)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        entries = call(builder, f"llvm.ctlz.v{WIDTH}i32", values[0], ir.IntType(1)(0))
        entries = builder.and_(entries, constant(_WORD_LANES, MARKS - 1))
        later = builder.lshr(constant(_WORD_LANES, 2**31 - 1), entries)
        return context.make_tuple(builder, result, [entries, builder.and_(values[0], later)])

    return result(marks), emit


@intrinsic
def pick(_: Any, table: Any, offset: Any, entries: Any) -> Any:
    """Each lane's own entry, of the `MARKS` that start at `offset`. It is quick for float64 on AVX-512."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, offset, entries = values
        width = WIDTH // 2
        first = address(context, builder, table, array, offset, width)
        if table.dtype != types.float64 or not has(context, "avx512f"):
            first = builder.bitcast(first, context.get_value_type(table.dtype).as_pointer())
            found = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
            for lane in map(INDEX, range(WIDTH)):
                value = builder.load(builder.gep(first, [builder.extract_element(entries, lane)]))
                found = builder.insert_element(found, value, lane)
            return found
        parts = [builder.load(builder.gep(first, [INDEX(k)]), align=4) for k in range(MARKS // width)]
        wide = builder.zext(entries, ir.VectorType(ir.IntType(64), WIDTH))
        halves = [shuffle(builder, wide, wide, range(start, start + width)) for start in (0, width)]

        def among(one: Any, other: Any) -> Any:
            low, high = (call(builder, "llvm.x86.avx512.vpermi2var.pd.512", one, x, other) for x in halves)
            return shuffle(builder, low, high, range(WIDTH))

        early = builder.icmp_unsigned("<", entries, constant(_WORD_LANES, WIDTH))
        return builder.select(early, among(*parts[:2]), among(*parts[2:]))

    return Lanes(table.dtype)(table, types.intp, entries), emit
