"""Kernels that count lines and triangles in a symmetric plot of packed bits (see `bits`)."""

import numpy as np

from eegrep._compiled import compiled
from eegrep.checks import IntArray
from eegrep.features.bits import LANES, ONE, Bits, _list_row, bit, count_ones, count_shared

TOP = np.uint64(63)


@compiled
def clear_band(plot: Bits, theiler: int) -> None:
    """Clear the points less than `theiler` steps from the main diagonal."""
    for i in range(len(plot)):
        for j in range(max(i - theiler + 1, 0), min(i + theiler, len(plot))):
            plot[i, j // 64] &= ~bit(j)


@compiled
def vertical_lines(plot: Bits) -> tuple[IntArray, IntArray, IntArray]:
    """Count black runs and inner white runs by length; and sum the gaps between points and between runs.

    By symmetry a row serves for a column. XOR with the row shifted by one marks where the colour changes.
    """
    size = len(plot)
    black, white = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    changes = np.empty(size + 8, np.int32)
    edges, busy = np.empty(size // 64 + 1, np.uint64), np.empty(size // 64 + 1, np.int32)
    point_span = run_span = rows_with_points = 0
    for i in range(size):
        edges[0] = plot[i, 0] ^ plot[i, 0] << ONE
        for w in range(len(edges) - 1):
            edges[w + 1] = plot[i, w + 1] ^ (plot[i, w + 1] << ONE | plot[i, w] >> TOP)
        count = _list_row(edges, len(edges), busy, changes)
        if count:
            for k in range(count // 2 - 1):
                black[np.uint32(changes[2 * k + 1] - changes[2 * k])] += 1
                white[np.uint32(changes[2 * k + 2] - changes[2 * k + 1])] += 1
            black[changes[count - 1] - changes[count - 2]] += 1
            point_span += changes[count - 1] - 1 - changes[0]
            run_span += changes[count - 2] - changes[0]
            rows_with_points += 1
    return black, white, np.array([point_span, run_span, rows_with_points])


@compiled
def diagonal_lines(plot: Bits) -> tuple[IntArray, IntArray]:
    """Count the lines below the main diagonal by length, and the points on each diagonal.

    A line starts where a row has a point that the previous row, shifted by one, lacks; it has ended where
    the reverse is true.
    """
    size = len(plot)
    lines, points = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    started = np.zeros(size + 1, np.int64)
    starts, ends = np.empty(size + 8, np.int32), np.empty(size + 8, np.int32)
    begun, ended = np.empty(size // 64 + 1, np.uint64), np.empty(size // 64 + 1, np.uint64)
    busy = np.empty(size // 64 + 1, np.int32)
    for i in range(1, size + 1):
        last, row, is_inside = i // 64, min(i, size - 1), ~np.uint64(0) if i < size else np.uint64(0)
        ended[0] = plot[i - 1, 0] << ONE
        for w in range(last):
            ended[w + 1] = plot[i - 1, w + 1] << ONE | plot[i - 1, w] >> TOP
        for w in range(last + 1):
            now, continued = plot[row, w] & is_inside, ended[w]
            begun[w], ended[w] = now & ~continued, continued & ~now
        begun[last] &= bit(i) - ONE
        ended[last] &= bit(i) - ONE
        new, done = _list_row(begun, last + 1, busy, starts), _list_row(ended, last + 1, busy, ends)
        for k in range(new):
            started[np.uint32(i - starts[k])] = i
        for k in range(done):
            diagonal = np.uint32(i - ends[k])
            length = i - started[diagonal]
            lines[np.uint32(length)] += 1
            points[diagonal] += length
    return lines, points[:size]


@compiled
def triangles_and_triples(plot: Bits) -> tuple[int, int]:
    """Count the triangles of the plot as a network, and the sum of k (k - 1). This overwrites the plot.

    A triangle i > j > k is a bit k shared by rows i and j of the lower half. In a dense plot the triangles
    of the complement are fewer, and give the same answer: any three points form a triangle in the plot, a
    triangle in the complement, or a mixed triple, which has exactly two corners where a link meets a gap.
    """
    size = len(plot)
    clear_band(plot, np.int64(1))  # a bare number would compile the kernel a second time
    degrees = np.zeros(size, np.int64)
    for i in range(size):
        for w in range(plot.shape[1]):
            degrees[i] += count_ones(plot[i, w])
    dense = degrees.sum() > size * (size - 1) // 2

    found, linked = 0, np.empty(size + 8, np.int32)
    busy, flip = np.empty(plot.shape[1], np.int32), ~np.uint64(0) if dense else np.uint64(0)
    for i in range(size):
        for w in range(i // 64 + 1):
            plot[i, w] ^= flip
        plot[i, i // 64] &= bit(i) - ONE
        plot[i, i // 64 + 1 :] = 0
    for tile in range(plot.shape[1] // LANES):  # 512 rows j at a time, which fit in the processor's cache
        for i in range(64 * LANES * tile, size):
            count = _list_row(plot[i, LANES * tile :], np.int64(LANES), busy, linked)
            for block in range(tile + 1 if count else 0):
                found += count_shared(plot[64 * LANES * tile :], i - 64 * LANES * tile, linked[:count], block)
    if dense:
        mixed = (degrees * (size - 1 - degrees)).sum() // 2
        found = size * (size - 1) * (size - 2) // 6 - mixed - found
    return found, (degrees * (degrees - 1)).sum()
