"""Read the channels of one file: text, NumPy, MATLAB, EDF or BDF."""

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

import edfio
import numpy as np
from scipy import io as matlab

from eegrep.checks import AnyArray, FloatArray, suggest
from eegrep.datasets import text
from eegrep.datasets.files import MAX_FILE_BYTES, File

TEXT_SUFFIXES = (".txt", ".csv", ".tsv")
SUFFIXES = (*TEXT_SUFFIXES, ".npy", ".mat", ".edf", ".bdf")
TIME_HEADER = re.compile(r"(t|times?|timestamp|seconds?|secs?|ms|index|idx|زمان)($|[ _(\[])", re.IGNORECASE)
RATE_VARIABLES = ("fs", "srate", "sfreq", "sampling_rate")
MAX_TITLE_LINES = 30


@dataclass(frozen=True)
class Channel:
    """One channel. Its samples are decoded on demand; `fs` is None if the file does not say."""

    name: str
    samples: Callable[[], AnyArray]
    fs: float | None = None
    unit: str = ""
    step: float | None = None  # of the time column beside it, in that column's unknown unit


def read_channels(file: File) -> list[Channel]:
    """Return the channels of a file. In an array or a table, the longer axis is time."""
    if file.suffix in TEXT_SUFFIXES:
        return _text_channels(text.read_table(file.read(text.MAX_TEXT_BYTES)))
    content = file.read()
    if file.suffix == ".npy":
        try:
            array = np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
        except (ValueError, MemoryError) as error:
            raise ValueError("it is not a plain array (pickles are never opened); save numbers") from error
        return _array_channels(array)
    return _matlab_channels(content) if file.suffix == ".mat" else _edf_channels(content, file.suffix)


def pick(channels: list[Channel], wanted: str | int | None) -> list[Channel]:
    """Return the channel of that name or position (from 0), or each distinct one for "all"."""
    distinct: dict[str, Channel] = {}
    for channel in channels:
        if channel.name.strip("-. "):  # recorders fill unused slots with channels named "-"
            distinct.setdefault(channel.name.upper(), channel)
    names = [channel.name for channel in distinct.values()]
    if not names:
        raise ValueError("it holds no signal, only annotations or dummy channels; remove it")
    key = str(wanted).strip().upper()
    if key == "ALL" or (wanted is None and len(names) == 1):
        return list(distinct.values())
    if wanted is None:
        raise ValueError(f"it has {len(names)} channels; set channel to 'all' or one of: {', '.join(names)}")
    if key in distinct:
        return [distinct[key]]
    if key.isdecimal() and int(key) < len(channels) and channels[int(key)].name.strip("-. "):
        return [channels[int(key)]]
    raise LookupError(f"it has no channel {wanted!r}. {suggest(wanted, names)}")


def _edf_channels(content: bytes, suffix: str) -> list[Channel]:
    read = edfio.read_bdf if suffix == ".bdf" else edfio.read_edf
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            recording = read(content, header_encoding="latin-1")
            signals = recording.signals
            continuous = not recording.reserved.endswith("+D") or recording.is_continuous
        except Exception as error:  # a damaged header fails in edfio with almost any type
            raise ValueError(
                f"it is truncated or not {suffix[1:].upper()} ({error}); copy it again"
            ) from error
    if any("record" in str(warning.message) and "-1" not in str(warning.message) for warning in caught):
        raise ValueError("it is truncated: the header promises other data than it holds; copy it again")
    if not continuous:
        raise ValueError("it has gaps in time (EDF+D); export each continuous part as a file")
    return [
        Channel(each.label, partial(getattr, each, "data"), each.sampling_frequency, each.physical_dimension)
        for each in signals
    ]


def _matlab_channels(content: bytes) -> list[Channel]:
    try:
        listed = matlab.whosmat(io.BytesIO(content))
        numeric = {name: shape for name, shape, kind in listed if re.match("double|single|u?int", kind)}
        too_large = sum(8 * np.prod(shape, dtype=float) for shape in numeric.values()) > MAX_FILE_BYTES
        variables = {} if too_large else matlab.loadmat(io.BytesIO(content), variable_names=list(numeric))
    except Exception as error:  # as with EDF
        raise ValueError(f"it is damaged or in MATLAB's v7.3 format; save it with -v7 ({error})") from error
    if too_large:
        raise ValueError(f"it unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MB; split it")
    arrays = [n for n in numeric if variables[n].size > 1 and not TIME_HEADER.match(n)]
    rates = [variables[n].item() for n in numeric if n.lower() in RATE_VARIABLES and variables[n].size == 1]
    if len(arrays) != 1:
        raise ValueError(f"it must hold one numeric array, and has {arrays}; save the signal on its own")
    return _array_channels(variables[arrays[0]], float(rates[0]) if rates else None)


def _array_channels(
    array: AnyArray, fs: float | None = None, names: list[str] | None = None
) -> list[Channel]:
    rows = np.atleast_2d(array.squeeze())
    if rows.ndim != 2 or rows.dtype.kind not in "iuf" or not rows.size:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}; save real numbers, 1-D or 2-D")
    if names is None and rows.shape[0] > rows.shape[1]:
        rows = rows.T
    labels = names or [""] * len(rows)
    clocks = [len(rows) > 1 and _is_clock(row, name) for row, name in zip(rows, labels, strict=True)]
    steps = [_step(row) for row, clock in zip(rows, clocks, strict=True) if clock]
    step = next((each for each in steps if each != 1), None)
    kept = [(row, name) for row, name, clock in zip(rows, labels, clocks, strict=True) if not clock]
    return [
        Channel(name.strip("-. ") or str(at), row.copy, fs, step=step) for at, (row, name) in enumerate(kept)
    ]


def _is_clock(values: FloatArray, name: str) -> bool:
    """A time or index column is headed so, or only ever rises, which no EEG does."""
    return len(values) > 2 and bool(TIME_HEADER.match(name) or (values[1:] > values[:-1]).all())


def _step(clock: FloatArray) -> float:
    steps = np.diff(clock.astype(float))
    if steps.min() > 0 and steps.max() > 2.5 * np.median(steps):
        raise ValueError(f"its time column jumps after {clock[steps.argmax()]:g}; split the file there")
    return float(steps.mean())


def _text_channels(table: text.Table) -> list[Channel]:
    first = _first_sample(table)
    rows, lines = table.rows[first:], table.lines[first:]
    text.check_widths(rows, lines)
    if len(rows) < len(rows[0]):
        return _array_channels(text.numbers(rows, lines))
    header = (
        table.rows[first - 1] if first and len(table.rows[first - 1]) == len(rows[0]) else [""] * len(rows[0])
    )
    # A column with no number at all holds clock times or remarks.
    kept = [at for at in range(len(header)) if any(text.is_number(row[at]) for row in rows)]
    if all(TIME_HEADER.match(header[at]) for at in kept):
        raise ValueError("it has a time column but no samples; add the signal's column")
    values = text.numbers([[row[at] for at in kept] for row in rows], lines)
    return _array_channels(values.T, names=[header[at] for at in kept])


def _first_sample(table: text.Table) -> int:
    """Return the first row after the titles. A damaged first sample must not pass for one of them."""
    model = next((row for row in reversed(table.rows) if any(map(text.is_number, row))), [])
    numeric = [at for at, cell in enumerate(model) if text.is_number(cell)]
    for at, (row, following) in enumerate(
        zip_longest(table.rows[:MAX_TITLE_LINES], table.rows[1:MAX_TITLE_LINES])
    ):
        if len(row) != len(model):
            if len(row) > 2 and all(map(text.is_number, row)):
                return at
            continue
        numbered = [str(number) for number in range(len(row))]  # how pandas heads unnamed columns
        if (
            row[1:]
            and following
            and (row == ["", *numbered[:-1]] or (row == numbered and following[0] != "1"))
        ):
            continue
        is_setting = (
            re.fullmatch(r"[^\W\d][^\d]*", row[0]) and row[0].lower() not in text.MISSING
        )  # "Rate,256"
        has_number = any(text.is_number(row[each]) for each in numeric) and not (0 in numeric and is_setting)
        damaged = len(row) == 1 and (
            row[0].lower() in text.MISSING or re.fullmatch(r"#.*|\W*\d[\W\d]*", row[0])
        )
        if has_number or damaged:
            return at
    raise ValueError("no line of numbers was found; save a sample a line, or remove the file")
