"""Features computed in parallel and kept on disk, an entry a segment."""

import hashlib
import inspect
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from eegrep import own_code, parallel
from eegrep.cache import keys
from eegrep.cache.store import Entry, Store
from eegrep.checks import FloatArray, as_signals

FeatureSet = Callable[..., pd.DataFrame]
Task = tuple[FloatArray, dict[str, Any]]  # a segment, and the parameters for it
SEGMENTS_A_TASK = 8
_keeping = ContextVar("keeping", default=True)  # a day of EEG would push all else out of the cache


@dataclass(frozen=True)
class EachSegment:
    """A keyword parameter of `extract` that has its own value for each segment."""

    values: Sequence[Any]


def extract(
    features: FeatureSet,
    signals: ArrayLike,
    *arguments: Any,
    n_jobs: int = 1,
    cache_version: str | None = None,
    **parameters: Any,
) -> pd.DataFrame:
    """Return `features(signals, *arguments, **parameters)`, computed in parallel and kept on disk.

    `features` must treat each segment on its own and return numbers, a row a segment. Each segment is stored
    as soon as it is done, so an interrupted run resumes. A damaged entry is computed again.

    :param cache_version: Your own function may depend on helpers, globals or files, so it is computed afresh
        every time unless you name its version. Change the name whenever one of those changes. eegrep's own
        feature sets need none.

    >>> import eegrep
    >>> data = eegrep.load("simulated", max_segments=2)
    >>> extract(eegrep.spwvd_energies, data.signals, data.fs).shape
    (6, 66)
    """
    rows, store = as_signals(signals), Store()
    own = {name: value.values for name, value in parameters.items() if isinstance(value, EachSegment)}
    tasks = [
        (row, parameters | {name: values[at] for name, values in own.items()} if own else parameters)
        for at, row in enumerate(rows)
    ]
    surroundings, names = None, []
    try:
        surroundings = keys.surroundings(features)
        if _keeping.get():
            names = _names(features, arguments, tasks, keys.installation() + surroundings, cache_version)
    except keys.Unkeyable as reason:
        if cache_version is not None:
            warnings.warn(f"the features are not cached: {reason}", stacklevel=2)
    entries = [store.read(name) for name in names] or [{} for _ in rows]

    missing = [at for at, entry in enumerate(entries) if not entry]
    computed = _computed(features, arguments, [tasks[at] for at in missing], surroundings, n_jobs)
    for at, entry in zip(missing, computed, strict=True):
        entries[at] = entry
        if names:
            store.write(names[at], entry)
    columns = entries[0]["columns"]
    if all(entry["columns"] == columns for entry in entries):  # and two may then share a name
        table = pd.DataFrame([entry["values"] for entry in entries], columns=columns)
    else:
        table = pd.DataFrame([dict(zip(entry["columns"], entry["values"], strict=True)) for entry in entries])
    table.attrs = entries[0]["attrs"]
    return table


def _names(
    features: FeatureSet, arguments: tuple[Any, ...], tasks: list[Task], code: str, named: str | None
) -> list[str]:
    try:
        signature = inspect.signature(features)
    except ValueError as error:
        raise keys.Unkeyable(error) from error
    folder = re.sub(r"\W", "_", getattr(getattr(features, "func", features), "__name__", "own"))
    recipes, names = {}, []
    for row, parameters in tasks:
        if id(parameters) not in recipes:
            call = signature.bind(None, *arguments, **parameters)
            recipes[id(parameters)] = code.encode() + keys.recipe(features, call, named)
        names.append(f"{folder}/{hashlib.sha256(recipes[id(parameters)] + row.tobytes()).hexdigest()}")
    return names


def _computed(
    features: FeatureSet, arguments: tuple[Any, ...], tasks: list[Task], surroundings: str | None, n_jobs: int
) -> Iterator[Entry]:
    if not tasks:
        return
    batches = [tasks[at : at + SEGMENTS_A_TASK] for at in range(0, len(tasks), SEGMENTS_A_TASK)]
    compute = partial(_compute, features, arguments, surroundings)
    with parallel.cluster() as remote:
        if remote:
            done = parallel.stream(own_code.Snapshot(compute), batches, -1)
        else:
            done = parallel.thriftily(compute, batches, n_jobs)
        for batch, entries in zip(batches, done, strict=True):
            yield from entries or compute(batch)


def _compute(
    features: FeatureSet, arguments: tuple[Any, ...], expected: str | None, batch: list[Task]
) -> list[Entry]:
    """Return the entries; none in a worker that lacks a change which the user made to a feature module."""
    surroundings = None
    with suppress(keys.Unkeyable):
        surroundings = keys.surroundings(features)
    if surroundings != expected:
        return []
    # One row a call: vectorised sums can round differently with the size of the batch.
    return [_entry(features(row[None].copy(), *arguments, **parameters)) for row, parameters in batch]


def _entry(table: pd.DataFrame) -> Entry:
    if not isinstance(table, pd.DataFrame) or len(table) != 1:
        raise ValueError("features must return a DataFrame with a row for each segment")
    return {
        "columns": table.columns.tolist(),
        "values": table.to_numpy(object)[0].tolist(),
        "attrs": table.attrs,
    }
