"""Read EDF, EDF+ and BDF, a stretch at a time.

edfio is not used here: it decodes a BDF whole, and gives raw counts for a calibration that it cannot read.
"""

import re

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.files import File
from eegrep.datasets.own.formats import _annotations
from eegrep.datasets.own.notes import Notes

BLOCK = 256  # bytes in the main header, and in each signal's
FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "low": 8, "high": 8, "lowest count": 8, "highest count": 8,
    "filter": 80, "samples": 8, "reserved": 32,
}  # fmt: skip
ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d*\.?\d*))?\x14([^\0]*)")  # released, and now unused


def read(file: File, notes: Notes, _with_gaps: bool = False) -> Recording:
    content = file.view()
    try:
        width = 3 if content[0] == 0xFF else 2
        stated, seconds, signals = _header(content)
        sizes = [width * int(each["samples"]) for each in signals]
        body = content[BLOCK * (len(signals) + 1) :]
        count = len(body) // sum(sizes)
        if min(sizes) < 0 or not 0 <= seconds < np.inf:
            raise ValueError("a size in its header is negative")
    except (ValueError, IndexError, ZeroDivisionError) as error:
        raise ValueError(
            f"it is truncated or not {file.suffix[1:].upper()} ({error}); copy it again"
        ) from error
    if count < stated:
        raise ValueError("it is truncated: the header promises more data than it holds; copy it again")
    count = stated if stated > 0 else count  # a recorder that was cut off leaves -1 or 0
    extra, kind = len(body) - count * sum(sizes), _text(content[192:197])[-2:]
    size, expected = _text(content[184:192]), BLOCK * (len(signals) + 1)
    if size != str(expected) and not re.fullmatch(rf"\+?0*{expected}(\.0*)?", size):
        if extra:
            raise _at_odds(f"it gives its own size as {size!r}, where {len(signals)} signals need {expected}")
        notes.guess("Read by the number of signals, with which the header's own size disagrees", file.path)
    if stated > 1 and extra % sum(sizes) and extra % (stated * width) == 0 and body[-extra:].any():
        raise _at_odds(f"its {stated} records hold {len(body) // stated} bytes each, not {sum(sizes)}")
    if extra:
        notes.leave_out("bytes after the last record that the header counts", f"{file.path} ({extra})")
    records = body[: count * sum(sizes)].reshape(count, sum(sizes))
    channels, marks = [], []
    for signal, end, length in zip(signals, np.cumsum(sizes), sizes, strict=True):
        if signal["label"].lower() in ("edf annotations", "bdf annotations"):
            marks.append(records[:, end - length : end])
        elif not length:
            notes.leave_out("channels with no samples", signal["label"])
        elif not seconds:
            raise _at_odds(f"its records last 0 s, yet hold samples of {signal['label']}")
        else:
            channels.append(_channel(signal, records[:, end - length : end], width, seconds))
    if kind == "+D" and not marks:
        raise _at_odds("it allows gaps in time (EDF+D), yet has no annotations to time its records")
    events, late = _annotations.read(marks, seconds, kind, notes, _with_gaps) if marks else (None, None)
    return Recording(channels if late is None else [_paused(each, late) for each in channels], events)


def _paused(channel: Channel, late: FloatArray) -> Channel:
    """Return a channel with NaN for the time between its records, each of which is `late` by some seconds."""
    length, window = channel.in_parts()
    firsts = np.flatnonzero(np.diff(late, prepend=-1))  # the records that begin an unbroken run
    edges = np.append(firsts * (length // len(late)), length)
    shifts = np.round(late[firsts] * (channel.fs or 0)).astype(int)
    begins, ends = edges[:-1] + shifts, edges[1:] + shifts

    def decode(start: int, stop: int) -> FloatArray:
        values = np.full(stop - start, np.nan)
        for run in np.flatnonzero((begins < stop) & (start < ends)):
            first, last = max(begins[run], start), min(ends[run], stop)
            values[first - start : last - start] = window(first - shifts[run], last - shifts[run])
        return values

    return channel.decoded_by(int(ends[-1]), decode)


def _at_odds(how: str) -> ValueError:
    return ValueError(f"its header disagrees with itself: {how}; export it again")


def _header(content: AnyArray) -> tuple[int, float, list[dict[str, str]]]:
    count, start = int(_text(content[252:256])), BLOCK
    if len(content) < BLOCK * (count + 1):
        raise ValueError("its header is cut short")
    signals: list[dict[str, str]] = [{} for _ in range(count)]
    for field, size in FIELDS.items():
        for signal in signals:
            signal[field], start = _text(content[start : start + size]), start + size
    return int(_text(content[236:244])), _number(_text(content[244:252])), signals


def _text(field: AnyArray) -> str:
    return field.tobytes().strip(b"\0 ").split(b"\0")[0].decode("latin-1").strip()


def _number(field: str) -> float:
    return float(field.replace(",", "."))


def _channel(signal: dict[str, str], records: AnyArray, width: int, seconds: float) -> Channel:
    each, scale = records.shape[1] // width, _calibration(signal)
    unit = signal["unit"] if scale else ""
    channel = Channel(signal["label"], records.copy, each / seconds, unit, calibrated=bool(scale))

    def decode(start: int, stop: int) -> FloatArray:  # only a channel that is wanted is refused
        counts = [signal["lowest count"], signal["highest count"]]
        if scale and max(abs(_number(each)) for each in counts) > 2 ** (8 * width - 1):
            raise _at_odds(f"{channel.name} counts from {' to '.join(counts)}, beyond its {8 * width} bits")
        return _decode(records, width, *(scale or (0.0, 1.0)), start, stop)

    return channel.decoded_by(len(records) * each, decode)


def _calibration(signal: dict[str, str]) -> tuple[float, float] | None:
    """Return the offset and gain that turn counts into the signal's unit, if the header gives them."""
    try:
        low, high, lowest, highest = (
            _number(signal[n]) for n in ("low", "high", "lowest count", "highest count")
        )
        gain = (high - low) / (highest - lowest)
        offset = high / gain - highest
    except (ValueError, ZeroDivisionError):
        return None
    return (offset, gain) if np.isfinite([offset, gain]).all() else None


def _decode(records: AnyArray, width: int, offset: float, gain: float, start: int, stop: int) -> FloatArray:
    each = records.shape[1] // width
    first = start // each
    raw = records[first : -(-stop // each)].reshape(-1, width)[start - first * each : stop - first * each]
    counts = raw[:, -1].view(np.int8).astype(np.int32)  # little-endian, so the last byte has the sign
    for at in reversed(range(width - 1)):
        counts = counts * 256 + raw[:, at]
    return (counts + offset) * gain
