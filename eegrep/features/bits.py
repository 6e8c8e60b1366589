"""Rows of booleans packed 64 to a word: column j is bit j % 64 of word j // 64.

numba has no spelling for the processor's bit-counting instructions, so five functions here are written
as LLVM intrinsics. LLVM translates each for whatever processor it runs on.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils
from numpy.typing import NDArray

from eegrep._compiled import compiled

intrinsic: Any = extending.intrinsic  # callers leave out the first argument, which its types do not know
Bits = NDArray[np.uint64]
ONE = np.uint64(1)
LANES = 8  # words handled together; rows are padded to a multiple of this


@compiled
def empty_rows(rows: int, columns: int) -> Bits:
    """Return zeroed rows that start on cache lines, each with at least one spare bit at its end."""
    width = (columns // (64 * LANES) + 1) * LANES
    memory = np.zeros(rows * width + LANES, np.uint64)
    skip = np.int64(memory.ctypes.data // 8) % LANES
    return memory[LANES - skip : LANES - skip + rows * width].reshape(rows, width)


@compiled
def mirror(rows: Bits) -> None:
    """Fill the empty blocks above a square's diagonal, 64 x 64 bits each, from those below it.

    A block is transposed by swapping two of its quarters, then two quarters of each quarter, and so on.
    """
    block = np.empty(64, np.uint64)
    for down in range((len(rows) + 63) // 64):
        for across in range(down):
            ones = np.uint64(0)
            for i in range(64):
                block[i] = rows[64 * down + i, across] if 64 * down + i < len(rows) else np.uint64(0)
                ones |= block[i]
            if not ones:
                continue
            half, low = np.uint64(32), np.uint64(2**32 - 1)
            while half:
                for pair in range(np.uint64(32)):
                    upper = pair + (pair & ~(half - ONE))  # the rows in whose number this bit is clear
                    differ = (block[upper] >> half ^ block[upper + half]) & low
                    block[upper] ^= differ << half
                    block[upper + half] ^= differ
                half >>= ONE
                low ^= low << half
            for i in range(64):
                rows[64 * across + i, down] = block[i]


@njit(inline="always")
def bit(column: int) -> np.uint64:
    """Return the word in which only this column's bit is set."""
    return ONE << np.uint64(column & 63)


@njit(inline="always")
def list_ones(word: np.uint64, first_column: int, columns: NDArray[np.int32], count: int) -> int:
    """Append the columns of a word's set bits to `columns[:count]`, and return the new count.

    Each byte writes eight from a table, past the end if need be, so the processor has no branch to guess.
    """
    for byte in range(8):
        part = word >> np.uint64(8 * byte) & np.uint64(255)
        _write_ones(columns, count, part, first_column + 8 * byte)
        count += count_ones(part)
    return count


@compiled
def _list_row(words: Bits, length: int, busy: NDArray[np.int32], columns: NDArray[np.int32]) -> int:
    """List the columns of the set bits in `words[:length]`, and count them. `busy` is room to work in."""
    used = count = 0
    for w in range(length):
        busy[np.uint64(used)] = w
        used += words[w] != 0
    for at in range(used):
        count = list_ones(words[np.uint32(busy[at])], 64 * busy[at], columns, count)
    return count


@intrinsic
def _write_ones(_: Any, columns: Any, at: Any, byte: Any, first: Any) -> Any:
    """Write `first` plus the position of each set bit of a byte to `columns[at : at + 8]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        number = ir.IntType(32)
        lanes = ir.VectorType(number, 8)
        rows = [[*(k for k in range(8) if value >> k & 1), *[0] * 8][:8] for value in range(256)]
        constant = ir.Constant(ir.ArrayType(lanes, 256), [lanes(row) for row in rows])
        table = builder.module.globals.get("ones") or cgutils.global_constant(builder, "ones", constant)
        start = builder.insert_element(lanes(None), builder.trunc(values[3], number), number(0))
        found = builder.load(builder.gep(table, [number(0), values[2]]), align=4)
        target = builder.gep(
            context.make_array(signature.args[0])(context, builder, values[0]).data, [values[1]]
        )
        listed = builder.add(found, builder.shuffle_vector(start, start, lanes(None)))
        builder.store(listed, builder.bitcast(target, lanes.as_pointer()), align=4)

    return types.void(columns, types.int64, types.uint64, types.int64), generate


@intrinsic
def count_ones(_: Any, word: Any) -> Any:
    """Return the number of set bits in a word."""
    return types.int64(types.uint64), lambda _, builder, __, values: builder.ctpop(values[0])


@intrinsic
def lowest_one(_: Any, word: Any) -> Any:
    """Return the position of a word's lowest set bit; 64 if it has none."""
    return types.int64(types.uint64), lambda _, builder, __, values: builder.cttz(
        values[0], cgutils.false_bit
    )


@intrinsic
def count_shared(_: Any, rows: Any, row: Any, others: Any, block: Any) -> Any:
    """Count the bits that `rows[row]` shares with each of `rows[others]`, within one block of 8 words.

    In NumPy: ``np.bitwise_count(rows[row, words] & rows[others, words]).sum()``. Only AVX-512 counts a
    vector's bits in one step. So eight rows at a time are first added up in binary, each column for itself,
    and only the carry is counted (the method of Harley and Seal).
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = ir.IntType(64)
        lanes = ir.VectorType(word, LANES)
        table, listed = (
            context.make_array(signature.args[at])(context, builder, values[at]) for at in (0, 2)
        )
        width, start = builder.extract_value(table.shape, 1), builder.mul(values[3], word(LANES))

        def load(index: Any) -> Any:
            address = builder.gep(table.data, [builder.add(builder.mul(index, width), start)])
            return builder.load(builder.bitcast(address, lanes.as_pointer()), align=8)

        def call(name: str, returns: Any, vector: Any) -> Any:
            kind = ir.FunctionType(returns, [lanes])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [vector])

        own, totals = load(values[1]), cgutils.alloca_once_value(builder, lanes(None))
        digits = [cgutils.alloca_once_value(builder, lanes(None)) for _ in range(3)]

        def count(vector: Any, place: int) -> None:
            shared = call(f"llvm.ctpop.v{LANES}i64", lanes, builder.and_(own, vector))
            builder.store(builder.add(builder.load(totals), builder.shl(shared, lanes(place))), totals)

        def carried(at: Any, place: int) -> Any:
            """Add 2**place rows to the lower digits, and return what is carried out of them."""
            if not place:
                return load(builder.sext(builder.load(builder.gep(listed.data, [at])), word))
            first, second = (carried(builder.add(at, word(n)), place - 1) for n in (0, 2 ** (place - 1)))
            digit, odd = builder.load(digits[place - 1]), builder.xor(first, second)
            builder.store(builder.xor(digit, odd), digits[place - 1])
            return builder.or_(builder.and_(first, second), builder.and_(digit, odd))

        whole = builder.and_(listed.nitems, word(-8))
        with cgutils.for_range_slice(builder, word(0), whole, word(8)) as (at, _):
            count(carried(at, 3), 3)
        with builder.if_then(builder.icmp_signed(">", whole, word(0))):
            for place, digit in enumerate(digits):
                count(builder.load(digit), place)
        with cgutils.for_range_slice(builder, whole, listed.nitems, word(1)) as (at, _):
            count(carried(at, 0), 0)
        return call(f"llvm.vector.reduce.add.v{LANES}i64", word, builder.load(totals))

    return types.int64(rows, types.int64, others, types.int64), generate


@intrinsic
def _below(_: Any, values: Any, first: Any, limit: Any) -> Any:
    """Return the word whose bits tell which of `values[first : first + 64]` are below a limit."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        lanes = ir.VectorType(ir.DoubleType(), 64)
        address = builder.gep(
            context.make_array(signature.args[0])(context, builder, given[0]).data, [given[1]]
        )
        limits = builder.insert_element(lanes(None), given[2], ir.IntType(32)(0))
        limits = builder.shuffle_vector(limits, limits, ir.VectorType(ir.IntType(32), 64)(None))
        flags = builder.fcmp_ordered(
            "<", builder.load(builder.bitcast(address, lanes.as_pointer()), align=8), limits
        )
        return builder.bitcast(flags, ir.IntType(64))

    return types.uint64(values, types.int64, types.float64), generate
