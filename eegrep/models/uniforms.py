"""NumPy's own uniform random numbers, made several at a time.

AIRS draws tens of millions in one fit, and that took most of its time. NumPy's generator, PCG64, steps a
128-bit state by s -> a s + c, so each number waits for the one before. But k steps are again of that form,
s -> a_k s + c_k. With those in a table, a block of states follows from one, and the processor can work on
several together. The numbers are exactly those of `Generator.random`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numba import njit
from numpy.typing import NDArray

from eegrep._compiled import compiled
from eegrep.checks import FloatArray

Stream = NDArray[np.uint64]  # columns 1 on: a_k and c_k as high and low words; column 0: the state likewise
MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
BLOCK = 256
HALF, LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)
_EXPONENT_OF_ONE = np.float64(1).view(np.uint64)


@contextmanager
def stream_of(rng: np.random.Generator) -> Iterator[Stream]:
    """Yield a stream that carries on from a generator, which afterwards carries on from the stream."""
    bits = rng.bit_generator
    source = bits if type(bits) is np.random.PCG64 else np.random.PCG64(rng.integers(2**63))
    record: dict = dict(source.state)
    steps, a, c = [(record["state"]["state"], 0)], 1, 0
    for _ in range(BLOCK):
        a, c = a * MULTIPLIER % 2**128, (c * MULTIPLIER + record["state"]["inc"]) % 2**128
        steps.append((a, c))
    stream = np.array([[*divmod(a, 2**64), *divmod(c, 2**64)] for a, c in steps], np.uint64).T.copy()
    yield stream
    record["state"]["state"] = int(stream[0, 0]) << 64 | int(stream[1, 0])
    source.state = record  # type: ignore[assignment]


@compiled
def fill(stream: Stream, out: FloatArray) -> None:
    """Fill an array with the stream's next numbers, from 0 to 1.

    >>> out = np.empty(3)
    >>> with stream_of(np.random.default_rng(7)) as stream:
    ...     fill(stream, out)
    >>> out.tolist() == np.random.default_rng(7).random(3).tolist()
    True
    """
    for start in range(0, len(out), BLOCK):
        block, state = out[start : start + BLOCK], (stream[0, 0], stream[1, 0])
        for k in range(len(block)):
            high, low = _after(stream, np.uint64(k + 1), state)
            mixed, turn = high ^ low, high >> np.uint64(58)
            word = mixed >> turn | mixed << (np.uint64(64) - turn & np.uint64(63))
            # The top 53 bits as a fraction. Only AVX-512 converts several integers at once, so 52 of them
            # are laid under the exponent of 1, and the last is added.
            above_one = np.uint64(word >> np.uint64(12) | _EXPONENT_OF_ONE).view(np.float64)
            block[k] = above_one - 1 + (2.0**-53 if word & np.uint64(2**11) else 0.0)
        stream[0, 0], stream[1, 0] = _after(stream, np.uint64(len(block)), state)


@njit(inline="always")
def _after(stream: Stream, k: np.uint64, state: tuple[np.uint64, np.uint64]) -> tuple[np.uint64, np.uint64]:
    """Return a_k s + c_k in 128 bits. The product of the low words is taken in halves, to keep its carry."""
    (s_high, s_low), a_high, a_low = state, stream[0, k], stream[1, k]
    lowest = (a_low & LOW_HALF) * (s_low & LOW_HALF) + (stream[3, k] & LOW_HALF)
    middle = (a_low >> HALF) * (s_low & LOW_HALF) + (lowest >> HALF) + (stream[3, k] >> HALF)
    other = (a_low & LOW_HALF) * (s_low >> HALF) + (middle & LOW_HALF)
    carry = (a_low >> HALF) * (s_low >> HALF) + (middle >> HALF) + (other >> HALF)
    return carry + a_high * s_low + a_low * s_high + stream[2, k], other << HALF | lowest & LOW_HALF
