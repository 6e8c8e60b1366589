"""Read NumPy files, and plain arrays."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from eegrep.checks import AnyArray
from eegrep.datasets.own import clocks, meaning
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.files import File, _let_go
from eegrep.datasets.own.notes import Notes
from eegrep.datasets.segments import MIN_SAMPLES

MAX_CLOCK_SAMPLES = 2**26  # checking one takes several copies in doubles
HEADER_BYTES = 2**14


def read(file: File, notes: Notes) -> Recording:
    content = file.view()
    header, npy = io.BytesIO(content[:HEADER_BYTES].tobytes()), np.lib.format
    try:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(header)[0] == 1 else npy.read_array_header_2_0
        )
        shape, by_column, kind = read_header(header)
        array = content[header.tell() :][: kind.itemsize * int(np.prod(shape))].view(kind)
        array = array.reshape(shape, order="F" if by_column else "C")
    except Exception as error:  # a damaged header fails in NumPy with almost any type
        raise ValueError("it is not a whole, plain array (pickles are never opened); save numbers") from error
    return of_array(array, notes)


def of_array(array: AnyArray, notes: Notes, fs: float | None = None, names: Sequence[str] = ()) -> Recording:
    """The longer axis is time, unless it is the one that `names` fit."""
    rows = np.atleast_2d(array.squeeze())
    if rows.ndim != 2 or rows.dtype.kind not in "iuf" or not rows.size:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}; save real numbers, 1-D or 2-D")
    if len(names) not in rows.shape:
        names = ()
        if min(rows.shape) >= MIN_SAMPLES and max(rows.shape) < 4 * min(rows.shape):
            notes.guess("The longer axis of an array is taken for time", " by ".join(map(str, rows.shape)))
    if len(rows) != (len(names) or min(rows.shape)):
        rows = rows.T
    channels: list[Channel] = []
    found = []
    for at, row in enumerate(rows):
        name = names[at] if names else ""
        role = meaning.columns.role_in_record(name, row) if len(rows) > 1 else None
        if role is None:
            samples = partial(np.asarray, row)
            is_eeg = False if len(rows) > 1 and meaning.columns.is_marker(_thinned(row)) else None
            channels.append(Channel(name or str(len(channels)), samples, fs, is_eeg=is_eeg, named=bool(name)))
            continue
        notes.leave_out(f"a {role} column", name or f"column {at}")
        if role == "time":
            found.append(read_times(row, name, notes))
        elif role == "counter":
            clocks.check_counter(row[:MAX_CLOCK_SAMPLES], "sample {}".format)
    timed = tuple(filter(None, found))
    return Recording(
        [replace(each, step=timed[0].step) for each in channels] if timed else channels, clocks=timed
    )


def _thinned(row: AnyArray) -> AnyArray:
    """Return evenly spaced samples, without keeping all of a large file in memory to find them."""
    some, parts = row[:: max(len(row) // meaning.columns.JUDGED_SAMPLES, 1)], []
    for part in np.array_split(some, len(row) // 2**19 + 1):
        parts.append(part.copy())
        _let_go()
    return np.concatenate(parts)


def read_times(times: AnyArray, name: str, notes: Notes) -> clocks.Clock | None:
    _, window = Channel(name, partial(np.asarray, times)).in_parts()
    unit = meaning.columns.seconds_in(name)
    return clocks.read_times(window(0, MAX_CLOCK_SAMPLES), unit, "sample {}".format, notes)
