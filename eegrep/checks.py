"""Array types, and the input checks that every layer shares."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
AnyArray = NDArray[Any]


def as_signal(signal: ArrayLike) -> FloatArray:
    """Return one signal as finite floats."""
    if np.ndim(signal) != 1:
        raise ValueError(f"signal must have one dimension, not shape {np.shape(signal)}; pass one channel")
    return as_signals(signal)[0]


def as_signals(signals: ArrayLike) -> FloatArray:
    """Return signals as finite floats, one a row."""
    rows = np.ascontiguousarray(np.atleast_2d(signals), dtype=np.float64)
    if rows.ndim != 2 or rows.size == 0:
        raise ValueError(f"signals must have shape (segments, samples) and not be empty; got {rows.shape}")
    if not np.isfinite(rows).all():
        row, sample = np.argwhere(~np.isfinite(rows))[0]
        raise ValueError(f"signal {row} is NaN or infinite at sample {sample}; fill the gap or cut it out")
    return rows


def suggest(word: object, valid: Iterable[str]) -> str:
    """Return a sentence that names the nearest valid word and lists them all."""
    by_lower = {name.lower(): name for name in valid}
    nearest = get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.4)
    guess = f"Did you mean {by_lower[nearest[0]]!r}? " if nearest else ""
    return f"{guess}Choose from: {', '.join(by_lower.values())}."


def check_choice(name: str, value: Any, valid: Iterable[str]) -> str:
    """Return a value that is one of the valid words."""
    valid = list(valid)
    if not isinstance(value, str) or value not in valid:
        raise ValueError(f"{name}={value!r} is not valid. {suggest(value, valid)}")
    return value


def check_whole(name: str, value: Any, low: int = 1, high: float = np.inf) -> int:
    """Return a whole number between two bounds, both allowed."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name}={value!r} is not valid: give a whole number, {low} or more")
    check_number(name, value, low, high)
    return int(value)


def check_number(name: str, value: Any, low: float = 0, high: float = np.inf) -> float:
    """Return a finite number between two bounds, both allowed."""
    span = f"{low} or more" if np.isinf(high) else f"from {low} to {high}"
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name}={value!r} is not valid: give a number, {span}")
    if not low <= float(value) <= high:
        nearest = low if float(value) < low else high
        raise ValueError(f"{name}={value!r} is not valid: it must be {span}; the nearest is {nearest}")
    return float(value)


def check_positive(name: str, value: Any, high: float = np.inf) -> float:
    """Return a finite number above zero."""
    if isinstance(value, Real) and value <= 0:
        raise ValueError(f"{name}={value!r} is not valid: give a number above 0")
    return check_number(name, value, 0, high)
