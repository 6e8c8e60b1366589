"""Features on disk, an entry a segment, keyed by samples, parameters and code."""

import hashlib
import inspect
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegrep import parallel
from eegrep.checks import FloatArray, as_signals
from eegrep.storage import cache_folder, write_whole

FeatureSet = Callable[..., pd.DataFrame]
Entry = dict[str, Any]
SEGMENTS_A_TASK = 8


def extract(
    features: FeatureSet, signals: ArrayLike, *arguments: Any, n_jobs: int = 1, **parameters: Any
) -> pd.DataFrame:
    """Return `features(signals, *arguments, **parameters)`, computed in parallel and kept on disk.

    Each segment is stored as soon as it is done, so an interrupted run resumes. A damaged entry is
    computed again. `features` must treat each segment on its own and return numbers, a row a segment.

    >>> import eegrep
    >>> data = eegrep.load("simulated", max_segments=2)
    >>> extract(eegrep.spwvd_energies, data.signals, data.fs).shape
    (6, 66)
    """
    rows = as_signals(signals)
    call = inspect.signature(features).bind(None, *arguments, **parameters)
    call.apply_defaults()
    settings = json.dumps(list(call.arguments.items())[1:], default=lambda value: np.asarray(value).tolist())
    recipe = (_code_hash(features) + settings).encode()
    names = [f"{features.__name__}/{hashlib.sha256(recipe + row.tobytes()).hexdigest()}" for row in rows]
    entries = {index: _read(name) for index, name in enumerate(names)}

    missing = [index for index, entry in entries.items() if not entry]
    if missing:
        batches = [missing[at : at + SEGMENTS_A_TASK] for at in range(0, len(missing), SEGMENTS_A_TASK)]
        compute = partial(_compute, features, arguments, parameters)
        with parallel.cluster() as remote:
            jobs = -1 if remote else n_jobs if len(batches) > 1 else 1
            done = parallel.stream(compute, (rows[batch] for batch in batches), jobs)
            for batch, results in zip(batches, done, strict=True):
                for index, entry in zip(batch, results, strict=True):
                    entries[index] = entry
                    _write(names[index], entry)

    table = pd.DataFrame([entry["values"] for entry in entries.values()])
    table.attrs = entries[0]["attrs"]
    return table


def _compute(
    features: FeatureSet, arguments: tuple[Any, ...], parameters: dict[str, Any], rows: FloatArray
) -> list[Entry]:
    # One row a call: vectorised sums can round differently with the size of the batch.
    tables = [features(row[None], *arguments, **parameters) for row in rows]
    return [{"values": table.to_dict("records")[0], "attrs": table.attrs} for table in tables]


@cache
def _code_hash(features: FeatureSet) -> str:
    """Hash the function's source, all of eegrep.features, and the versions of what they call."""
    try:
        source = inspect.getsource(features)
    except OSError:
        source = repr((features.__code__.co_code, features.__code__.co_consts, features.__code__.co_names))
    digest = hashlib.sha256(source.encode())
    for path in sorted((Path(__file__).parent / "features").glob("*.py")):
        digest.update(path.read_bytes())
    for library in ("numpy", "scipy", "numba", "PyWavelets", "EMD-signal"):
        digest.update(version(library).encode())
    return digest.hexdigest()


def _read(name: str) -> Entry:
    with suppress(OSError, ValueError):
        checksum, body = (cache_folder() / "features" / name).read_bytes().split(b"\n", 1)
        if hashlib.sha256(body).hexdigest().encode() == checksum:
            return json.loads(body)
    return {}


def _write(name: str, entry: Entry) -> None:
    body = json.dumps(entry).encode()
    with suppress(OSError):  # a full or read-only cache costs time, not the result
        checksum = hashlib.sha256(body).hexdigest().encode()
        write_whole(cache_folder() / "features" / name, checksum + b"\n" + body)
