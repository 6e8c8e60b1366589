"""Compile a loop with numba, and keep the result on disk where that is possible."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate as `njit` does. A read-only or full disk costs only the time to compile again."""
    if function is None:
        return partial(compiled, **options)
    try:
        kernel: Any = njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # numba found no folder that it can write to
        return njit(nogil=True, **options)(function)
    with suppress(AttributeError):  # numba has no public way to carry on without its cache
        cache = kernel._cache
        cache.load_overload = partial(_if_possible, cache.load_overload)
        cache.save_overload = partial(_if_possible, cache.save_overload)
    return kernel


def _if_possible(step: Callable[..., Any], *arguments: Any) -> Any:
    with suppress(Exception):  # a damaged index fails in pickle with almost any type
        return step(*arguments)
