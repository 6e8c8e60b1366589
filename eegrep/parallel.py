"""Run independent tasks on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config

SCHEDULER_VARIABLE = "EEGREP_SCHEDULER"
Result = TypeVar("Result")


def each(function: Callable[..., Result], items: Iterable[Any], n_jobs: int = 1) -> list[Result]:
    """Return `function(item)` for each item, in order, using `n_jobs` processes (-1: all cores)."""
    return list(stream(function, items, n_jobs))


def stream(function: Callable[..., Result], items: Iterable[Any], n_jobs: int = 1) -> Iterator[Result]:
    """Yield the results of `each` as they become ready."""
    # The item travels inside its task. As an argument, Dask would keep it on one worker and lose it with it.
    tasks = (delayed(partial(function, item))() for item in items)
    return Parallel(n_jobs=n_jobs, return_as="generator")(tasks)


@contextmanager
def cluster(address: str | None = None) -> Iterator[bool]:
    """Send the block's tasks to the scheduler at `address` or EEGREP_SCHEDULER; yield if there is one."""
    address = address or os.environ.get(SCHEDULER_VARIABLE)
    if not address:
        yield False
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise ValueError('--scheduler needs Dask: in the checkout, run pip install ".[dask]"') from error
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}; check --scheduler ({error})") from error
    with client, parallel_config(backend="dask", wait_for_workers_timeout=60):
        yield True
