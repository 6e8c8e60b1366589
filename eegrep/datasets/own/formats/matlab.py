"""Read MATLAB files: an array, or a struct that holds one, with its rate, times and channel names."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import mat_struct
from scipy.sparse import issparse

from eegrep.checks import suggest
from eegrep.datasets.own import meaning
from eegrep.datasets.own.channel import Recording
from eegrep.datasets.own.files import MAX_FILE_BYTES, File
from eegrep.datasets.own.formats import arrays
from eegrep.datasets.own.notes import Notes
from eegrep.datasets.segments import MIN_SAMPLES

HEADER_BYTES, COMPRESSED = 128, 15


def read(file: File, notes: Notes, samples_in: str | None = None) -> Recording:
    variables = dict(_flattened(_load(file)))
    numeric = {name: np.asarray(value) for name, value in variables.items() if _is_numeric(value)}
    others = [name for name, value in variables.items() if name not in numeric and _holds_samples(value)]
    long = [name for name, values in numeric.items() if values.size >= MIN_SAMPLES]
    times = [name for name in long if meaning.columns.role(_last(name)) == "time"]
    chosen = _signal([name for name in long if name not in times], others, samples_in)
    names = next(filter(None, (_names(name, value) for name, value in variables.items())), [])
    recording = arrays.of_array(numeric[chosen], notes, _rate(numeric), names)
    length = max(numeric[chosen].shape)
    times = [name for name in times if numeric[name].size == length]
    unused = [name for name in long + others if name not in (chosen, *times)]
    notes.leave_out("variables that are not the signal", *unused)
    found = [arrays.read_times(numeric[name].ravel(), _last(name), notes) for name in times]
    unit = next((v for n, v in variables.items() if _last(n) in ("unit", "units") and isinstance(v, str)), "")
    gains = [n for n, v in numeric.items() if _last(n) in meaning.columns.GAIN_VARIABLES and np.any(v != 1)]
    if gains:  # some multiply by it, some divide, and some have done so already
        notes.guess("The samples stay in the file's own units, and are not scaled by", *gains)
        unit = ""
    channels = [replace(each, unit=unit) for each in recording.channels]
    return Recording(channels, clocks=(*recording.clocks, *filter(None, found)))


def _load(file: File) -> dict[str, Any]:
    with file.stream() as stream:
        try:
            too_large = _unpacked_bytes(stream) > MAX_FILE_BYTES
            stream.seek(0)
            variables = {} if too_large else loadmat(stream, simplify_cells=True)
        except MemoryError:
            raise
        except Exception as error:  # a damaged file fails in SciPy with almost any type
            raise ValueError(
                f"it is damaged or in MATLAB's v7.3 format; save it with -v7 ({error})"
            ) from error
    if too_large:
        raise ValueError(f"it unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MB; split it")
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _unpacked_bytes(stream: IO[bytes]) -> int:
    """Add up the sizes that the variables state. A struct's shape does not tell its size."""
    order = {b"IM": "<", b"MI": ">"}.get(stream.read(HEADER_BYTES)[-2:])
    total = 0
    while order and len(tag := stream.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        end = stream.tell() + size
        if kind == COMPRESSED:
            _, size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(stream.read(1024), 8))
        total += size
        stream.seek(end)
    return total


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _is_numeric(value: Any) -> bool:
    return not isinstance(value, list) and np.asarray(value).dtype.kind in "iuf"


def _holds_samples(value: Any) -> bool:
    """Look through cells and struct arrays, at any depth, for enough numbers to be a signal."""
    if issparse(value) or (isinstance(value, np.ndarray) and value.dtype.kind in "iufc"):
        return bool(np.prod(value.shape) >= MIN_SAMPLES)
    if isinstance(value, mat_struct):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    elif isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.flat)
    return isinstance(value, list) and any(map(_holds_samples, value))


def _item(value: Any) -> str | None:
    """Of a struct array only the names matter, which EEGLAB keeps under `labels`."""
    name = value.get("labels") if isinstance(value, dict) else value
    return name if isinstance(name, str) else None


def _last(name: str) -> str:
    return name.rsplit(".", 1)[-1].lower()


def _signal(matrices: list[str], others: list[str], wanted: str | None) -> str:
    """What cannot be read is a candidate too, or a list beside FieldTrip's cells would be taken."""
    names = matrices + others
    if wanted is not None:
        found = [name for name in names if wanted.lower() in (name.lower(), _last(name))]
        if len(found) != 1:
            raise ValueError(f"samples_in={wanted!r} is not one of its arrays. {suggest(wanted, names)}")
    else:
        found = [name for name in names if _last(name) in meaning.columns.SIGNAL_VARIABLES or not names[1:]]
        if len(found) != 1:
            remedy = "set samples_in to the signal's name" if matrices else "save the signal as a matrix"
            raise ValueError(f"it must hold one numeric array, and has {names}; {remedy}")
    if found[0] in others:
        raise ValueError(
            f"its {found[0]} is no plain matrix, but cells, structs, sparse or complex; save each signal as "
            "a real matrix in a file of its own, or read them in Python and give them to eegrep.load"
        )
    return found[0]


def _names(name: str, value: Any) -> list[str]:
    if _last(name) not in meaning.columns.NAME_VARIABLES:
        return []
    items: list[Any] = list(map(_item, value)) if isinstance(value, list) else np.ravel(value).tolist()
    are_names = all(isinstance(each, str) for each in items) and 2 * len(set(items)) > len(items)
    return [each.strip() for each in items] if are_names else []


def _rate(numeric: dict[str, Any]) -> float | None:
    stated = {n: np.unique(v) for n, v in numeric.items() if meaning.columns.is_rate(n.rsplit(".", 1)[-1])}
    rates = {float(value) for values in stated.values() for value in values}
    if not all(0 < rate < np.inf for rate in rates):
        raise ValueError(f"its sampling rate, {', '.join(stated)}, is not a positive number; correct it")
    if len(rates) > 1:
        raise ValueError(f"it states several sampling rates ({', '.join(stated)}); keep the signal's")
    return rates.pop() if rates else None
